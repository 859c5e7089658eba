package nifti

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/fcentropy/fcentropy/internal/limit"
)

var errNotNIfTI = errors.New("not a NIfTI image; check that it is the right file")

// storage says where the voxels are.
type storage struct {
	inPair bool  // in an .img file of their own
	offset int64 // from the start of the file that has them
	read   int64 // how much of that file has been read
}

func readHeader(src io.Reader) (Header, storage, error) {
	raw := make([]byte, size2)
	if _, err := io.ReadFull(src, raw[:4]); err != nil {
		return Header{}, storage{}, orIfShort(err, errNotNIfTI)
	}
	h := Header{Version: 1, BigEndian: raw[0] == 0}
	size := h.byteOrder().Uint32(raw)
	if size != size1 && size != size2 {
		return h, storage{}, errNotNIfTI
	}
	if _, err := io.ReadFull(src, raw[4:size]); err != nil {
		return h, storage{}, orIfShort(err, errors.New("the file is cut off inside its header; copy or download it again"))
	}

	var l layout2
	if size == size1 {
		var narrow layout1
		_, _ = binary.Decode(raw, h.byteOrder(), &narrow) // raw is long enough for either layout.
		l = narrow.widen()
	} else {
		_, _ = binary.Decode(raw, h.byteOrder(), &l)
		h.Version = 2
	}
	where, err := l.storage(h.Version)
	if err == nil {
		err = l.describe(&h)
	}
	return h, where, err
}

func orIfShort(err, short error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return short
	}
	return err
}

func (l *layout2) storage(version int) (storage, error) {
	switch {
	case l.VoxOffset < 0 || l.VoxOffset > limit.FileBytes:
		return storage{}, errors.New("the header is damaged: its data offset is impossible")
	case version == 2 && l.Signature != signature && l.Signature != [4]byte{}:
		return storage{}, errors.New("the file was damaged by a transfer in text mode; copy it again as binary")
	case l.Magic == [4]byte{'n', 'i', '0' + byte(version)}:
		return storage{inPair: true, offset: l.VoxOffset}, nil
	case l.Magic == [4]byte{'n', '+', '0' + byte(version)}:
		// Extensions lie between the header and the offset, which the standard
		// takes as just past the four extension bytes if it is any less.
		return storage{offset: max(l.VoxOffset, int64(l.Size)+4), read: int64(l.Size)}, nil
	}
	return storage{}, errors.New("the header has no NIfTI mark; if it is ANALYZE 7.5, which cannot tell left from right, convert it to NIfTI")
}

func (l *layout2) describe(h *Header) error {
	if l.Intent >= 3000 && l.Intent < 3100 {
		return errors.New("this is a CIFTI file, which is not supported; use the volume image, or parcellate it and give the table as series")
	}
	h.Datatype = Datatype(l.Datatype)
	if name, ok := refusedTypes[h.Datatype]; ok {
		return fmt.Errorf("the voxels are %s, which is not supported; save the image with one real number per voxel", name)
	}
	if _, ok := codecs[h.Datatype]; !ok {
		return fmt.Errorf("the header is damaged: there is no data type %d", l.Datatype)
	}
	if err := l.describeShape(h); err != nil {
		return err
	}
	if slope := l.Scale[0]; slope != 0 && isFinite(slope) {
		if h.Slope, h.Intercept = slope, l.Scale[1]; !isFinite(h.Intercept) {
			h.Intercept = 0
		}
	}
	if isFinite(l.Pixdim[4]) {
		h.TimeStep = l.Pixdim[4]
	}
	h.TimeUnit = TimeUnit(l.Units & 0x38)
	return l.describeGeometry(h)
}

func (l *layout2) describeShape(h *Header) error {
	rank := l.Dim[0]
	if rank < 1 || rank > 7 {
		return fmt.Errorf("the header is damaged: it claims %d dimensions", rank)
	}
	shape := l.Dim[1 : rank+1]
	n := [4]float64{1, 1, 1, 1} // Floats, so that a product cannot overflow.
	for axis, length := range shape {
		switch {
		case length < 1:
			return fmt.Errorf("the header is damaged: its dimensions are %v", shape)
		case axis < len(n):
			n[axis] = float64(length)
		case length > 1:
			return fmt.Errorf("the image has dimensions %v, with several values per voxel and time; save it as x, y, z, time", shape)
		}
	}
	voxels := n[0] * n[1] * n[2]
	if voxels > limit.Voxels || voxels*float64(codecs[h.Datatype].size) > limit.VolumeBytes || n[3] > limit.Volumes {
		return fmt.Errorf("the header claims dimensions %v, over the limit of %d voxels or %d MiB a volume and %d volumes; it is probably damaged",
			shape, limit.Voxels, limit.VolumeBytes>>20, limit.Volumes)
	}
	h.Dims, h.Volumes = [3]int{int(n[0]), int(n[1]), int(n[2])}, int(n[3])
	return nil
}

func (l *layout2) describeGeometry(h *Header) error {
	mm := 1.0
	switch l.Units & 0x07 {
	case 1:
		mm = 1e3
	case 3:
		mm = 1e-3
	}
	toMM := Affine{{0: mm}, {1: mm}, {2: mm}}
	for i := range h.VoxelSize {
		h.VoxelSize[i] = mm * voxelSize(l.Pixdim[i+1])
	}
	if code := l.FormCodes[0]; code > 0 {
		h.QForm = Form{Space(code), toMM.Mul(fromQuaternion(l.Quaternion, l.Pixdim))}
	}
	if code := l.FormCodes[1]; code > 0 {
		rows := Affine{[4]float64(l.SRows[:]), [4]float64(l.SRows[4:]), [4]float64(l.SRows[8:])}
		h.SForm = Form{Space(code), toMM.Mul(rows)}
	}
	grid, _ := h.Grid()
	if _, ok := grid.Affine.Inverse(); !ok {
		return errors.New("the header is damaged: its sform, qform or voxel size is flat or not finite")
	}
	return nil
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
