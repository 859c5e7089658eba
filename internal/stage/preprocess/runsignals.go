package preprocess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fcentropy/fcentropy/internal/numeric/stats"
)

// runSignals gathers what is measured in the volumes of a corrected run.
type runSignals struct {
	track   *track
	sources []nuisanceSource
	// means holds each source's mean in each volume. It is 0 in a lost volume.
	means [][]float64
	// changes holds the root mean square of the brain's change since the last volume that was not lost.
	changes []float64
	// typical is the median brightness of the brain.
	typical float64
	// previous holds the brain's voxels in the last volume that was not lost.
	previous []float32
	// probes are voxels spread evenly over the brain, and series holds the steady values of each.
	// They stand for the brain in medians over time, which would otherwise need the whole run in memory.
	probes []int32
	series [][]float32
}

func newRunSignals(masks runMasks, tr *track) *runSignals {
	const (
		mostProbes = 4000
		mostValues = 4 << 20
	)
	volumes := len(tr.isLost)
	s := &runSignals{
		track:   tr,
		sources: masks.sources,
		changes: make([]float64, volumes),
		typical: float64(masks.typical),
	}
	for range s.sources {
		s.means = append(s.means, make([]float64, volumes))
	}
	brain := s.sources[0].voxels
	count := min(len(brain), mostProbes, mostValues/volumes)
	for n := range count {
		s.probes = append(s.probes, brain[n*len(brain)/count])
		s.series = append(s.series, make([]float32, 0, volumes))
	}
	return s
}

// add takes the volumes in order.
func (s *runSignals) add(t int, voxels []float32) {
	if s.track.isLost[t] {
		return
	}
	for n, source := range s.sources {
		total := 0.0
		for _, index := range source.voxels {
			total += float64(voxels[index])
		}
		s.means[n][t] = total / float64(len(source.voxels))
	}
	if s.track.isSteady(t) {
		for n, index := range s.probes {
			s.series[n] = append(s.series[n], voxels[index])
		}
	}

	brain := s.sources[0].voxels
	isFirst := s.previous == nil
	if isFirst {
		s.previous = make([]float32, len(brain))
	}
	squares := 0.0
	for n, index := range brain {
		change := float64(voxels[index] - s.previous[n])
		squares += change * change
		s.previous[n] = voxels[index]
	}
	if !isFirst {
		s.changes[t] = math.Sqrt(squares / float64(len(brain)))
	}
}

// dvars returns each volume's change, with the brain's median brightness as 1000 (Power et al. 2012), and the same
// change divided by the change that steady noise would give (Nichols 2017, arXiv:1704.01469).
// Both are NaN for the first volume.
func (s *runSignals) dvars() (plain, standardized []float64) {
	const medianBrightness = 1000
	expected := 0.0
	for n := range s.series {
		expected += expectedChange(s.probeSeries(n)) / float64(len(s.series))
	}
	plain = []float64{math.NaN()}
	standardized = []float64{math.NaN()}
	for _, change := range s.changes[1:] {
		plain = append(plain, change*medianBrightness/s.typical)
		standardized = append(standardized, change/expected)
	}
	return plain, standardized
}

// expectedChange returns σ√(2(1 − ρ)), the standard deviation of the steps of a series whose autocorrelation at a
// lag of one is ρ. Its σ comes from the interquartile range, which spikes do not raise.
func expectedChange(series []float64) float64 {
	const sigmasInRange = 1.349
	mean := stat.Mean(series, nil)
	var squares, lagged float64
	for t, value := range series {
		squares += (value - mean) * (value - mean)
		if t > 0 {
			lagged += (value - mean) * (series[t-1] - mean)
		}
	}
	if squares == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(series))
	spread := stat.Quantile(0.75, stat.Empirical, sorted, nil) - stat.Quantile(0.25, stat.Empirical, sorted, nil)
	return spread / sigmasInRange * math.Sqrt(2*(1-lagged/squares))
}

// temporalSNR returns the median of a voxel's mean over its standard deviation, or 0 if no voxel varies.
func (s *runSignals) temporalSNR() float64 {
	var ratios []float64
	for n := range s.series {
		mean, deviation := stat.MeanStdDev(s.probeSeries(n), nil)
		if deviation > 0 {
			ratios = append(ratios, mean/deviation)
		}
	}
	if len(ratios) == 0 {
		return 0
	}
	return stats.Median(ratios)
}

func (s *runSignals) probeSeries(probe int) []float64 {
	values := make([]float64, len(s.series[probe]))
	for t, value := range s.series[probe] {
		values[t] = float64(value)
	}
	return values
}
