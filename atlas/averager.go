package atlas

import (
	"math"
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
	sets    []voxelSet
	sums    *mat.Dense // volumes × sets
	added   int
	spoiled bool
	chunk   []float64
}

// A voxelSet keeps its voxels in two parts: those that have changed, then the rest.
type voxelSet struct {
	voxels    []int32
	changed   int
	first     []float64 // the value in the first volume, for each unchanged voxel
	nonFinite int
}

// NewAverager returns an Averager for the given number of volumes. It takes over
// the slices in sets, which may share voxels. It panics if there is no set or volume.
func NewAverager(sets [][]int32, volumes int) *Averager {
	// The chunk is small enough to stay in the first-level cache.
	a := &Averager{sums: mat.NewDense(volumes, len(sets), nil), chunk: make([]float64, 1024)}
	for _, voxels := range sets {
		a.sets = append(a.sets, voxelSet{voxels: voxels, first: make([]float64, len(voxels))})
	}
	return a
}

// Add takes the next volume, without allocating. It panics after the last.
func (a *Averager) Add(v Volume) {
	row := a.sums.RawRowView(a.added)
	for i := range a.sets {
		s := &a.sets[i]
		if a.added == 0 {
			v.Gather(s.first, s.voxels)
		}
		if earlier := s.admit(v, a.chunk); earlier != 0 {
			for t := range a.added {
				a.sums.RawRowView(t)[i] += earlier
			}
		}
		row[i] = v.Sum(s.voxels[:s.changed])
		if !isFinite(row[i]) && s.expel(v) {
			a.spoiled = true
		}
	}
	a.added++
}

// admit moves the voxels that have changed for the first time, and returns the sum
// of their earlier values. It drops those that turn non-finite instead.
func (s *voxelSet) admit(v Volume, chunk []float64) (earlier float64) {
	kept := s.changed
	for start := s.changed; start < len(s.voxels); start += len(chunk) {
		values := chunk[:min(len(chunk), len(s.voxels)-start)]
		v.Gather(values, s.voxels[start:start+len(values)])
		for i, value := range values {
			if !isFinite(value) {
				continue
			}
			s.voxels[kept], s.first[kept] = s.voxels[start+i], s.first[start+i]
			if value != s.first[kept] {
				earlier += s.first[kept]
				s.voxels[kept], s.voxels[s.changed] = s.voxels[s.changed], s.voxels[kept]
				s.first[kept] = s.first[s.changed]
				s.changed++
			}
			kept++
		}
	}
	s.nonFinite += len(s.voxels) - kept
	s.voxels = s.voxels[:kept]
	return earlier
}

// expel drops the changed voxels that are not finite in v, and reports whether
// there were any.
func (s *voxelSet) expel(v Volume) bool {
	kept := 0
	for i := range s.changed {
		if isFinite(v.Sum(s.voxels[i : i+1])) {
			s.voxels[kept] = s.voxels[i]
			kept++
		}
	}
	dropped := s.changed - kept
	s.voxels, s.first = slices.Delete(s.voxels, kept, s.changed), slices.Delete(s.first, kept, s.changed)
	s.changed, s.nonFinite = kept, s.nonFinite+dropped
	return dropped > 0
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Valid returns the valid voxels of each set, among the volumes added so far.
func (a *Averager) Valid() [][]int32 {
	valid := make([][]int32, len(a.sets))
	for i, s := range a.sets {
		valid[i] = s.voxels[:s.changed]
	}
	return valid
}

// Invalid returns how many voxels of a set are left out, for each reason.
func (a *Averager) Invalid(set int) (nonFinite, constant int) {
	s := a.sets[set]
	return s.nonFinite, len(s.voxels) - s.changed
}

// Means returns a row for each volume and a column for each set; that of a set with
// no valid voxel is NaN. If ok is false, a voxel turned non-finite after it had been
// summed, and the scan must be read again by an Averager of the Valid voxels.
func (a *Averager) Means() (means *mat.Dense, ok bool) {
	if a.spoiled {
		return nil, false
	}
	means = new(mat.Dense)
	means.Apply(func(_, set int, sum float64) float64 { return sum / float64(a.sets[set].changed) }, a.sums)
	return means, true
}
