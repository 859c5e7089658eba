package entropy

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// FromMatrix returns the spectrum of a correlation matrix R, or of a density
// matrix R/N or a block of one. It returns an error when AsCorrelation would.
//
// A matrix that was printed with few digits can have small negative eigenvalues.
// They are set to zero, and the rest are scaled to sum to 1.
func FromMatrix(m mat.Matrix) (Spectrum, error) {
	_, values, err := checkMatrix(m)
	if err != nil {
		return nil, err
	}
	return newSpectrum(values, len(values)), nil
}

// AsCorrelation returns R, given R or a fraction of it such as R/N. The error
// names the likely cause if m is neither: if it is not symmetric, has the wrong
// diagonal, or is more indefinite than the rounding of its digits can explain.
func AsCorrelation(m mat.Matrix) (*mat.SymDense, error) {
	r, _, err := checkMatrix(m)
	return r, err
}

const fisherAdvice = "it looks Fisher-z transformed; apply tanh and set the diagonal to 1"

// float32Error allows for a matrix that was computed in single precision.
const float32Error = 1e-6

func checkMatrix(m mat.Matrix) (r *mat.SymDense, values []float64, err error) {
	n, cols := m.Dims()
	if n != cols || n == 0 {
		return nil, nil, fmt.Errorf("the matrix is %d×%d, and a correlation matrix is square", n, cols)
	}
	diagonal := m.At(0, 0)
	step := lastDigit(m) // on the scale of m
	if err := checkDiagonal(m, step); err != nil {
		return nil, nil, err
	}
	step = max(step/diagonal, float32Error)

	r = mat.NewSymDense(n, nil)
	for i := range n {
		r.SetSym(i, i, 1)
		for j := i + 1; j < n; j++ {
			upper, lower := m.At(i, j)/diagonal, m.At(j, i)/diagonal
			switch {
			case notFinite(upper) || notFinite(lower):
				return nil, nil, fmt.Errorf("the entry for %d and %d is missing or not finite; the whole matrix is needed", i+1, j+1)
			case math.Abs(upper-lower) > 1.5*step:
				return nil, nil, fmt.Errorf("the matrix is not symmetric: entry (%d, %d) is %g and (%d, %d) is %g; save both triangles",
					i+1, j+1, m.At(i, j), j+1, i+1, m.At(j, i))
			case math.Abs(upper) > 1+step:
				return nil, nil, fmt.Errorf("entry (%d, %d) is %g, which is no correlation: %s", i+1, j+1, m.At(i, j), fisherAdvice)
			}
			r.SetSym(i, j, (upper+lower)/2)
		}
	}
	if values, err = eigenvalues(r); err != nil {
		return nil, nil, err
	}
	// Errors of half a step can move an eigenvalue by n/2 steps if they all agree, as those
	// of float32 may. Those of printing are independent, and move it by about 0.6√n.
	if size := float64(n); values[0] < -max(size/2*float32Error, min(size/2, 1.5*math.Sqrt(size))*step) {
		return nil, nil, fmt.Errorf("the matrix is indefinite (an eigenvalue of R is %.3g), more than rounding explains; "+
			"it may be thresholded, Fisher-z transformed or made from incomplete pairs, so use the plain correlations in full precision, or the series", values[0])
	}
	return r, values, nil
}

func checkDiagonal(m mat.Matrix, step float64) error {
	n, _ := m.Dims()
	first := m.At(0, 0)
	for i := range n {
		switch d := m.At(i, i); {
		case math.IsInf(d, 0):
			return errors.New("the diagonal is infinite: " + fisherAdvice)
		case d == 0 || math.IsNaN(d):
			return errors.New("the matrix has a zero or missing diagonal; set it to 1, and if the values are Fisher-z transformed, apply tanh")
		case math.Abs(d-first) > max(1.5*step, 1e-5*first):
			return errors.New("the diagonal varies, as that of a covariance matrix does; divide by the standard deviations, or if it is Fisher-z transformed, apply tanh")
		}
	}
	switch {
	case first < 0:
		return fmt.Errorf("the diagonal is %g; set it to 1", first)
	case first > 1+1e-5:
		return fmt.Errorf("the diagonal is %g: %s", first, fisherAdvice)
	}
	return nil
}

// lastDigit returns the place value of the last digit with which the entries of m
// seem to have been printed, whether to fixed decimals or to significant digits.
// Rounder numbers than hundredths of the diagonal are taken as exact.
func lastDigit(m mat.Matrix) float64 {
	n, _ := m.Dims()
	digits, largest := 0, 0.0
	for i := range n {
		for j := i + 1; j < n && digits < 9; j++ {
			if v := math.Abs(m.At(i, j)); v > 0 && !notFinite(v) {
				mantissa, _, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
				digits, largest = max(digits, len(strings.Replace(mantissa, ".", "", 1))), max(largest, v)
			}
		}
	}
	// The cap keeps a stray perfect correlation from counting as a decade more.
	largest = min(largest, 0.999*math.Abs(m.At(0, 0)))
	step := math.Pow(10, math.Floor(math.Log10(largest))-float64(digits-1))
	return min(step, math.Abs(m.At(0, 0))/90)
}
