package entropy

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Seeded(m) }

func fill(rows, cols int, at func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return at(i, j) }, m)
	return m
}

func noise(rows, cols int, seed uint64) *mat.Dense {
	rng := rand.New(rand.NewPCG(seed, 0))
	return fill(rows, cols, func(int, int) float64 { return rng.NormFloat64() })
}

func TestBoundsAndInvariance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(3, 30).Draw(t, "rows"), rapid.IntRange(2, 30).Draw(t, "cols")
		method, seed := Method(rapid.IntRange(0, 2).Draw(t, "method")), rapid.Uint64().Draw(t, "seed")
		scale := rapid.SampledFrom([]float64{-3, 0.01, 1e200, 1e-200}).Draw(t, "scale")
		x, order := noise(rows, cols, seed), rand.New(rand.NewPCG(seed, 1)).Perm(cols)
		changed := fill(rows, cols, func(i, j int) float64 { return (x.At(i, order[j]) + 50*float64(j)) * scale * (float64(j) - 2.5) })

		s, err := FromData(x, method)
		if err != nil {
			t.Fatal(err)
		}
		if raw := stat.Entropy(s); len(s) != cols || math.Abs(floats.Sum(s)-1) > 1e-12 || raw < -1e-12 || raw > math.Log(float64(cols))+1e-12 {
			t.Errorf("spectrum %v", s)
		}
		if other, err := FromData(changed, method); err != nil || !floats.EqualApprox(s, other, 1e-9) {
			t.Errorf("reordered, scaled and shifted: %v, %v; want %v", other, err, s)
		}
		r, _ := Correlation(x, method)
		if full, err := FromMatrix(r); err != nil || !floats.EqualApprox(s, full, 1e-12) {
			t.Errorf("from the full matrix: %v, %v; want %v", full, err, s)
		}
	})
}

func TestCoefficientsAgainstTheirDefinitions(t *testing.T) {
	const n = 400 // enough for several blocks of signs
	z := noise(n, 2, 1)
	for tiedColumns := range 3 {
		checkCoefficients(t, fill(n, 2, func(i, j int) float64 {
			v := 2*z.At(i, j) + z.At(i, 0)
			if j < tiedColumns {
				return math.Round(v)
			}
			return v
		}))
	}
}

func checkCoefficients(t *testing.T, x *mat.Dense) {
	a, b := mat.Col(nil, 0, x), mat.Col(nil, 1, x)
	n := len(a)
	sign := func(v float64) float64 { return float64(cmp.Compare(v, 0)) }
	var ab, aa, bb float64
	rankA, rankB := make([]float64, n), make([]float64, n)
	for i := range n {
		for j := range n {
			p, q := sign(a[i]-a[j]), sign(b[i]-b[j])
			ab, aa, bb = ab+p*q, aa+p*p, bb+q*q
			rankA[i] += p / 2
			rankB[i] += q / 2
		}
	}
	for method, want := range []float64{stat.Correlation(a, b, nil), stat.Correlation(rankA, rankB, nil), ab / math.Sqrt(aa*bb)} {
		r, err := Correlation(x, Method(method))
		testenv.OK(t, err)
		testenv.Near(t, Method(method).String(), r.At(0, 1), want, 1e-13)
	}
}

func TestBadData(t *testing.T) {
	for want, x := range map[string]*mat.Dense{
		"column 2 is constant":   mat.NewDense(3, 2, []float64{1, 0.1, 2, 0.1, 3, 0.1}),
		"row 2, column 1 is NaN": mat.NewDense(2, 1, []float64{1, math.NaN()}),
		"two rows":               mat.NewDense(1, 2, nil),
	} {
		_, err := FromData(x, Pearson)
		testenv.WantError(t, err, want)
	}
}

func TestBadMatrices(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		want   string
		values []float64
	}{
		{"not symmetric", []float64{1, 0.51, 0, 1}},
		{"zero or missing diagonal", []float64{0, 0.5, 0.5, 0}},
		{"Fisher-z", []float64{inf, 0.5, 0.5, inf}},
		{"Fisher-z", []float64{18.7, 0.5, 0.5, 18.7}},
		{"Fisher-z", []float64{1, 1.2, 1.2, 1}},
		{"covariance", []float64{4, 0.5, 0.5, 9}},
		{"not finite", []float64{1, inf, inf, 1}},
		{"set it to 1", []float64{-1, 0.1, 0.1, -1}},
		{"indefinite", []float64{1, 0.9, 0, 0.9, 1, 0.9, 0, 0.9, 1}},
		{"indefinite", []float64{1, -0.5011, -0.5011, -0.5011, 1, -0.5011, -0.5011, -0.5011, 1}},
	} {
		n := int(math.Sqrt(float64(len(c.values))))
		_, err := FromMatrix(mat.NewDense(n, n, c.values))
		testenv.WantError(t, err, c.want)
	}
}

func TestRoundedMatricesAreAccepted(t *testing.T) {
	const n = 104
	r, _ := Correlation(noise(30, n, 1), Pearson) // singular, so rounding makes it indefinite
	want, _ := FromMatrix(r)
	for _, c := range []struct {
		format           string
		scale, tolerance float64
	}{{"%.2f", 1, 0.05}, {"%.4f", 1, 1e-3}, {"%.5g", 1, 1e-4}, {"%.6f", n, 1e-3}, {"%.4f", n, 0.05}, {"%.3e", n, 1e-3}} {
		got, err := FromMatrix(fill(n, n, func(i, j int) float64 {
			v, _ := strconv.ParseFloat(fmt.Sprintf(c.format, r.At(i, j)/c.scale), 64)
			return v
		}))
		testenv.OK(t, err)
		testenv.Near(t, c.format, got.Entropy(), want.Entropy(), c.tolerance)
	}
}

func TestRoundingDoesNotExcuseAThreshold(t *testing.T) {
	const n = 104
	r, _ := Correlation(noise(60, n, 1), Pearson)
	_, err := FromMatrix(fill(n, n, func(i, j int) float64 {
		if math.Abs(r.At(i, j)) < 0.05 {
			return 0
		}
		return math.Round(100*r.At(i, j)) / 100
	}))
	testenv.WantError(t, err, "thresholded")
}

func TestClosedFormsMatchTheEigensolver(t *testing.T) {
	same := func(closed Spectrum, err error) func(Spectrum, error) {
		testenv.OK(t, err)
		return func(solved Spectrum, err error) {
			testenv.OK(t, err)
			testenv.Near(t, "eigenvalues", floats.Distance(closed, solved, math.Inf(1)), 0, 1e-10)
			testenv.Near(t, "entropy", closed.Entropy(), solved.Entropy(), 1e-10)
		}
	}
	for n, guttman := range map[int]float64{3: 0.8486855577, 10: 1.4759701482, 100: 1.9444874317} {
		for _, within := range []float64{-1 / float64(n-1), 0, 0.3, 1} {
			for _, share := range []float64{-1, 0.4, 1} {
				between := share * (1 + float64(n-1)*within) / float64(n)
				r := fill(2*n, 2*n, func(i, j int) float64 {
					if i == j {
						return 1
					} else if i/n == j/n {
						return within
					}
					return between
				})
				same(TwoModules(n, within, between))(FromMatrix(r))
				same(Uniform(n, within))(FromMatrix(r.Slice(0, n, 0, n)))
			}
		}
		same(Guttman(n))(FromData(fill(n+1, n, func(i, j int) float64 { return float64(bit(i > j)) }), Pearson))
		s, _ := Guttman(n)
		testenv.Near(t, "Guttman", s.Entropy(), guttman, 1e-10)
	}
}

func TestDomains(t *testing.T) {
	second := func(_ any, err error) error { return err }
	testenv.WantError(t, second(Uniform(10, -0.12)), "-1/9")
	testenv.WantError(t, second(Uniform(10, math.NaN())), "-1/9")
	testenv.WantError(t, second(TwoModules(10, 0, -0.11)), "at most 0.1")
	testenv.WantError(t, second(Guttman(0)), "an item")
	x := mat.NewDense(2, 3, []float64{0, 0, 0, 5, 5, 5})
	testenv.WantError(t, second(GuttmanTable(x, []float64{1, 2, 3})), "holds 3")
	testenv.WantError(t, second(GuttmanTable(x, []float64{1, 1, 3})), "increasing")
}

func TestNullMatchesSurrogatesMadeInTime(t *testing.T) {
	for _, n := range []int{5, 31, 32} {
		x := noise(n, 8, 3)
		rng, fft := rand.New(rand.NewPCG(4, 4)), fourier.NewFFT(n)
		surrogate := mat.NewDense(n, 8, nil)
		for j := range 8 {
			coefficients := fft.Coefficients(nil, mat.Col(nil, j, x))
			randomizePhases(coefficients, n, rng)
			surrogate.SetCol(j, fft.Sequence(nil, coefficients))
			testenv.Near(t, "spread", stat.StdDev(mat.Col(nil, j, surrogate), nil)/float64(n), stat.StdDev(mat.Col(nil, j, x), nil), 1e-12)
		}
		for _, method := range []Method{Pearson, Spearman, Kendall} {
			want, _ := FromData(surrogate, method)
			got, err := Null(x, method, 1, rand.NewPCG(4, 4))
			testenv.OK(t, err)
			testenv.Near(t, method.String(), got, want.Entropy(), 1e-12)
		}
	}
}

// For white noise with N ≪ n, S ≈ ln N - (N-1)/2n; random phases double the chance
// correlation of identical columns, as their spectra peak together.
func TestNullRemovesCorrelation(t *testing.T) {
	z := noise(2000, 1, 5)
	null, err := Null(fill(2000, 10, func(i, _ int) float64 { return z.At(i, 0) }), Pearson, 20, rand.NewPCG(1, 1))
	testenv.OK(t, err)
	testenv.Near(t, "null", null, math.Log(10)-9.0/2000, 1e-3)
}

func BenchmarkKendall400x1200(b *testing.B) {
	x := noise(1200, 400, 1)
	for b.Loop() {
		_, _ = Correlation(x, Kendall)
	}
}

func BenchmarkNull104x150(b *testing.B) {
	x := noise(150, 104, 1)
	for b.Loop() {
		_, _ = Null(x, Pearson, 20, rand.NewPCG(1, 1))
	}
}
