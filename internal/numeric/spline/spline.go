// Package spline interpolates a volume with cubic B-splines (Unser 1999, "Splines: a perfect fit for signal and
// image processing", IEEE Signal Processing Magazine 16(6)).
//
// The value at a position is a weighted sum of the 4×4×4 coefficients around it. [Spline.Interpolate] finds the
// coefficients whose sum passes through every voxel. That blurs far less between the voxels than linear
// interpolation, which would smooth a run most where the head moved most.
//
// Positions are in voxels, (i, j, k) from 0. The volume is mirrored about its outermost voxels, as in ITK and in
// SciPy's mode "mirror". A position more than half a voxel outside the volume takes the value
// of the nearest position within that margin.
package spline

import (
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// margin is the number of mirrored coefficients on each side, which spares sampling any test for an edge.
const margin = 2

// A Spline is a smooth function of position, made from one volume at a time.
// Several goroutines may sample it at once.
type Spline struct {
	dims [3]int
	// row and plane are the steps through coefficients for one voxel along j and along k.
	row, plane   int
	coefficients []float32
}

// New returns a spline for volumes of the given dimensions. It is zero everywhere until it is given a volume.
func New(dims [3]int) *Spline {
	row := dims[0] + 2*margin
	plane := row * (dims[1] + 2*margin)
	return &Spline{
		dims:         dims,
		row:          row,
		plane:        plane,
		coefficients: make([]float32, plane*(dims[2]+2*margin)),
	}
}

// Interpolate makes the spline pass through the voxels of a volume, which must be finite.
// It panics if there are too few voxels.
func (s *Spline) Interpolate(voxels []float32) {
	s.filter(voxels, deconvolve)
}

// Approximate makes the spline a blurred copy of a volume, much as a Gaussian with a σ of 0.9 voxel would.
// Unlike an interpolating spline, it has nearly the same blur and noise at a voxel as between voxels,
// so a fit is not drawn towards shifts of whole or half voxels.
func (s *Spline) Approximate(voxels []float32) {
	s.filter(voxels, blur)
}

// Sample sets dst[n] to the value at the position to which toVoxels takes point n.
// It panics if dst is shorter than the list of points.
func (s *Spline) Sample(dst []float32, points volume.Points, toVoxels nifti.Affine) {
	active.sample(dst[:len(points[0])], points, s.coefficients, s.newLookup(toVoxels))
}

// Resample fills a volume of the spline's dimensions. Its voxel (i, j, k) gets the value at toVoxels.Apply(i, j, k).
func (s *Spline) Resample(dst []float32, toVoxels nifti.Affine) {
	row := volume.NewPoints(s.dims[0])
	for i := range row[0] {
		row[0][i] = float32(i)
	}
	for k := range s.dims[2] {
		for j := range s.dims[1] {
			toRow := toVoxels
			for axis, start := range toVoxels.Apply([3]float64{0, float64(j), float64(k)}) {
				toRow[axis][3] = start
			}
			s.Sample(dst[s.dims[0]*(j+s.dims[1]*k):], row, toRow)
		}
	}
}

// A lookup says where among the coefficients a point falls. The assembly reads its fields.
type lookup struct {
	// affine takes a point to a position whose whole part is the first of its four coefficients along each axis.
	affine          [3][4]float32
	lowest, highest [3]float32
	row, plane      int
}

func (s *Spline) newLookup(toVoxels nifti.Affine) lookup {
	const offset = margin - 1
	l := lookup{row: s.row, plane: s.plane}
	for axis := range toVoxels {
		row := &toVoxels[axis]
		l.affine[axis] = [4]float32{float32(row[0]), float32(row[1]), float32(row[2]), float32(row[3] + offset)}
		l.lowest[axis] = offset - 0.5
		l.highest[axis] = offset + float32(s.dims[axis]) - 0.5
	}
	return l
}
