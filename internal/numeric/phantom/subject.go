package phantom

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fcentropy/fcentropy/internal/numeric/rigid"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// A Subject is a synthetic head: a template that is resized, bent and tilted.
// Its coordinates are the world coordinates of its T1.
type Subject struct {
	template *Template
	seed     uint64
	// centre is the middle of the brain.
	centre [3]float64
	// straighten takes the subject's world to the template's, but for the bend, which is then added.
	straighten nifti.Affine
	bend       [3]*volume.Volume
	bendVoxels nifti.Affine
	// grid holds the head, as finely as the template does. toTemplate has a position in the template for each voxel.
	grid       nifti.Grid
	toTemplate volume.Points
}

// NewSubject returns a head that is up to 10% smaller than the template along each axis, bent by about 2 mm along
// each, pitched by 5° to 15°, and up to 5° and 10 mm off in the other ways.
func NewSubject(template *Template, seed uint64) *Subject {
	rng := rand.New(rand.NewPCG(seed, subjectStream))
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	s := &Subject{template: template, seed: seed}

	middle := centreOf(template.BrainMask)
	var tilt rigid.Move
	enlarge := volume.Identity()
	for axis := range middle {
		tilt.Translation[axis] = between(-10, 10)
		tilt.Rotation[axis] = between(-5, 5) * rigid.Degree
		enlarge[axis][axis] = between(1, 1.1)
		enlarge[axis][3] = middle[axis] * (1 - enlarge[axis][axis])
	}
	tilt.Rotation[0] += 10 * rigid.Degree
	untilt, _ := tilt.About(middle).Inverse()
	s.straighten = enlarge.Mul(untilt)
	s.centre = tilt.About(middle).Apply(middle)
	s.drawBend(middle, rng)

	s.grid = s.headGrid(template.Head.Grid.Spacing())
	s.toTemplate = s.positionsInTemplate(s.grid)
	return s
}

// drawBend stores a smooth random displacement on a coarse grid. Its slope stays far under 1, so it never folds.
func (s *Subject) drawBend(middle [3]float64, rng *rand.Rand) {
	const (
		size       = 2 // mm, as a standard deviation
		wavelength = 110
		count      = 8
	)
	grid := boxGrid([3]float64{300, 300, 300}, middle, [3]float64{10, 10, 10})
	s.bendVoxels = volume.ToVoxels(grid)
	for axis := range s.bend {
		field := newWaves(count, wavelength, rng)
		s.bend[axis] = volume.New(grid)
		for index := range grid.Len() {
			s.bend[axis].Data[index] = float32(size * field.at(positionOf(grid, index)))
		}
	}
}

func centreOf(mask *volume.Volume) (centre [3]float64) {
	count := 0.0
	for index, value := range mask.Data {
		if value > 0 {
			position := positionOf(mask.Grid, index)
			floats.Add(centre[:], position[:])
			count++
		}
	}
	floats.Scale(1/count, centre[:])
	return centre
}

func (s *Subject) headGrid(spacing [3]float64) nifti.Grid {
	return boxGrid([3]float64{184, 232, 200}, s.centre, spacing)
}

// ToTemplate returns the point of the template's world that a point of the subject's world truly matches.
func (s *Subject) ToTemplate(p [3]float64) [3]float64 {
	p = s.straighten.Apply(p)
	inBend := s.bendVoxels.Apply(p)
	for axis, along := range s.bend {
		p[axis] += float64(along.At(inBend))
	}
	return p
}

// positionsInTemplate returns the template's (i, j, k) for each voxel of a grid in the subject's world.
func (s *Subject) positionsInTemplate(grid nifti.Grid) volume.Points {
	toVoxels := volume.ToVoxels(s.template.Head.Grid)
	points := volume.NewPoints(grid.Len())
	for index := range grid.Len() {
		for axis, at := range toVoxels.Apply(s.ToTemplate(positionOf(grid, index))) {
			points[axis][index] = float32(at)
		}
	}
	return points
}

// Labels returns a volume of the template's labels, such as its Tissues or BrainMask, as they truly lie in the
// subject. It is on the grid of a T1 with the template's spacing.
func (s *Subject) Labels(labels *volume.Volume) *volume.Volume {
	own := volume.New(s.grid)
	for index := range own.Data {
		nearest := labels.Grid.Nearest(s.toTemplate.Position(index))
		if nearest >= 0 {
			own.Data[index] = labels.Data[nearest]
		}
	}
	return own
}

// T1 returns a T1-weighted image with voxels a given spacing apart, a bias field of about ±20%, and 2% of noise.
func (s *Subject) T1(spacing float64) *volume.Volume {
	const noiseShare = 0.02
	rng := rand.New(rand.NewPCG(s.seed, t1Stream))
	t1 := volume.New(s.headGrid([3]float64{spacing, spacing, spacing}))
	s.template.Head.SampleOrZero(t1.Data, s.positionsInTemplate(t1.Grid))
	noise := noiseShare * s.template.brainBrightness()
	for index, gain := range biasField(t1.Grid, rng) {
		t1.Data[index] = magnitude(gain*t1.Data[index], noise, rng)
	}
	return t1
}

// brainBrightness returns the median of the head within the brain.
func (t *Template) brainBrightness() float32 {
	return volume.Quantile(t.Head.Within(t.BrainMask.Above(0)), 0.5)
}

// biasField returns the gain of a coil at each voxel of a grid.
func biasField(grid nifti.Grid, rng *rand.Rand) []float32 {
	const (
		size       = 0.12 // as the standard deviation of the logarithm
		wavelength = 350
		count      = 3
	)
	field := newWaves(count, wavelength, rng)
	gains := make([]float32, grid.Len())
	for index := range gains {
		gains[index] = float32(math.Exp(size * field.at(positionOf(grid, index))))
	}
	return gains
}

// magnitude adds noise to a value. Like a scanner's magnitude image, the result is never negative.
func magnitude(value, noise float32, rng *rand.Rand) float32 {
	return float32(math.Abs(float64(value) + float64(noise)*rng.NormFloat64()))
}
