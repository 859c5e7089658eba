package entropy

import (
	"fmt"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
)

// slack lets a parameter that was computed to lie on the edge of its domain pass.
const slack = 1e-12

// Uniform returns the spectrum of n variables with every pair correlated at t:
// (1-t)/n, n-1 times, and (1+(n-1)t)/n. It needs n ≥ 2 and -1/(n-1) ≤ t ≤ 1.
func Uniform(n int, t float64) (Spectrum, error) {
	if err := checkUniform(n, t); err != nil {
		return nil, err
	}
	return newSpectrum(append(slices.Repeat([]float64{1 - t}, n-1), 1+float64(n-1)*t), n), nil
}

func checkUniform(n int, t float64) error {
	if n < 2 {
		return fmt.Errorf("a correlation needs two variables, not %d", n)
	}
	if low := -1 / float64(n-1); t >= low-slack && t <= 1+slack {
		return nil
	}
	return fmt.Errorf("%d variables cannot all be correlated at %g; t must lie from -1/%d to 1", n, t, n-1)
}

// TwoModules returns the spectrum of two modules of n variables each, correlated
// at t within a module and at eps between them: (1-t)/2n, 2n-2 times, and
// (1+(n-1)t ± n·eps)/2n. It needs what Uniform does, and |eps| ≤ (1+(n-1)t)/n.
func TwoModules(n int, t, eps float64) (Spectrum, error) {
	if err := checkUniform(n, t); err != nil {
		return nil, err
	}
	within, between := 1+float64(n-1)*t, float64(n)*eps
	if bound := within / float64(n); max(eps, -eps) <= bound+slack {
		return newSpectrum(append(slices.Repeat([]float64{1 - t}, 2*n-2), within+between, within-between), 2*n), nil
	}
	return nil, fmt.Errorf("modules of %d correlated at %g cannot be correlated with each other at %g; |eps| must be at most %g", n, t, eps, within/float64(n))
}

// Guttman returns the spectrum of a homogeneous Guttman scale of n items, the n+1
// rows of a triangular table of zeros and ones: λi = (1+1/n)/(i(i+1)). It needs n ≥ 1.
func Guttman(n int) (Spectrum, error) {
	if n < 1 {
		return nil, fmt.Errorf("a Guttman scale needs an item, not %d", n)
	}
	s := make(Spectrum, n)
	for i := range s {
		s[i] = (1 + 1/float64(n)) / (float64(i+1) * float64(i+2))
	}
	return s, nil
}

// GuttmanTable frames N series of n points, the columns of x, as a Guttman table.
// The N increasing edges cut the values into N+1 intervals; a value on an edge
// belongs to the interval above. With the intervals ranked by their counts,
// M0 ≥ M1 ≥ … ≥ MN, the table has n rows and N columns, and column i ends in Mi ones.
//
// It returns an error if the edges are not so, a value is not finite, or M1 > n.
func GuttmanTable(x mat.Matrix, edges []float64) (*mat.Dense, error) {
	n, series := x.Dims()
	if len(edges) != series || n == 0 || series == 0 {
		return nil, fmt.Errorf("%d series of %d points need as many edges as series, and there are %d", series, n, len(edges))
	}
	for i, edge := range edges {
		if notFinite(edge) || i > 0 && edge <= edges[i-1] {
			return nil, fmt.Errorf("edge %d is %g; edges must be finite and increasing", i+1, edge)
		}
	}
	counts := make([]int, series+1)
	for i := range n {
		for j := range series {
			v := x.At(i, j)
			if notFinite(v) {
				return nil, fmt.Errorf("row %d, column %d is %v; every value must be finite", i+1, j+1, v)
			}
			counts[sort.Search(series, func(e int) bool { return v < edges[e] })]++
		}
	}
	slices.Sort(counts)
	slices.Reverse(counts)
	if counts[1] > n {
		return nil, fmt.Errorf("the second fullest interval holds %d values, more than the table's %d rows; move the edges", counts[1], n)
	}
	table := mat.NewDense(n, series, nil)
	for j, ones := range counts[1:] {
		for i := n - ones; i < n; i++ {
			table.Set(i, j, 1)
		}
	}
	return table, nil
}
