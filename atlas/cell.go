package atlas

import (
	"math"
	"slices"
)

// A cell holds voxels that are in the same sets, so that each is read once however the
// sets overlap. Those that have changed come first.
type cell struct {
	sets      []int
	voxels    []int32
	changed   int
	first     []float64 // the value in the first volume, for each unchanged voxel
	nonFinite int
}

// partition returns the cells of the sets.
func partition(sets [][]int32) []cell {
	length := 0
	for _, voxels := range sets {
		for _, voxel := range voxels {
			length = max(length, int(voxel)+1)
		}
	}
	// Each set in turn splits the cells so far. Cell 0 is the voxels of no set.
	cellOf, cells, sizes := make([]int32, length), make([]cell, 1), make([]int, 1)
	for set, voxels := range sets {
		split := make([]int32, len(cells))
		for _, voxel := range voxels {
			old := cellOf[voxel]
			if int(old) >= len(split) {
				continue // The set lists this voxel twice.
			}
			if split[old] == 0 {
				split[old] = int32(len(cells))
				cells, sizes = append(cells, cell{sets: append(slices.Clone(cells[old].sets), set)}), append(sizes, 0)
			}
			cellOf[voxel] = split[old]
			sizes[old]--
			sizes[split[old]]++
		}
	}
	for i := 1; i < len(cells); i++ {
		cells[i].voxels, cells[i].first = make([]int32, 0, sizes[i]), make([]float64, sizes[i])
	}
	for voxel, i := range cellOf {
		if i != 0 {
			cells[i].voxels = append(cells[i].voxels, int32(voxel))
		}
	}
	return bySlab(cells, length)
}

// bySlab cuts the cells into slabs of a volume that fit the processor's cache, so that
// the volume is read from memory about once, and in order.
func bySlab(cells []cell, length int) (cut []cell) {
	const slab = 1 << 15 // voxels
	for start := 0; start < length; start += slab {
		for i := range cells {
			c := &cells[i]
			if n, _ := slices.BinarySearch(c.voxels, int32(start+slab)); n > 0 {
				cut = append(cut, cell{sets: c.sets, voxels: c.voxels[:n:n], first: c.first[:n:n]})
				c.voxels, c.first = c.voxels[n:], c.first[n:]
			}
		}
	}
	return cut
}

// admit moves the voxels that have changed for the first time, and returns the sum
// of their earlier values. It drops those that turn non-finite instead.
func (c *cell) admit(v Volume, chunk []float64) (earlier float64) {
	kept := c.changed
	for start := c.changed; start < len(c.voxels); start += len(chunk) {
		values := chunk[:min(len(chunk), len(c.voxels)-start)]
		v.Gather(values, c.voxels[start:start+len(values)])
		for i, value := range values {
			if !isFinite(value) {
				continue
			}
			c.voxels[kept], c.first[kept] = c.voxels[start+i], c.first[start+i]
			if value != c.first[kept] {
				earlier += c.first[kept]
				c.voxels[kept], c.voxels[c.changed] = c.voxels[c.changed], c.voxels[kept]
				c.first[kept] = c.first[c.changed]
				c.changed++
			}
			kept++
		}
	}
	c.nonFinite += len(c.voxels) - kept
	c.voxels = c.voxels[:kept]
	return earlier
}

// expel drops the changed voxels that are not finite in v, and reports whether
// there were any.
func (c *cell) expel(v Volume) bool {
	kept := 0
	for i := range c.changed {
		if isFinite(v.Sum(c.voxels[i : i+1])) {
			c.voxels[kept] = c.voxels[i]
			kept++
		}
	}
	dropped := c.changed - kept
	c.voxels, c.first = slices.Delete(c.voxels, kept, c.changed), slices.Delete(c.first, kept, c.changed)
	c.changed, c.nonFinite = kept, c.nonFinite+dropped
	return dropped > 0
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
