// Package smooth blurs volumes with a Gaussian, as scipy.ndimage does by default.
package smooth

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fcentropy/fcentropy/nifti"
)

// A Smoother holds one smoothed volume, and the space to make the next.
type Smoother struct {
	dims          [3]int
	kernels       [3][]float64
	values, spare []float64
	paddedRow     []float64
}

// New returns a Smoother for a full width at half maximum in millimetres.
func New(grid nifti.Grid, fwhm float64) *Smoother {
	s := &Smoother{dims: grid.Dims, values: make([]float64, grid.Len()), spare: make([]float64, grid.Len())}
	for axis, mm := range grid.Spacing() {
		// The floor on the spacing keeps a damaged header from making a huge kernel.
		s.kernels[axis] = kernel(fwhm / math.Sqrt(8*math.Ln2) / max(mm, 0.01))
	}
	s.paddedRow = make([]float64, s.dims[0]+len(s.kernels[0])-1)
	return s
}

func kernel(sigma float64) []float64 {
	radius := int(4*sigma + 0.5)
	weights, sum := make([]float64, 2*radius+1), 0.0
	for i := range weights {
		z := float64(i-radius) / sigma
		weights[i] = math.Exp(-z * z / 2)
		sum += weights[i]
	}
	floats.Scale(1/sum, weights)
	return weights
}

// Load smooths a volume, taking values that are not finite as 0.
func (s *Smoother) Load(v *nifti.Volume) {
	v.Values(s.values, 0)
	for i, value := range s.values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			s.values[i] = 0
		}
	}
	nx, ny, nz := s.dims[0], s.dims[1], s.dims[2]
	s.alongRows()
	blur(s.spare, s.values, s.kernels[1], ny, nx)
	blur(s.values, s.spare, s.kernels[2], nz, nx*ny)
}

// Gather sets dst[i] to the smoothed value of voxels[i].
func (s *Smoother) Gather(dst []float64, voxels []int32) {
	for i, voxel := range voxels {
		dst[i] = s.values[voxel]
	}
}

// Sum returns the sum of the smoothed values of voxels.
func (s *Smoother) Sum(voxels []int32) (total float64) {
	for _, voxel := range voxels {
		total += s.values[voxel]
	}
	return total
}

// alongRows blurs the first axis, in place.
func (s *Smoother) alongRows() {
	n, radius := s.dims[0], len(s.kernels[0])/2
	for start := 0; start < len(s.values); start += n {
		row := s.values[start : start+n]
		copy(s.paddedRow[radius:], row)
		for i := range radius {
			s.paddedRow[i], s.paddedRow[radius+n+i] = row[reflect(i-radius, n)], row[reflect(n+i, n)]
		}
		clear(row)
		for k, weight := range s.kernels[0] {
			floats.AddScaled(row, weight, s.paddedRow[k:k+n])
		}
	}
}

// blur convolves along an axis of n steps, each of stride values.
func blur(dst, src, kernel []float64, n, stride int) {
	for block := 0; block < len(src); block += n * stride {
		for i := range n {
			out := dst[block+i*stride:][:stride]
			clear(out)
			for k, weight := range kernel {
				floats.AddScaled(out, weight, src[block+reflect(i+k-len(kernel)/2, n)*stride:][:stride])
			}
		}
	}
}

// reflect maps i into [0, n) as in c b a | a b c | c b a.
func reflect(i, n int) int {
	if i >= 0 && i < n {
		return i
	}
	i = (i%(2*n) + 2*n) % (2 * n)
	return min(i, 2*n-1-i)
}
