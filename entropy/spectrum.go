package entropy

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A Spectrum holds the N eigenvalues of ρ = R/N, largest first.
type Spectrum []float64

// Entropy returns S = -Σ λ ln λ in nats, with 0 ln 0 = 0.
func (s Spectrum) Entropy() float64 {
	// Rounding must not carry S past its bounds.
	return max(0, min(stat.Entropy(s), math.Log(float64(len(s)))))
}

// Normalized returns S / ln N, which lies from 0 to 1, or 0 if N is 1.
func (s Spectrum) Normalized() float64 {
	if len(s) < 2 {
		return 0
	}
	return s.Entropy() / math.Log(float64(len(s)))
}

// FromData returns the spectrum of the correlation matrix of the columns of x.
// It returns an error when Correlation would.
func FromData(x mat.Matrix, method Method) (Spectrum, error) {
	z, err := columns(x)
	if err != nil {
		return nil, err
	}
	return method.spectrum(z)
}

// spectrum takes variables in rows, and overwrites them.
func (m Method) spectrum(z *mat.Dense) (Spectrum, error) {
	variables, _ := z.Dims()
	if m == Kendall {
		return spectrumOf(kendall(z), variables)
	}
	m.standardize(z)
	return spectrumOf(smallerGram(z), variables)
}

// smallerGram returns ZZᵀ or ZᵀZ, which have the same non-zero eigenvalues.
func smallerGram(z *mat.Dense) *mat.SymDense {
	if rows, cols := z.Dims(); rows > cols {
		z = mat.DenseCopyOf(z.T())
	}
	var gram mat.SymDense
	gram.SymOuterK(1, z)
	return &gram
}

func spectrumOf(m mat.Symmetric, n int) (Spectrum, error) {
	values, err := eigenvalues(m)
	if err != nil {
		return nil, err
	}
	return newSpectrum(values, n), nil
}

// eigenvalues returns those of m, smallest first.
func eigenvalues(m mat.Symmetric) ([]float64, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(m, false) {
		return nil, errors.New("the eigenvalues did not converge")
	}
	return eigen.RawValues(), nil
}

// newSpectrum pads values with zeros to length n, clamps those that rounding left
// under zero, and scales them to sum to 1.
func newSpectrum(values []float64, n int) Spectrum {
	s := make(Spectrum, n)
	sum := 0.0
	for i, v := range values {
		s[i] = max(v, 0)
		sum += s[i]
	}
	for i := range s {
		s[i] /= sum
	}
	slices.Sort(s)
	slices.Reverse(s)
	return s
}
