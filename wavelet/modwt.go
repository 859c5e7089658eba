package wavelet

import (
	"fmt"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Coefficients are the MODWT of a series. Together they have its energy.
type Coefficients struct {
	W [][]float64 // W[j-1] holds the wavelet coefficients of level j
	V []float64   // the scaling coefficients of the last level
}

// Transform returns the MODWT of x, taken as periodic, down to the given level.
// It returns an error if x is shorter than 2^levels.
func (w Wavelet) Transform(x []float64, levels int) (Coefficients, error) {
	if err := checkLength(len(x), levels); err != nil {
		return Coefficients{}, err
	}
	g, h := w.filters()
	c := Coefficients{V: x}
	for j := range levels {
		detail, smooth := make([]float64, len(x)), make([]float64, len(x))
		addFiltered(detail, c.V, h, 1<<j)
		addFiltered(smooth, c.V, g, 1<<j)
		c.W, c.V = append(c.W, detail), smooth
	}
	return c, nil
}

// Inverse returns the series whose MODWT is c. A nil W[j] or V counts as zeros.
// It panics if the others differ in length.
func (w Wavelet) Inverse(c Coefficients) []float64 {
	g, h := w.filters()
	v := c.V
	for j, detail := range slices.Backward(c.W) {
		finer := make([]float64, max(len(v), len(detail)))
		addFiltered(finer, v, g, -1<<j)
		addFiltered(finer, detail, h, -1<<j)
		v = finer
	}
	return v
}

// addFiltered adds Σ filter[l]·src[(t - l·stride) mod n] to each dst[t].
func addFiltered(dst, src, filter []float64, stride int) {
	n := len(src)
	if n == 0 {
		return
	}
	for l, c := range filter {
		shift := (l*stride%n + n) % n
		floats.AddScaled(dst[shift:], c, src[:n-shift])
		floats.AddScaled(dst[:shift], c, src[n-shift:])
	}
}

func checkLength(n, levels int) error {
	if levels < 1 || levels > maxLevel {
		return fmt.Errorf("wavelet level %d is not between 1 and %d", levels, maxLevel)
	}
	if bits.Len(uint(n)) <= levels {
		return fmt.Errorf("wavelet level %d needs %d time points, and there are %d", levels, 1<<levels, n)
	}
	return nil
}
