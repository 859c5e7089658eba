package wavelet

import (
	"encoding/json"
	"fmt"
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Seeded(m) }

// The reference values are from modwt and mra of R's waveslim 1.8.4.
func TestAgreesWithWaveslim(t *testing.T) {
	var cases []struct {
		Wavelet, Boundary        string
		Levels                   int
		X                        []float64
		Components, Coefficients map[string][]float64
	}
	testenv.OK(t, json.Unmarshal([]byte(testenv.Read(t, "testdata/waveslim.json")), &cases))
	for _, c := range cases {
		w, err := Parse(c.Wavelet)
		testenv.OK(t, err)
		details, smooth, err := w.Multiresolution(c.X, c.Levels, map[string]Boundary{"periodic": Periodic}[c.Boundary])
		testenv.OK(t, err)
		coefficients, err := w.Transform(c.X, c.Levels)
		testenv.OK(t, err)
		got := map[string][]float64{fmt.Sprint("S", c.Levels): smooth, fmt.Sprint("V", c.Levels): coefficients.V}
		for j := range details {
			got[fmt.Sprint("D", j+1)], got[fmt.Sprint("W", j+1)] = details[j], coefficients.W[j]
		}
		for _, reference := range []map[string][]float64{c.Components, c.Coefficients} {
			for name, want := range reference {
				testenv.Near(t, c.Wavelet+" "+c.Boundary+" "+name, floats.Distance(got[name], want, math.Inf(1)), 0, 1e-9)
			}
		}
	}
}

func TestComponentsSumAndEnergyIsKept(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Float64Range(-100, 100), 2, 200).Draw(t, "x")
		w := Wavelet(rapid.IntRange(0, len(wavelets)-1).Draw(t, "wavelet"))
		levels := rapid.IntRange(1, bits.Len(uint(len(x)))-1).Draw(t, "levels")
		details, sum, err := w.Multiresolution(x, levels, Boundary(rapid.IntRange(0, 1).Draw(t, "boundary")))
		if err != nil {
			t.Fatal(err)
		}
		c, _ := w.Transform(x, levels)
		energy := floats.Dot(c.V, c.V)
		for j := range details {
			floats.Add(sum, details[j])
			energy += floats.Dot(c.W[j], c.W[j])
		}
		if !floats.EqualApprox(sum, x, 1e-8) || !floats.EqualApprox(w.Inverse(c), x, 1e-8) {
			t.Errorf("components sum to %v, inverse is %v", sum, w.Inverse(c))
		}
		if want := floats.Dot(x, x); math.Abs(energy-want) > 1e-10*(1+want) {
			t.Errorf("energy %v, want %v", energy, want)
		}
	})
}

// Daubechies' closed form for the squared gain depends on the length alone.
func TestFiltersHaveDaubechiesGain(t *testing.T) {
	for w := range Wavelet(len(wavelets)) {
		g, _ := w.filters()
		for _, f := range []float64{0.03, 0.2, 0.31, 0.45} {
			sin, cos := math.Sincos(math.Pi * f)
			sum, term := 0.0, 1.0
			for l := range len(g) / 2 {
				sum += term
				term *= sin * sin * float64(len(g)/2+l) / float64(l+1)
			}
			testenv.Near(t, w.String(), squaredGain(g, f), math.Pow(cos, float64(len(g)))*sum, 1e-11)
		}
	}
}

func TestGainIsWhatASinusoidKeeps(t *testing.T) {
	filter := Filter{LA8, Periodic, []Component{{Level: 3}, {4, true}}}
	for _, cycles := range []float64{0, 2, 7, 13, 40} {
		x := make([]float64, 150)
		for i := range x {
			x[i] = math.Cos(2*math.Pi*cycles*float64(i)/150 + 1)
		}
		got, err := filter.Apply(x)
		testenv.OK(t, err)
		floats.Scale(filter.Gain(cycles/150), x)
		testenv.Near(t, "difference", floats.Distance(got, x, 2), 0, 1e-10)
	}
}

func TestForBand(t *testing.T) {
	for dt, want := range map[float64]string{1.7: "[D3 D4 D5]", 2: "[D2 D3 D4 D5]", 0.8: "[D4 D5 D6]"} {
		if got, err := ForBand(0.01, 0.1, dt); err != nil || fmt.Sprint(got) != want {
			t.Errorf("at %g s: %v, %v; want %s", dt, got, err, want)
		}
	}
	_, err := ForBand(0.3, 0.4, 2)
	testenv.WantError(t, err, "widen")
}

func TestBadFilters(t *testing.T) {
	for want, keep := range map[string][]Component{
		"needs 32 time points, and there are 31": {{Level: 5}},
		"S3 already holds D4":                    {{Level: 4}, {3, true}},
		"no component":                           nil,
		"level 0":                                {{Level: 2}, {}},
	} {
		_, err := Filter{Keep: keep}.Apply(make([]float64, 31))
		testenv.WantError(t, err, want)
	}
}
