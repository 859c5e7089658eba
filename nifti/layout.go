package nifti

// The sizes of the two headers, which are also their first fields.
const (
	size1 = 348
	size2 = 540
)

// layout1 is the NIfTI-1 header as it lies on disk.
type layout1 struct {
	Size       int32
	_          [36]byte
	Dim        [8]int16
	_          [3]float32
	Intent     int16
	Datatype   int16
	Bitpix     int16
	_          int16
	Pixdim     [8]float32
	VoxOffset  float32
	Scale      [2]float32
	_          [3]byte
	Units      uint8
	_          [128]byte
	FormCodes  [2]int16 // q, s
	Quaternion [6]float32
	SRows      [12]float32
	_          [16]byte
	Magic      [4]byte
}

// layout2 is the NIfTI-2 header as it lies on disk: the same fields, wider.
type layout2 struct {
	Size       int32
	Magic      [4]byte
	Signature  [4]byte
	Datatype   int16
	Bitpix     int16
	Dim        [8]int64
	_          [3]float64
	Pixdim     [8]float64
	VoxOffset  int64
	Scale      [2]float64
	_          [152]byte
	FormCodes  [2]int32
	Quaternion [6]float64
	SRows      [12]float64
	_          int32
	Units      int32
	Intent     int32
	_          [32]byte
}

// signature shows that a NIfTI-2 file has not had its line ends converted.
var signature = [4]byte{'\r', '\n', 0x1a, '\n'}

func (n *layout1) widen() (w layout2) {
	w = layout2{
		Size: size1, Magic: n.Magic, Datatype: n.Datatype, Bitpix: n.Bitpix,
		VoxOffset: -1, Units: int32(n.Units), Intent: int32(n.Intent),
	}
	if n.VoxOffset >= 0 && n.VoxOffset < 1<<40 {
		w.VoxOffset = int64(n.VoxOffset)
	}
	convert(w.Dim[:], n.Dim[:])
	convert(w.Pixdim[:], n.Pixdim[:])
	convert(w.Scale[:], n.Scale[:])
	convert(w.FormCodes[:], n.FormCodes[:])
	convert(w.Quaternion[:], n.Quaternion[:])
	convert(w.SRows[:], n.SRows[:])
	return w
}

func (w *layout2) narrow() (n layout1) {
	n = layout1{
		Size: size1, Magic: w.Magic, Datatype: w.Datatype, Bitpix: w.Bitpix,
		VoxOffset: float32(w.VoxOffset), Units: uint8(w.Units),
	}
	convert(n.Dim[:], w.Dim[:])
	convert(n.Pixdim[:], w.Pixdim[:])
	convert(n.Scale[:], w.Scale[:])
	convert(n.FormCodes[:], w.FormCodes[:])
	convert(n.Quaternion[:], w.Quaternion[:])
	convert(n.SRows[:], w.SRows[:])
	return n
}
