package wavelet

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Boundary says how a series continues past its ends.
type Boundary int

const (
	// Reflection appends the reversed series, and keeps the first half of the result.
	Reflection Boundary = iota
	// Periodic joins the end of the series to its start.
	Periodic
)

func (b Boundary) String() string { return [...]string{"reflection", "periodic"}[b] }

// A Filter keeps some multiresolution components of a series. It is linear and
// has zero phase.
type Filter struct {
	Wavelet  Wavelet
	Boundary Boundary
	Keep     []Component
}

// Levels returns the deepest level that f needs. It returns an error if f keeps
// nothing, or components that overlap.
func (f Filter) Levels() (int, error) {
	if len(f.Keep) == 0 {
		return 0, errors.New("the filter keeps no component")
	}
	levels := 0
	for i, c := range f.Keep {
		if c.Level < 1 || c.Level > maxLevel {
			return 0, checkLength(0, c.Level)
		}
		for j, other := range f.Keep {
			if i != j && (c == other || c.Smooth && other.Level > c.Level) {
				return 0, fmt.Errorf("%v already holds %v; keep only one of them", c, other)
			}
		}
		levels = max(levels, c.Level)
	}
	return levels, nil
}

// Apply returns the sum of the kept components of x. It returns an error if
// Levels does, or if x is shorter than 2^levels.
func (f Filter) Apply(x []float64) ([]float64, error) {
	levels, err := f.Levels()
	if err != nil {
		return nil, err
	}
	n := len(x)
	if err := checkLength(n, levels); err != nil {
		return nil, err
	}
	if f.Boundary == Reflection {
		x = slices.Concat(x, x)
		slices.Reverse(x[n:])
	}
	all, err := f.Wavelet.Transform(x, levels)
	if err != nil {
		return nil, err
	}
	kept := Coefficients{W: make([][]float64, levels)}
	for _, c := range f.Keep {
		if c.Smooth {
			kept.V = all.V
		} else {
			kept.W[c.Level-1] = all.W[c.Level-1]
		}
	}
	return f.Wavelet.Inverse(kept)[:n], nil
}

// Gain returns the factor by which f scales the amplitude of a sinusoid of the
// given frequency, in cycles per sample. A component passes through its wavelet
// filter twice, so this is the sum of what Percival and Walden call squared gains.
func (f Filter) Gain(frequency float64) (gain float64) {
	g, h := f.Wavelet.filters()
	for _, c := range f.Keep {
		product := 1.0
		for j := 1; j <= c.Level; j++ {
			filter := g
			if j == c.Level && !c.Smooth {
				filter = h
			}
			product *= squaredGain(filter, math.Ldexp(frequency, j-1))
		}
		gain += product
	}
	return gain
}

// Multiresolution returns the details D1 to DJ and the smooth SJ of x, which sum
// to x. It returns an error if x is shorter than 2^levels.
func (w Wavelet) Multiresolution(x []float64, levels int, b Boundary) (details [][]float64, smooth []float64, err error) {
	if smooth, err = (Filter{w, b, []Component{{levels, true}}}).Apply(x); err != nil {
		return nil, nil, err
	}
	details = make([][]float64, levels)
	for j := range details {
		if details[j], err = (Filter{w, b, []Component{{Level: j + 1}}}).Apply(x); err != nil {
			return nil, nil, err
		}
	}
	return details, smooth, nil
}
