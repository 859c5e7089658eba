package nifti

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
)

// A Writer writes an image one volume at a time.
type Writer struct {
	header  Header
	dst     io.Writer
	raw     []byte
	scaled  []float64
	written int
	closers []io.Closer // innermost first; set by Create
}

// NewWriter writes the header of a single-file, uncompressed image to dst.
func NewWriter(dst io.Writer, h Header) (*Writer, error) {
	head, err := encodeHeader(h, false)
	if err != nil {
		return nil, err
	}
	_, err = dst.Write(head)
	return &Writer{header: h, dst: dst}, err
}

// Create starts an image at path. A name that ends in .hdr or .img makes a
// pair, and one that ends in .gz is compressed.
func Create(path string, h Header) (*Writer, error) {
	headerPath, voxelPath := Files(path)
	head, err := encodeHeader(h, headerPath != voxelPath)
	if err != nil {
		return nil, err
	}
	w := &Writer{header: h}
	if err = w.create(headerPath); err == nil {
		_, err = w.dst.Write(head)
	}
	if err == nil && voxelPath != headerPath {
		err = w.create(voxelPath)
	}
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

func (w *Writer) create(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w.dst = f
	if strings.HasSuffix(strings.ToLower(path), ".gz") {
		z := gzip.NewWriter(f)
		w.dst, w.closers = z, append(w.closers, z)
	}
	w.closers = append(w.closers, f)
	return nil
}

// Write writes the next volume. It undoes the header's scaling, rounds for an
// integer type, and returns an error for a value that such a type cannot hold.
func (w *Writer) Write(values []float64) error {
	h := w.header
	if want := (Grid{Dims: h.Dims}).Len(); len(values) != want {
		return fmt.Errorf("nifti: a volume has %d values, and the header says %d", len(values), want)
	}
	if w.written == h.Volumes {
		return fmt.Errorf("nifti: more volumes than the header's %d", h.Volumes)
	}
	if h.Slope != 0 && isFinite(h.Slope) {
		w.scaled = w.scaled[:0]
		for _, v := range values {
			w.scaled = append(w.scaled, (v-h.Intercept)/h.Slope)
		}
		values = w.scaled
	}
	if w.raw == nil {
		w.raw = make([]byte, h.volumeBytes())
	}
	if !codecs[h.Datatype].encode(w.raw, values) {
		return fmt.Errorf("nifti: volume %d has a value that its integer type cannot hold; use a float type or a slope", w.written+1)
	}
	h.swapIfForeign(w.raw)
	w.written++
	_, err := w.dst.Write(w.raw)
	return err
}

// Close finishes the files that Create made. It is an error to have written
// fewer volumes than the header says.
func (w *Writer) Close() (err error) {
	for _, c := range w.closers {
		err = errors.Join(err, c.Close())
	}
	w.closers = nil
	if err == nil && w.written < w.header.Volumes {
		return fmt.Errorf("nifti: closed after %d of %d volumes", w.written, w.header.Volumes)
	}
	return err
}

func encodeHeader(h Header, inPair bool) ([]byte, error) {
	shape := append(h.Dims[:], h.Volumes)
	version := max(h.Version, 1)
	switch {
	case codecs[h.Datatype].encode == nil:
		return nil, fmt.Errorf("nifti: cannot write data type %d", h.Datatype)
	case version > 2 || slices.Min(shape) < 1 || version == 1 && slices.Max(shape) > math.MaxInt16:
		return nil, fmt.Errorf("nifti: NIfTI-%d cannot have dimensions %v", version, shape)
	}
	const millimetres = 2
	l := layout2{
		Size: size2, Magic: [4]byte{'n', '+', '0' + byte(version)}, Signature: signature,
		Datatype: int16(h.Datatype), Bitpix: int16(8 * codecs[h.Datatype].size),
		Dim:       [8]int64{4, int64(shape[0]), int64(shape[1]), int64(shape[2]), int64(shape[3]), 1, 1, 1},
		VoxOffset: size2 + 4, Scale: [2]float64{h.Slope, h.Intercept},
		FormCodes: [2]int32{int32(h.QForm.Space), int32(h.SForm.Space)},
		Units:     millimetres | int32(h.TimeUnit),
	}
	if h.Volumes == 1 {
		l.Dim[0] = 3
	}
	copy(l.SRows[:], slices.Concat(h.SForm.Affine[0][:], h.SForm.Affine[1][:], h.SForm.Affine[2][:]))
	grid, _ := h.Grid()
	size := grid.Spacing()
	l.Pixdim = [8]float64{1, size[0], size[1], size[2]}
	if h.QForm.Space != NoSpace {
		l.Quaternion, l.Pixdim = toQuaternion(h.QForm.Affine)
		stored := Grid{[3]int{2, 2, 2}, fromQuaternion(l.Quaternion, l.Pixdim)}
		if same := stored.Displacement(h.QForm.Affine) < 0.01; !same {
			return nil, errors.New("nifti: a qform cannot be sheared or flat; use the sform")
		}
	}
	l.Pixdim[4] = h.TimeStep

	if version == 1 {
		l.VoxOffset = size1 + 4
	}
	if inPair {
		l.Magic[1], l.VoxOffset = 'i', 0
	}
	var layout any = l
	if version == 1 {
		layout = l.narrow()
	}
	head, err := binary.Append(nil, h.byteOrder(), layout)
	return append(head, 0, 0, 0, 0), err // The zeros say that there are no extensions.
}
