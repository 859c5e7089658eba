// Package bias finds the smooth gain by which a scanner's coils make one part of a brain brighter than another.
//
// The method follows Wells, Grimson, Kikinis and Jolesz ("Statistical intensity correction and segmentation of MRI
// data"), and alternates between two steps. The voxels are shared among the tissue classes, and then each voxel's
// ratio to its classes' means is smoothed into a correction of the field. The fit is to the intensities and not to
// their logarithms, so dark voxels, which say little about the gain, count for little.
//
// The field is a gain, on a grid of 8 mm in the head's world (mm right, anterior and superior).
// An image divided by the field has no bias, and its white matter has a mean near 1.
package bias

import (
	"math"

	"github.com/fcentropy/fcentropy/internal/numeric/tissue"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
)

const (
	// fieldSpacing is the distance between the field's voxels, in mm.
	fieldSpacing = 8
	// smoothness is the standard deviation of the Gaussian that smooths each correction, in mm.
	smoothness = 16
	// In the first rounds the template alone says which tissue a voxel is,
	// since a strong bias makes white matter look grey.
	roundsByPriors = 3
	rounds         = 12
)

// Estimate returns the bias field of a head, on a coarse grid over the head's own. The brain and the priors must be on
// the head's grid. Beyond the brain the field goes on smoothly, and it is above zero everywhere.
func Estimate(head *volume.Volume, brain *volume.Mask, priors tissue.Priors) *volume.Volume {
	grid := volume.Respace(head.Grid, [3]float64{fieldSpacing, fieldSpacing, fieldSpacing})
	field := volume.New(grid)
	for index := range field.Data {
		field.Data[index] = 1
	}
	voxels := sampleBrain(head, brain, priors, field)

	values := make([]float32, len(voxels.values))
	copy(values, voxels.values)
	shares := make([]tissue.Shares, len(values))
	copy(shares, voxels.priors)
	for round := range rounds {
		mixture := tissue.Estimate(values, shares)
		if round >= roundsByPriors {
			mixture.Posteriors(shares, values, voxels.priors)
		}
		correct(field, voxels.cells, values, shares, mixture)
		field.Sample(values, voxels.points)
		for i, gain := range values {
			values[i] = voxels.values[i] / gain
		}
	}

	white := tissue.Estimate(values, shares).Means[tissue.White]
	if white > 0 {
		for index := range field.Data {
			field.Data[index] *= white
		}
	}
	return field
}

// A sample holds voxels of the brain.
type sample struct {
	values []float32
	priors []tissue.Shares
	// points are the voxels' positions in the field, and cells are the indices of the field's nearest voxels.
	points volume.Points
	cells  []int
}

// sampleBrain takes every third voxel of the brain, which is plenty for so smooth a field.
func sampleBrain(head *volume.Volume, brain *volume.Mask, priors tissue.Priors, field *volume.Volume) (s sample) {
	const every = 3
	toField := volume.ToVoxels(field.Grid).Mul(head.Grid.Affine)
	chosen := volume.NewMask(head.Grid)
	for index := 0; index < len(brain.Data); index += every {
		if !brain.Data[index] {
			continue
		}
		chosen.Data[index] = true
		point := toField.Apply(head.Grid.Voxel(index))
		s.cells = append(s.cells, field.Grid.Nearest(point))
		s.points = s.points.Append(point)
	}
	s.values = head.Within(chosen)
	s.priors = priors.Within(chosen)
	return s
}

// correct multiplies the field by a local gain: the least-squares ratio of the nearby voxels'
// values to the means of their tissues.
func correct(field *volume.Volume, cells []int, values []float32, shares []tissue.Shares, mixture tissue.Mixture) {
	// One round may at most halve or double the field, which keeps it above zero.
	const leastGain, greatestGain = 0.5, 2
	products, squares := volume.New(field.Grid), volume.New(field.Grid)
	for i, cell := range cells {
		// CSF is left out, since its voxels run from water to bone.
		grey := shares[i][tissue.Grey] * mixture.Means[tissue.Grey]
		white := shares[i][tissue.White] * mixture.Means[tissue.White]
		products.Data[cell] += (grey + white) * values[i]
		squares.Data[cell] += grey*mixture.Means[tissue.Grey] + white*mixture.Means[tissue.White]
	}
	products = products.Smooth(smoothness, 1)
	squares = squares.Smooth(smoothness, 1)

	// Far from the brain both sums vanish, and this small term then makes the gain 1.
	const faint = 1e-4
	floor := max(faint*volume.Quantile(squares.Data, 1), math.SmallestNonzeroFloat32)
	for index := range field.Data {
		gain := (products.Data[index] + floor) / (squares.Data[index] + floor)
		field.Data[index] *= min(max(gain, leastGain), greatestGain)
	}
}

// Remove returns an image divided by a field, which may be on another grid in the same world.
func Remove(image, field *volume.Volume, workers int) *volume.Volume {
	even := field.Regrid(image.Grid, workers)
	for index, gain := range even.Data {
		even.Data[index] = image.Data[index] / gain
	}
	return even
}
