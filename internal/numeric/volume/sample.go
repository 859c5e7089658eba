package volume

import (
	"math"

	"github.com/fcentropy/fcentropy/nifti"
)

// Points are positions in a grid. The first list holds each point's i, the second its j and the third its k.
type Points [3][]float32

// NewPoints returns room for count points.
func NewPoints(count int) Points {
	return Points{make([]float32, count), make([]float32, count), make([]float32, count)}
}

// Append returns the points with one more, as the built-in append does.
func (p Points) Append(position [3]float64) Points {
	for axis, at := range position {
		p[axis] = append(p[axis], float32(at))
	}
	return p
}

// Position returns the point n.
func (p Points) Position(n int) [3]float64 {
	return [3]float64{float64(p[0][n]), float64(p[1][n]), float64(p[2][n])}
}

// SetRow sets the points to the images of (0, j, k), (1, j, k) and so on under a map.
func (p Points) SetRow(a nifti.Affine, j, k int) {
	start := a.Apply([3]float64{0, float64(j), float64(k)})
	for axis, list := range p {
		active.ramp(list, float32(start[axis]), float32(a[axis][0]))
	}
}

// Add moves each point by a vector, which is first turned and scaled by a map. The map's offset is not used.
func (p Points) Add(a nifti.Affine, vectors Points) {
	for axis, list := range p {
		for column, component := range vectors {
			if a[axis][column] != 0 {
				active.addScaled(list, component, float32(a[axis][column]))
			}
		}
	}
}

// Covers reports whether a position (i, j, k) is within a grid's voxels, which reach half a step beyond their centres.
func Covers(grid nifti.Grid, p [3]float64) bool {
	return p[0] >= -0.5 && p[0] < float64(grid.Dims[0])-0.5 &&
		p[1] >= -0.5 && p[1] < float64(grid.Dims[1])-0.5 &&
		p[2] >= -0.5 && p[2] < float64(grid.Dims[2])-0.5
}

// At returns the value at a position (i, j, k), by trilinear interpolation.
// A position outside the grid takes the value of the nearest position inside.
func (v *Volume) At(p [3]float64) float32 {
	return trilinear(v.Data, v.Grid.Dims, float32(p[0]), float32(p[1]), float32(p[2]))
}

// Sample sets dst to the values at the first len(dst) points, as [Volume.At] gives them but several times faster.
func (v *Volume) Sample(dst []float32, points Points) {
	active.sample(dst, v.Data, v.Grid.Dims, points)
}

// SampleOrZero is like [Volume.Sample], but gives zero at points that the grid does not cover, as ITK does.
func (v *Volume) SampleOrZero(dst []float32, points Points) {
	v.Sample(dst, points)
	for axis, list := range points {
		end := float32(v.Grid.Dims[axis]) - 0.5
		for i, position := range list[:len(dst)] {
			if position < -0.5 || position >= end {
				dst[i] = 0
			}
		}
	}
}

// Resample returns the volume on another grid, by trilinear interpolation, with zero where it has no voxels.
// The map toSource takes points of that grid's world to the volume's world.
func (v *Volume) Resample(grid nifti.Grid, toSource nifti.Affine, workers int) *Volume {
	return resample(grid, ToVoxels(v.Grid).Mul(toSource), v.SampleOrZero, workers)
}

// Regrid returns the volume on another grid in the same world, by trilinear interpolation.
// Beyond the volume's faces it repeats the outermost voxels.
func (v *Volume) Regrid(grid nifti.Grid, workers int) *Volume {
	return resample(grid, ToVoxels(v.Grid), v.Sample, workers)
}

// resample fills a grid with samples. The map toVoxels takes the grid's world to the positions that sample takes.
func resample(grid nifti.Grid, toVoxels nifti.Affine, sample func([]float32, Points), workers int) *Volume {
	out := New(grid)
	voxelMap := toVoxels.Mul(grid.Affine)
	Split(workers, grid.Dims[2], func(first, end int) {
		points := NewPoints(grid.Dims[0])
		for k := first; k < end; k++ {
			for j := range grid.Dims[1] {
				points.SetRow(voxelMap, j, k)
				sample(out.Row(j, k), points)
			}
		}
	})
	return out
}

// Shrink returns the volume with voxels spacing mm apart, smoothed first so that finer detail does not alias.
// An axis whose voxels are already further apart keeps them.
func (v *Volume) Shrink(spacing float64, workers int) *Volume {
	// An image is assumed to be blurred already by this share of a voxel (as σ), so only the missing blur is added.
	const blur = 0.45
	var filter Filter
	var spacings [3]float64
	for axis, old := range v.Grid.Spacing() {
		spacings[axis] = max(spacing, old)
		ratio := spacings[axis] / old
		filter[axis] = gaussianWeights(blur * math.Sqrt(ratio*ratio-1))
	}
	smooth := New(v.Grid)
	filter.Apply(smooth, v, workers)
	return smooth.Regrid(Respace(v.Grid, spacings), workers)
}
