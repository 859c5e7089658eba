package figure

import (
	"image"
	"math"
	"slices"

	"github.com/fcentropy/fcentropy/atlas"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// The axes of the world, which run to the right, to the front and up.
const (
	xAxis = iota
	yAxis
	zAxis
)

// A Brain is an atlas cut into slices, on which any values of its regions can be drawn.
// It does not change, so figures can share it.
type Brain struct {
	regions []atlas.Region
	// axial go from the bottom up. The others go from left to right, with a coronal slice in the middle.
	axial, others []cut
}

// A cut is one slice of the atlas. Its cells run to the right, or in a sagittal slice to the front.
type cut struct {
	axis          int     // the one that it cuts
	position      float64 // along that, in mm
	width, height float64 // in cells
	outlines      []outline
	// underlay is the template beneath the regions, or nil.
	underlay image.Image
}

// NewBrain cuts an atlas along the axes of the world, however its image is stored.
// It returns nil if the image does not say which side is left, or has no region.
func NewBrain(image *atlas.Atlas) *Brain {
	return NewBrainOver(image, nil)
}

// NewBrainOver is like [NewBrain], with a template beneath the regions. The template must be in the atlas's world,
// and NaN outside its brain.
func NewBrainOver(image *atlas.Atlas, template *volume.Volume) *Brain {
	// The slices are placed by the share of the labelled voxels that they leave below, so none is empty.
	axialShares := []float64{0.11, 0.26, 0.43, 0.61, 0.78, 0.92}
	const (
		coronalShare = 0.6
		lateralShare = 0.15
		// The medial slices are this far from the midline, as a share of the brain's width.
		medialOffset = 0.04
	)
	b, ok := newBlock(image, template)
	if !ok {
		return nil
	}
	brain := &Brain{regions: image.Regions}
	for _, share := range axialShares {
		brain.axial = append(brain.axial, b.cut(zAxis, b.planeAtShare(zAxis, share)))
	}

	midline := b.midline()
	// This is a whole number of cells, so that both sides round alike.
	lateral := float64((b.planeAtShare(xAxis, 1-lateralShare) - b.planeAtShare(xAxis, lateralShare)) / 2)
	medial := medialOffset * float64(b.dims[xAxis])
	sagittal := func(offset float64) cut { return b.cut(xAxis, b.planeNear(xAxis, midline+offset)) }
	brain.others = []cut{
		sagittal(-lateral),
		sagittal(-medial),
		b.cut(yAxis, b.planeAtShare(yAxis, coronalShare)),
		sagittal(medial),
		sagittal(lateral),
	}
	return brain
}

// Shows returns the indices of the regions that some slice of [Brain.Map] passes through.
func (b *Brain) Shows() map[int]bool {
	shown := map[int]bool{}
	for _, c := range slices.Concat(b.axial, b.others) {
		for _, o := range c.outlines {
			shown[b.regions[o.region].Index] = true
		}
	}
	return shown
}

// A block is the labelled part of an atlas, and the brain of any template, in cubic cells along the axes of the world.
type block struct {
	dims   [3]int
	origin [3]float64 // the centre of the first cell, in mm
	step   float64    // mm
	labels []int32    // positions among the atlas's regions, or noRegion
	// counts has the number of labelled cells in each plane across each axis.
	counts [3][]int
	// template may be nil.
	template *volume.Volume
}

func newBlock(image *atlas.Atlas, template *volume.Volume) (*block, bool) {
	// Finer cells would only make the files larger. A human brain has about 90 of 2 mm.
	const maxCells = 120

	toVoxel, isInvertible := image.Grid.Affine.Inverse()
	low, high := boundsOf(image.Grid, func(voxel int) bool { return image.At(voxel) != noRegion })
	if !image.Placed || !isInvertible || low[xAxis] > high[xAxis] {
		return nil, false
	}
	spacing := image.Grid.Spacing()
	finest := slices.Min(spacing[:])
	if template != nil {
		low, high = widenToTemplate(low, high, template, finest)
	}
	longest := max(high[xAxis]-low[xAxis], high[yAxis]-low[yAxis], high[zAxis]-low[zAxis], finest)
	b := &block{origin: low, step: finest * math.Ceil(longest/finest/maxCells), template: template}
	for axis := range b.dims {
		b.dims[axis] = int(math.Round((high[axis]-low[axis])/b.step)) + 1
		b.counts[axis] = make([]int, b.dims[axis])
	}

	b.labels = make([]int32, b.dims[xAxis]*b.dims[yAxis]*b.dims[zAxis])
	for i := range b.labels {
		cell := b.cellAt(i)
		region := image.At(image.Grid.Nearest(toVoxel.Apply(b.centreOf(cell))))
		b.labels[i] = int32(region)
		if region == noRegion {
			continue
		}
		for axis, plane := range cell {
			b.counts[axis][plane]++
		}
	}
	return b, slices.Max(b.counts[xAxis]) > 0
}

// boundsOf returns the least and greatest coordinates of some of a grid's voxels, in mm.
func boundsOf(grid nifti.Grid, isIn func(voxel int) bool) (low, high [3]float64) {
	for axis := range low {
		low[axis] = math.Inf(1)
		high[axis] = math.Inf(-1)
	}
	for voxel := range grid.Len() {
		if !isIn(voxel) {
			continue
		}
		for axis, mm := range grid.Affine.Apply(grid.Voxel(voxel)) {
			low[axis] = min(low[axis], mm)
			high[axis] = max(high[axis], mm)
		}
	}
	return low, high
}

// midline returns where the hemispheres meet, in cells. That is x = 0, unless the brain lies far from there.
func (b *block) midline() float64 {
	const tolerance = 0.05 // of the brain's width
	middle := float64(b.dims[xAxis]-1) / 2
	zero := -b.origin[xAxis] / b.step
	if math.Abs(zero-middle) > tolerance*float64(b.dims[xAxis]) {
		return middle
	}
	return zero
}

func (b *block) cellAt(index int) [3]int {
	row := index / b.dims[xAxis]
	return [3]int{index % b.dims[xAxis], row % b.dims[yAxis], row / b.dims[yAxis]}
}

func (b *block) indexOf(cell [3]int) int {
	return cell[xAxis] + b.dims[xAxis]*(cell[yAxis]+b.dims[yAxis]*cell[zAxis])
}

func (b *block) centreOf(cell [3]int) [3]float64 {
	var mm [3]float64
	for axis, plane := range cell {
		mm[axis] = b.origin[axis] + b.step*float64(plane)
	}
	return mm
}

// planeAtShare returns the first plane across an axis that, with those before it, has a share of the labelled cells.
func (b *block) planeAtShare(axis int, share float64) int {
	total := 0
	for _, count := range b.counts[axis] {
		total += count
	}
	passed := 0
	for plane, count := range b.counts[axis] {
		passed += count
		if float64(passed) >= share*float64(total) {
			return plane
		}
	}
	return b.dims[axis] - 1
}

// planeNear returns the nearest plane across an axis that has labelled cells.
func (b *block) planeNear(axis int, position float64) int {
	nearest := 0
	least := math.Inf(1)
	for plane, count := range b.counts[axis] {
		if distance := math.Abs(float64(plane) - position); count > 0 && distance < least {
			nearest = plane
			least = distance
		}
	}
	return nearest
}

// inPlane has, for a slice across each axis, the axes that run across the page and up it.
var inPlane = [3]struct{ across, up int }{
	xAxis: {across: yAxis, up: zAxis},
	yAxis: {across: xAxis, up: zAxis},
	zAxis: {across: xAxis, up: yAxis},
}

// cellsOn returns the cells of a plane across an axis, row by row, and how many run across the page and up it.
func (b *block) cellsOn(axis, plane int) (cells [][3]int, width, height int) {
	across := inPlane[axis].across
	up := inPlane[axis].up
	var cell [3]int
	cell[axis] = plane
	for y := range b.dims[up] {
		for x := range b.dims[across] {
			cell[across] = x
			cell[up] = y
			cells = append(cells, cell)
		}
	}
	return cells, b.dims[across], b.dims[up]
}

func (b *block) cut(axis, plane int) cut {
	cells, width, height := b.cellsOn(axis, plane)
	grid := labelGrid{width: width, height: height}
	for _, cell := range cells {
		grid.labels = append(grid.labels, b.labels[b.indexOf(cell)])
	}
	return cut{
		axis:     axis,
		position: b.centreOf(cells[0])[axis],
		width:    float64(grid.width),
		height:   float64(grid.height),
		outlines: grid.outlines(),
		underlay: b.underlay(axis, plane),
	}
}
