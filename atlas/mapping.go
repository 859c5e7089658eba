package atlas

import (
	"errors"
	"iter"
	"slices"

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
	voxels := a.reserve(scan)
	for first, nearest := range nearestByRow(scan, fromWorld.Mul(scan.Affine), a.Grid) {
		for i, voxel := range nearest {
			if region := a.At(voxel); region >= 0 {
				voxels[region] = append(voxels[region], int32(first+i))
			}
		}
	}
	return voxels, nil
}

// reserve returns an empty list for each region, with about the room that it will need
// on a grid. Growing the lists would cost more than filling them.
func (a *Atlas) reserve(grid nifti.Grid) [][]int32 {
	sizes := make([]int, len(a.Regions)+1)
	for _, l := range a.labels {
		if l != 0 {
			sizes[l]++
		}
	}
	own, other := a.Grid.Spacing(), grid.Spacing()
	ratio := min(own[0]*own[1]*own[2]/(other[0]*other[1]*other[2]), float64(grid.Len())/float64(a.Grid.Len()))
	lists := make([][]int32, len(a.Regions))
	for i := range lists {
		lists[i] = make([]int32, 0, max(0, int(ratio*float64(sizes[i+1]))))
	}
	return lists
}

// nearestByRow yields, for each row of one grid, the index of its first voxel and the
// voxels of another grid that are nearest to its own, or -1.
func nearestByRow(from nifti.Grid, transform nifti.Affine, to nifti.Grid) iter.Seq2[int, []int] {
	// Mostly a row runs along one axis of the other grid, and takes the same steps
	// along it as every other row. That spares an affine for each voxel.
	var steps []int
	along := slices.IndexFunc(transform[:], func(row [4]float64) bool { return row[0] != 0 })
	if along >= 0 && transform[(along+1)%3][0] == 0 && transform[(along+2)%3][0] == 0 && transform[along][1] == 0 && transform[along][2] == 0 {
		for i := range from.Dims[0] {
			var p [3]float64
			p[along] = transform[along][0]*float64(i) + transform[along][3]
			steps = append(steps, to.Nearest(p))
		}
	}
	return func(yield func(int, []int) bool) {
		nearest := make([]int, from.Dims[0])
		for first := 0; first < from.Len(); first += from.Dims[0] {
			if at := from.Voxel(first); steps == nil {
				for i := range nearest {
					nearest[i] = to.Nearest(transform.Apply([3]float64{float64(i), at[1], at[2]}))
				}
			} else {
				p := transform.Apply(at)
				p[along] = 0
				start := to.Nearest(p)
				for i, step := range steps {
					if nearest[i] = start + step; min(start, step) < 0 {
						nearest[i] = -1
					}
				}
			}
			if !yield(first, nearest) {
				return
			}
		}
	}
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
	f := a.reserve(a.Grid)
	for first, nearest := range nearestByRow(a.Grid, toScan, scan) {
		for i, l := range a.labels[first:][:len(nearest)] {
			if l != 0 {
				f[l-1] = append(f[l-1], int32(nearest[i]))
			}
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
