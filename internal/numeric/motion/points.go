package motion

import (
	"math"

	"github.com/fcentropy/fcentropy/internal/numeric/spline"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// mostPoints is about how many points a fit uses. More add time, and little precision.
const mostPoints = 32_000

// depthOf returns how many voxels a position (i, j, k) is inside the part of a volume that can be used.
// Nearer to the faces, the blur draws on voxels that were never measured.
func depthOf(voxel [3]float64, dims [3]int) float64 {
	const unusable = 0.5 // voxels, from the centres of the outermost
	depth := math.Inf(1)
	for axis, at := range voxel {
		depth = min(depth, at, float64(dims[axis]-1)-at)
	}
	return depth - unusable
}

// innerPoints returns the places in the world of a mask's voxels, except for voxels at the edge of the grid.
func innerPoints(mask *volume.Mask) (points volume.Points) {
	for index, isIn := range mask.Data {
		if !isIn {
			continue
		}
		voxel := mask.Grid.Voxel(index)
		if depthOf(voxel, mask.Grid.Dims) > 0 {
			points = points.Append(mask.Grid.Affine.Apply(voxel))
		}
	}
	return points
}

// gradientAt returns an image's change for each millimetre along x, y and z, at some points of the world.
func gradientAt(image *spline.Spline, grid nifti.Grid, points volume.Points) (gradient [3][]float32) {
	const step = 0.25 // mm
	toVoxels := volume.ToVoxels(grid)
	behind := make([]float32, len(points[0]))
	for axis := range gradient {
		ahead := make([]float32, len(points[0]))
		var shift [3]float64
		shift[axis] = step
		image.Sample(ahead, points, toVoxels.Mul(volume.Translation(shift)))
		shift[axis] = -step
		image.Sample(behind, points, toVoxels.Mul(volume.Translation(shift)))
		for n := range ahead {
			ahead[n] = (ahead[n] - behind[n]) / (2 * step)
		}
		gradient[axis] = ahead
	}
	return gradient
}

// steepest returns about mostPoints of the points, where an image changes most. The others say little of motion.
func steepest(image *spline.Spline, grid nifti.Grid, points volume.Points) (chosen volume.Points) {
	if len(points[0]) <= mostPoints {
		return points
	}
	steepness := make([]float32, len(points[0]))
	for _, along := range gradientAt(image, grid, points) {
		for n, slope := range along {
			steepness[n] += slope * slope
		}
	}
	level := volume.Quantile(steepness, 1-mostPoints/float64(len(points[0])))
	for n := range steepness {
		if steepness[n] > level {
			chosen = chosen.Append(points.Position(n))
		}
	}
	return chosen
}
