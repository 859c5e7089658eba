package atlas

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Volume gives the values of chosen voxels, as *nifti.Volume does.
type Volume interface {
	Gather(dst []float64, voxels []int32)
	Sum(voxels []int32) float64
}

// An Averager takes the mean of sets of voxels in each volume of a scan, over their
// valid voxels: those that are finite in every volume and not constant over time.
//
// A voxel joins its sum only once it has changed, and its earlier value is then
// added to the earlier sums. So one reading is enough, unless a voxel that has
// joined turns non-finite.
type Averager struct {
	cells   []cell
	sums    *mat.Dense // volumes × sets
	added   int
	spoiled bool
	chunk   []float64
}

// NewAverager returns an Averager for the given number of volumes. The sets may share
// voxels. It panics if there is no set or volume.
func NewAverager(sets [][]int32, volumes int) *Averager {
	// The chunk is small enough to stay in the first-level cache.
	return &Averager{cells: partition(sets), sums: mat.NewDense(volumes, len(sets), nil), chunk: make([]float64, 1024)}
}

// Add takes the next volume, without allocating. It panics after the last.
func (a *Averager) Add(v Volume) {
	row := a.sums.RawRowView(a.added)
	for i := range a.cells {
		c := &a.cells[i]
		if a.added == 0 {
			v.Gather(c.first, c.voxels)
		}
		earlier := c.admit(v, a.chunk)
		sum := v.Sum(c.voxels[:c.changed])
		for _, set := range c.sets {
			row[set] += sum
			for t := 0; earlier != 0 && t < a.added; t++ {
				a.sums.RawRowView(t)[set] += earlier
			}
		}
		if !isFinite(sum) && c.expel(v) {
			a.spoiled = true
		}
	}
	a.added++
}

// Valid returns the valid voxels of each set, among the volumes added so far.
func (a *Averager) Valid() [][]int32 {
	counts := a.validCounts()
	valid := make([][]int32, len(counts))
	for _, c := range a.cells {
		for _, set := range c.sets {
			valid[set] = append(slices.Grow(valid[set], counts[set]-len(valid[set])), c.voxels[:c.changed]...)
		}
	}
	return valid
}

func (a *Averager) validCounts() []int {
	counts := make([]int, a.sums.RawMatrix().Cols)
	for _, c := range a.cells {
		for _, set := range c.sets {
			counts[set] += c.changed
		}
	}
	return counts
}

// Invalid returns how many voxels of a set are left out, for each reason.
func (a *Averager) Invalid(set int) (nonFinite, constant int) {
	for _, c := range a.cells {
		if slices.Contains(c.sets, set) {
			nonFinite, constant = nonFinite+c.nonFinite, constant+len(c.voxels)-c.changed
		}
	}
	return nonFinite, constant
}

// Means returns a row for each volume and a column for each set; that of a set with
// no valid voxel is NaN. If ok is false, a voxel turned non-finite after it had been
// summed, and the scan must be read again by an Averager of the Valid voxels.
func (a *Averager) Means() (means *mat.Dense, ok bool) {
	if a.spoiled {
		return nil, false
	}
	counts := a.validCounts()
	means = new(mat.Dense)
	means.Apply(func(_, set int, sum float64) float64 { return sum / float64(counts[set]) }, a.sums)
	return means, true
}
