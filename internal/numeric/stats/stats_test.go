package stats

import (
	"math"
	"testing"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Seeded(m) }

// sampleX and sampleY are synthetic, with ties and zeros. The reference figures for them
// are from scipy.stats in SciPy 1.10.1. testdata/figures.py prints them.
var (
	sampleX = []float64{
		0.6, 1.1, 0.6, 0, 1.2, 0.7, -0.2, 0.9, 0.7, 0.6, 0.3, 0.8, -0.4, 0.1, -0.2,
		0.9, 0.3, 0, -0.5, 0, 0.3, 0, 1.6, 1.3, -2.4, -1.6, 0.1, -0.1, 0.5, 0.5,
	}
	sampleY = []float64{
		4.2, -2.2, -0.8, 4.1, 1.3, 1.3, -1, -3.3, 0.3, 0.2, -2.5, -1.4, -0.1, -1.9, -0.2,
		0.2, 0.1, -1, 1.2, 1.8, 0.6, -1.6, 1.5, -1, 1.8, -2.1, 1.8, 0, -2.5, -0.6,
	}
)

const (
	// exactTolerance is for figures that differ from SciPy's only by rounding.
	exactTolerance = 1e-9
	// drawnTolerance is about three standard errors of the difference between two p-values
	// from random draws.
	drawnTolerance = 0.007
)

func TestWhatTheDataCannotGiveIsNaN(t *testing.T) {
	one := TestPaired([]float64{0.3}, nil)
	groups := TestUnpaired([]float64{1}, []float64{2, 4}, nil)
	constantR, constantP := Pearson([]float64{1, 1, 1}, []float64{1, 2, 3})
	twoRho, twoP := Spearman([]float64{1, 2}, []float64{3, 5})
	undefined := map[string]float64{
		"the mean of no subject":            TestPaired(nil, nil).Mean,
		"the SEM of one subject":            one.SEM,
		"the interval of one subject":       one.CILow,
		"the dz of one subject":             one.Dz,
		"the t-test of one subject":         one.PT,
		"Wilcoxon's test of one subject":    one.PWilcoxon,
		"the permutation of one subject":    one.PPermutation,
		"the t of equal changes":            TestPaired([]float64{0.1, 0.1, 0.1}, nil).T,
		"Wilcoxon's test of zeros":          TestPaired([]float64{0, 0, 0}, nil).PWilcoxon,
		"Welch's test of a group of one":    groups.PWelch,
		"the permutation of a group of one": groups.PPermutation,
		"the r of a constant":               constantR,
		"the p of a constant":               constantP,
		"the rho of two points":             twoRho,
		"the p of two points":               twoP,
	}
	for name, v := range undefined {
		if !math.IsNaN(v) {
			t.Errorf("%s is %v, want NaN", name, v)
		}
	}
	testenv.Near(t, "the mean of one subject", one.Mean, 0.3, 0)
	testenv.Near(t, "the difference from a group of one", groups.Difference, -2, 0)
}

func TestMedian(t *testing.T) {
	if got := Median([]float64{9, 1, 4}); got != 4 {
		t.Errorf("the median of an odd number of values is %g, want 4", got)
	}
	if got := Median([]float64{9, 1, 4, 2}); got != 3 {
		t.Errorf("the median of an even number of values is %g, want 3", got)
	}
}
