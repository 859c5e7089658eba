package preprocess

import (
	"github.com/fcentropy/fcentropy/internal/format/itk"
	"github.com/fcentropy/fcentropy/internal/numeric/spline"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// A standardGrid says where the template's voxels lie in a run's reference.
type standardGrid struct {
	grid nifti.Grid
	// stretches holds the voxels that the reference covers. The others are zero in every volume.
	stretches []stretch
}

// A stretch is some voxels of the template that follow each other in memory, from the one at first.
type stretch struct {
	first int
	// points holds the reference's (i, j, k) for each.
	points volume.Points
}

func (r *rawRun) newStandardGrid(anatomy AnatomyFiles, p *placement) (*standardGrid, error) {
	field, err := itk.ReadField(anatomy.ToTemplate)
	if err != nil {
		return nil, err
	}
	s := &standardGrid{grid: field.Grid}
	toReference := volume.ToVoxels(r.Grid).Mul(p.fit.ToImage)
	isInStretch := false
	for index := range s.grid.Len() {
		inT1 := s.grid.Affine.Apply(s.grid.Voxel(index))
		for axis, vectors := range field.Vectors {
			inT1[axis] += float64(vectors[index])
		}
		inReference := toReference.Apply(inT1)
		if !volume.Covers(r.Grid, inReference) {
			isInStretch = false
			continue
		}
		if !isInStretch {
			s.stretches = append(s.stretches, stretch{first: index})
			isInStretch = true
		}
		last := &s.stretches[len(s.stretches)-1]
		last.points = last.points.Append(inReference)
	}
	return s, nil
}

// resample sets the covered voxels of dst from a volume. toVolume takes the reference's (i, j, k) to the volume's.
func (s *standardGrid) resample(dst []float32, image *spline.Spline, toVolume nifti.Affine) {
	for _, covered := range s.stretches {
		image.Sample(dst[covered.first:], covered.points, toVolume)
	}
}

// writeMask writes a mask of the run on the template's grid, by the nearest voxel.
func (s *standardGrid) writeMask(path string, mask *volume.Mask) error {
	standard := volume.New(s.grid)
	for _, covered := range s.stretches {
		for n := range covered.points[0] {
			nearest := mask.Grid.Nearest(covered.points.Position(n))
			if nearest >= 0 && mask.Data[nearest] {
				standard.Data[covered.first+n] = 1
			}
		}
	}
	return writeVolume(path, standard, nifti.Uint8, nifti.MNI152)
}
