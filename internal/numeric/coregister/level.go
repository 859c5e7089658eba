package coregister

import (
	"math"

	"github.com/fcentropy/fcentropy/internal/numeric/spline"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// A scale says how finely the two images are compared. Lengths are in millimetres.
type scale struct {
	// spacing is the distance between points, and side the number of points along a cube.
	spacing float64
	side    int
	// headBlur and boldBlur are each a Gaussian's σ.
	headBlur, boldBlur float64
	// withOutline makes the brain's mask a regressor, and takes in the points just outside the brain.
	withOutline         bool
	firstStep, lastStep float64
}

var (
	coarseScale = scale{spacing: 9, side: 5, headBlur: 4, boldBlur: 3.5, withOutline: true, firstStep: 8, lastStep: 4}
	middleScale = scale{spacing: 5, side: 5, headBlur: 2.5, boldBlur: 1.5, withOutline: true, firstStep: 3, lastStep: 1.5}
	fineScale   = scale{spacing: 3, side: 5, headBlur: 1.5, firstStep: 1, lastStep: 1. / 8}
)

// A source is the part of a T1 around the brain, at a resolution that suffices for every level.
type source struct {
	// outline is 1 in the brain, and brain is the head times the outline.
	head, outline, brain *volume.Volume
}

func newSource(head *volume.Volume, brain *volume.Mask, workers int) source {
	const (
		margin  = 14  // mm
		spacing = 1.5 // mm
	)
	box := brain.Box(margin)
	s := source{
		head:    head.Regrid(box, workers).Shrink(spacing, workers),
		outline: brain.Volume().Regrid(box, workers).Shrink(spacing, workers),
	}
	s.brain = volume.New(s.head.Grid)
	for index, share := range s.outline.Data {
		s.brain.Data[index] = share * s.head.Data[index]
	}
	return s
}

// A level is the brain cut into cubes at one scale.
type level struct {
	scale
	cubes []cube
}

func (s source) newLevel(sc scale, workers int) *level {
	grid := volume.Respace(s.head.Grid, [3]float64{sc.spacing, sc.spacing, sc.spacing})
	blurred := func(v *volume.Volume) *volume.Volume {
		return v.Smooth(sc.headBlur, workers).Regrid(grid, workers)
	}
	outline := blurred(s.outline)
	var within *volume.Mask
	var predictors []*volume.Volume
	if sc.withOutline {
		const fringe = 0.02
		within = outline.Above(fringe)
		predictors = []*volume.Volume{blurred(s.brain), outline}
	} else {
		// The outermost points are left out. Fluid and bone are both dark in a T1 there, but not in a BOLD image.
		const (
			inside   = 0.9
			oneLayer = 1.1 // spacings
		)
		within = outline.Above(inside).Erode(oneLayer * sc.spacing)
		predictors = []*volume.Volume{blurred(s.head)}
	}

	l := &level{scale: sc}
	for _, voxels := range cut(within, sc.side) {
		// In a cube with few points, chance explains too much.
		if 3*len(voxels) >= sc.side*sc.side*sc.side {
			l.cubes = append(l.cubes, newCube(voxels, predictors))
		}
	}
	return l
}

// cut returns the voxels of a mask in each cube with a given number of voxels along a side.
func cut(mask *volume.Mask, side int) [][]int {
	var cubes nifti.Grid
	for axis, length := range mask.Grid.Dims {
		cubes.Dims[axis] = (length + side - 1) / side
	}
	members := make([][]int, cubes.Len())
	for index, isIn := range mask.Data {
		if !isIn {
			continue
		}
		voxel := mask.Grid.Voxel(index)
		for axis, at := range voxel {
			voxel[axis] = math.Floor(at / float64(side))
		}
		n := cubes.Nearest(voxel)
		members[n] = append(members[n], index)
	}
	return members
}

// A comparison scores fits of one BOLD image, over some of a level's cubes.
type comparison struct {
	level    *level
	cubes    []cube
	grid     nifti.Grid
	toVoxels nifti.Affine
	image    *spline.Spline
}

func (l *level) prepare(bold *volume.Volume, workers int) *comparison {
	if l.boldBlur > 0 {
		bold = bold.Smooth(l.boldBlur, workers)
	}
	image := spline.New(bold.Grid.Dims)
	image.Interpolate(bold.Data)
	return &comparison{level: l, cubes: l.cubes, grid: bold.Grid, toVoxels: volume.ToVoxels(bold.Grid), image: image}
}

// inViewAt returns the comparison over the cubes that a fit puts mostly within the image.
func (c *comparison) inViewAt(toImage nifti.Affine) *comparison {
	const mostly = 0.75
	toVoxels := c.toVoxels.Mul(toImage)
	narrowed := *c
	narrowed.cubes = nil
	for _, cube := range c.level.cubes {
		covered := 0
		for n := range cube.design {
			if volume.Covers(c.grid, toVoxels.Apply(cube.points.Position(n))) {
				covered++
			}
		}
		if float64(covered) >= mostly*float64(len(cube.design)) {
			narrowed.cubes = append(narrowed.cubes, cube)
		}
	}
	return &narrowed
}

// share returns the share of the level's cubes that are compared.
func (c *comparison) share() float64 {
	return float64(len(c.cubes)) / float64(max(len(c.level.cubes), 1))
}

// score returns the mean share of variance explained, or 0 if under a twentieth of the cubes are in view.
func (c *comparison) score(toImage nifti.Affine) float64 {
	const leastShare = 0.05
	if c.share() < leastShare {
		return 0
	}
	toVoxels := c.toVoxels.Mul(toImage)
	side := c.level.side
	values := make([]float32, side*side*side)
	var total, points float64
	for _, cube := range c.cubes {
		c.image.Sample(values, cube.points, toVoxels)
		total += float64(len(cube.design)) * cube.explained(values)
		points += float64(len(cube.design))
	}
	return total / points
}
