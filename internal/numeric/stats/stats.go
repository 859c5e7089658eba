// Package stats has the tests that compare conditions and groups.
//
// They are Student's paired t test, Welch's t test, Wilcoxon's signed-rank test, permutation tests, and Pearson's and
// Spearman's correlations. A slice has one value for each subject. Means and intervals are in the units of the data.
//
// [TestPaired] takes each subject's change between two conditions, [TestUnpaired] takes
// the values of two groups, and [Pearson] and [Spearman] relate two values of each subject.
//
// Every test is two-sided, and every confidence interval is at 95%. What the data cannot
// give, such as a p-value from one subject, is NaN. The data themselves are not checked,
// and must be finite. No function changes them.
package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// upperQuantile is the quantile at the upper end of a 95% confidence interval.
	upperQuantile = 0.975
	// equalWithin is the share of their mean by which values may differ from it, and still
	// be equal but for rounding.
	equalWithin = 1e-13
)

// sum adds in order. gonum's sums depend on where a slice lies in memory, which
// would let the last digit of a table change between runs.
func sum(x []float64) float64 {
	total := 0.0
	for _, v := range x {
		total += v
	}
	return total
}

// center returns the mean of x, and a copy of x less its mean. If the values are equal but
// for rounding, their deviations are exactly 0.
func center(x []float64) (mean float64, deviations []float64) {
	mean = sum(x) / float64(len(x))
	deviations = slices.Clone(x)
	floats.AddConst(-mean, deviations)
	largest := floats.Norm(deviations, math.Inf(1))
	if largest <= equalWithin*math.Abs(mean) {
		clear(deviations)
	}
	return mean, deviations
}

// meanAndError returns the mean of x and its standard error, √(s²/n), where the variance s²
// has the divisor n-1. The error is NaN for under two values.
func meanAndError(x []float64) (mean, sem float64) {
	mean, deviations := center(x)
	if len(x) < 2 {
		return mean, math.NaN()
	}
	n := float64(len(x))
	variance := floats.Dot(deviations, deviations) / (n - 1)
	return mean, math.Sqrt(variance / n)
}

// A tTest is the result of Student's test of an estimate against zero.
type tTest struct {
	t, p          float64
	ciLow, ciHigh float64
}

// studentsT tests an estimate with df degrees of freedom. All of the result is NaN unless
// the standard error and df are positive.
func studentsT(estimate, standardError, df float64) tTest {
	testable := standardError > 0 && df > 0 // false for NaN
	if !testable {
		nan := math.NaN()
		return tTest{t: nan, p: nan, ciLow: nan, ciHigh: nan}
	}
	distribution := distuv.StudentsT{Mu: 0, Sigma: 1, Nu: df}
	t := estimate / standardError
	margin := distribution.Quantile(upperQuantile) * standardError
	return tTest{
		t:      t,
		p:      2 * distribution.CDF(-math.Abs(t)),
		ciLow:  estimate - margin,
		ciHigh: estimate + margin,
	}
}

// Median returns the middle of at least one value, or the mean of the two in the middle.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	lowerMiddle := sorted[(len(sorted)-1)/2]
	upperMiddle := sorted[len(sorted)/2]
	return (lowerMiddle + upperMiddle) / 2
}
