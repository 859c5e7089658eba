package entropy

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mat"
)

// Null returns the entropy that time series like the columns of x would have with
// no correlation: the mean over surrogates in which the Fourier phases of each
// column are randomised independently. Surrogates keep the length and the power
// spectra, which hold short or narrow-band series well under ln N.
//
// It returns an error when Correlation would, or if surrogates is under 1.
func Null(x mat.Matrix, method Method, surrogates int, src rand.Source) (float64, error) {
	if surrogates < 1 {
		return 0, fmt.Errorf("a null level needs at least one surrogate, not %d", surrogates)
	}
	z, err := columns(x)
	if err != nil {
		return 0, err
	}
	variables, n := z.Dims()
	Pearson.standardize(z)
	fft := fourier.NewFFT(n)
	spectra := make([][]complex128, variables)
	for j := range spectra {
		spectra[j] = fft.Coefficients(nil, z.RawRowView(j))
	}

	rng, mean := rand.New(src), 0.0
	for range surrogates {
		for _, coefficients := range spectra {
			randomizePhases(coefficients, n, rng)
		}
		var s Spectrum
		if method == Pearson {
			s, err = spectrumOf(fourierGram(z, spectra), variables)
		} else {
			for j, coefficients := range spectra {
				fft.Sequence(z.RawRowView(j), coefficients)
			}
			s, err = method.spectrum(z)
		}
		if err != nil {
			return 0, err
		}
		mean += s.Entropy() / float64(surrogates)
	}
	return mean, nil
}

// randomizePhases turns each Fourier coefficient of a real series of length n.
func randomizePhases(coefficients []complex128, n int, rng *rand.Rand) {
	for k := 1; k < len(coefficients); k++ {
		if 2*k == n { // The Nyquist term must stay real.
			coefficients[k] *= complex(float64(1-2*rng.IntN(2)), 0)
			continue
		}
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		coefficients[k] *= complex(cos, sin)
	}
}

// fourierGram returns a multiple of the smaller Gram matrix of the series with the
// given coefficients, using work for space. By Parseval's theorem that needs no
// inverse transform, which is slow for lengths with a large prime factor.
func fourierGram(work *mat.Dense, spectra [][]complex128) *mat.SymDense {
	_, n := work.Dims()
	for j, coefficients := range spectra {
		row := work.RawRowView(j)
		row[0] = 0
		for k := 1; 2*k < n; k++ {
			row[2*k-1], row[2*k] = real(coefficients[k]), imag(coefficients[k])
		}
		if n%2 == 0 { // The Nyquist term has no mirror image.
			row[n-1] = real(coefficients[n/2]) / math.Sqrt2
		}
	}
	return smallerGram(work)
}
