package figure

import (
	"image"
	"math"

	"github.com/fcentropy/fcentropy/internal/numeric/volume"
)

// HasTemplate reports whether a template lies beneath the regions.
func (b *Brain) HasTemplate() bool {
	return b.axial[0].underlay != nil
}

// widenToTemplate moves the corners of a box outwards, by whole steps, until it holds a template's brain.
// Whole steps keep the cells on the atlas's voxels.
func widenToTemplate(low, high [3]float64, template *volume.Volume, step float64) (wideLow, wideHigh [3]float64) {
	isBrain := func(voxel int) bool { return !math.IsNaN(float64(template.Data[voxel])) }
	brainLow, brainHigh := boundsOf(template.Grid, isBrain)
	for axis := range low {
		wideLow[axis] = low[axis] - step*max(0, math.Ceil((low[axis]-brainLow[axis])/step))
		wideHigh[axis] = high[axis] + step*max(0, math.Ceil((brainHigh[axis]-high[axis])/step))
	}
	return wideLow, wideHigh
}

// underlay returns the template on a plane across an axis, or nil if there is no template.
func (b *block) underlay(axis, plane int) image.Image {
	if b.template == nil {
		return nil
	}
	toVoxels := volume.ToVoxels(b.template.Grid)
	cells, width, height := b.cellsOn(axis, plane)
	s := Slice{Width: width, Height: height}
	for _, cell := range cells {
		value := float32(math.NaN())
		if voxel := b.template.Grid.Nearest(toVoxels.Apply(b.centreOf(cell))); voxel >= 0 {
			value = b.template.Data[voxel]
		}
		s.Values = append(s.Values, value)
	}
	// The greys are pale, since a dark rim of CSF would look like the outline of a marked region.
	scale := sliceScale([]Slice{s})
	scale.colors = ramp(rgb(140, 140, 140), rgb(245, 245, 245))
	return s.image(scale, white)
}
