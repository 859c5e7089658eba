package atlas

import (
	"errors"

	"github.com/fcentropy/fcentropy/nifti"
)

var errSingular = errors.New("atlas: an affine has no inverse")

// Voxels returns, for each region, the voxels of a scan whose centre is nearest to
// one of the region's. It returns an error if the atlas's affine has no inverse.
func (a *Atlas) Voxels(scan nifti.Grid) ([][]int32, error) {
	fromWorld, ok := a.Grid.Affine.Inverse()
	if !ok {
		return nil, errSingular
	}
	toAtlas := fromWorld.Mul(scan.Affine)
	voxels := make([][]int32, len(a.Regions))
	for first := 0; first < scan.Len(); first += scan.Dims[0] {
		start := toAtlas.Apply(scan.Voxel(first))
		for i := range scan.Dims[0] {
			x := float64(i)
			p := [3]float64{start[0] + x*toAtlas[0][0], start[1] + x*toAtlas[1][0], start[2] + x*toAtlas[2][0]}
			if region := a.At(a.Grid.Nearest(p)); region >= 0 {
				voxels[region] = append(voxels[region], int32(first+i))
			}
		}
	}
	return voxels, nil
}

// A Footprint holds, for each region, the voxel of a scan that contains the centre
// of each of the region's own voxels, or -1 for one outside the field of view.
type Footprint [][]int32

// Footprint returns where the regions fall in a scan. It returns an error if the
// scan's affine has no inverse.
func (a *Atlas) Footprint(scan nifti.Grid) (Footprint, error) {
	fromWorld, ok := scan.Affine.Inverse()
	if !ok {
		return nil, errSingular
	}
	// A nudge along the atlas's axes settles ties, so that they fall the same way
	// however the scan is stored.
	const nudge = 2e-3
	toScan := fromWorld.Mul(a.Grid.Affine).Mul(nifti.Affine{{0: 1, 3: nudge}, {1: 1, 3: nudge}, {2: 1, 3: nudge}})
	f := make(Footprint, len(a.Regions))
	for voxel, l := range a.labels {
		if l != 0 {
			f[l-1] = append(f[l-1], int32(scan.Nearest(toScan.Apply(a.Grid.Voxel(voxel)))))
		}
	}
	return f, nil
}

// Coverage returns, for each region, the share of its atlas voxels whose centre lies
// in a valid voxel of the scan, or 0 if it has none.
func (f Footprint) Coverage(valid []bool) []float64 {
	coverage := make([]float64, len(f))
	for region, centres := range f {
		for _, voxel := range centres {
			if voxel >= 0 && valid[voxel] {
				coverage[region]++
			}
		}
		coverage[region] /= float64(max(1, len(centres)))
	}
	return coverage
}
