package preprocess

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// maxExtent is the longest side of a raw image, in mm. Scanners see at most about 500 mm. Package nifti limits
// the number of voxels, to 512³, which holds a head at 0.5 mm.
const maxExtent = 640

// CheckHeader returns the grid of the raw image at path, a T1 or a run, with what is doubtful about it.
// It returns an error if the header does not place the voxels, or makes the image larger than a scanner's.
func CheckHeader(path string, header nifti.Header) (grid nifti.Grid, warnings []string, err error) {
	grid, placed := header.Grid()
	if !placed {
		return grid, nil, fmt.Errorf("%s has no sform or qform, so its left cannot be told from its right; "+
			"convert it from DICOM again, for instance with dcm2niix", path)
	}
	sides := extent(grid)
	if slices.Max(sides[:]) > maxExtent {
		return grid, nil, fmt.Errorf("%s measures %.0f × %.0f × %.0f mm, over the limit of %d mm a side; "+
			"check the voxel size and its unit in the header", path, sides[0], sides[1], sides[2], maxExtent)
	}
	return grid, compareForms(path, header), nil
}

// extent returns the length of a grid along each of its axes, in mm.
func extent(grid nifti.Grid) (mm [3]float64) {
	for axis, spacing := range grid.Spacing() {
		mm[axis] = spacing * float64(grid.Dims[axis])
	}
	return mm
}

// compareForms returns a warning if a header has an sform and a qform that place the voxels differently.
func compareForms(path string, header nifti.Header) []string {
	// A qform's float32 quaternion can be off by some tenths of a millimetre at the far corner.
	const tolerance = 1 // mm
	if header.SForm.Space == nifti.NoSpace || header.QForm.Space == nifti.NoSpace {
		return nil
	}
	if volume.Determinant(header.SForm.Affine)*volume.Determinant(header.QForm.Affine) < 0 {
		return []string{fmt.Sprintf("the sform and qform of %s disagree about left and right, and the sform was used; "+
			"check the header, since a mirrored brain fits the template as well as a true one", path)}
	}
	grid, _ := header.Grid()
	apart := grid.Displacement(header.QForm.Affine)
	if apart > tolerance {
		return []string{fmt.Sprintf("the sform and qform of %s are up to %.0f mm apart, and the sform was used; "+
			"other programs may use the qform", path, apart)}
	}
	return nil
}

// ReadVolume reads the first volume of an image. A value that is not finite becomes zero.
func ReadVolume(path string) (*volume.Volume, error) {
	return readBinned(path, 0, 1)
}

// readBinned is like ReadVolume, but takes the means of blocks of voxels, the smallest that are at least finest mm
// along each axis. Voxels at the far faces that fill no block are left out.
func readBinned(path string, finest float64, workers int) (*volume.Volume, error) {
	reader, err := nifti.Open(path)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	stored, err := reader.Next()
	if err != nil {
		return nil, err
	}
	fine, _ := reader.Header().Grid()
	grid, block := binnedGrid(fine, finest)

	binned := volume.New(grid)
	weight := 1 / float64(block[0]*block[1]*block[2])
	volume.Split(workers, grid.Dims[2], func(first, end int) {
		row := make([]float64, grid.Dims[0]*block[0])
		for k := first * block[2]; k < end*block[2]; k++ {
			for j := range grid.Dims[1] * block[1] {
				stored.Values(row, fine.Dims[0]*(j+fine.Dims[1]*k))
				addBlocks(binned.Row(j/block[1], k/block[2]), row, weight)
			}
		}
	})
	return binned, nil
}

// binnedGrid returns the grid of the blocks of readBinned, and the number of voxels along each side of a block.
func binnedGrid(fine nifti.Grid, finest float64) (grid nifti.Grid, block [3]int) {
	var toFine nifti.Affine
	for axis, spacing := range fine.Spacing() {
		side := min(max(math.Ceil(finest/spacing), 1), float64(fine.Dims[axis]))
		block[axis] = int(side)
		grid.Dims[axis] = fine.Dims[axis] / block[axis]
		toFine[axis][axis] = side
		toFine[axis][3] = (side - 1) / 2
	}
	grid.Affine = fine.Affine.Mul(toFine)
	return grid, block
}

// addBlocks cuts a row into len(dst) blocks, and adds the weighted sum of each block's finite values to dst.
func addBlocks(dst []float32, row []float64, weight float64) {
	side := len(row) / len(dst)
	for offset := range side {
		for i := range dst {
			value := row[i*side+offset]
			// A NaN fails this test too.
			if math.Abs(value) <= math.MaxFloat32 {
				dst[i] += float32(weight * value)
			}
		}
	}
}

// writeVolume writes a 3D image. The space says what the world of its grid is. An integer type rounds the values.
func writeVolume(path string, v *volume.Volume, datatype nifti.Datatype, space nifti.Space) error {
	writer, err := nifti.Create(path, nifti.Header{
		Dims:     v.Grid.Dims,
		Volumes:  1,
		Datatype: datatype,
		SForm:    nifti.Form{Space: space, Affine: v.Grid.Affine},
	})
	if err != nil {
		return err
	}
	values := make([]float64, len(v.Data))
	for index, value := range v.Data {
		values[index] = float64(value)
	}
	if err := errors.Join(writer.Write(values), writer.Close()); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
