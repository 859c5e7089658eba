package affine

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/mat"

	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// The head's values at a level's points are regressed on 14 terms: the change of the template's values with each of
// the 12 entries of an affine map, row by row, then the template's values, and then a constant.
const (
	columns    = 4 // of an affine map
	parameters = 3 * columns
	valueTerm  = parameters
	terms      = parameters + 2
)

// A level is the template at one spacing.
type level struct {
	// centre is the mean of the region in the template's world, and points are its voxels' offsets from there, in mm.
	centre [3]float64
	points volume.Points
	// values holds the standardised template at the points, centred and scaled to a norm of 1.
	// length is their norm before the scaling.
	values []float32
	length float64
	// estimators give the regression's coefficient of each parameter, as a dot product with the head's values.
	estimators [parameters][]float32
}

var errFeatureless = errors.New("its brain is too small or too even to fit a head to")

// newLevel builds a level from the voxels of a standardised template where the volume inside is over 0.5.
func newLevel(template, inside *volume.Volume) (*level, error) {
	region := inside.Regrid(template.Grid, 1).Above(0.5)
	l := &level{values: template.Within(region)}
	if len(l.values) <= terms {
		return nil, errFeatureless
	}
	l.setPoints(region)

	design := l.design(template, region)
	var normal, inverse, estimators mat.Dense
	normal.Mul(design, design.T())
	if err := inverse.Inverse(&normal); err != nil {
		return nil, errFeatureless
	}
	estimators.Mul(&inverse, design)
	for term := range l.estimators {
		l.estimators[term] = make([]float32, len(l.values))
		for i, weight := range estimators.RawRowView(term) {
			l.estimators[term][i] = float32(weight)
		}
	}

	mean, length := moments(l.values)
	l.length = length
	for i, value := range l.values {
		l.values[i] = float32((float64(value) - mean) / length)
	}
	return l, nil
}

func (l *level) setPoints(region *volume.Mask) {
	for index, isIn := range region.Data {
		if !isIn {
			continue
		}
		l.points = l.points.Append(region.Grid.Affine.Apply(region.Grid.Voxel(index)))
	}
	for axis, list := range l.points {
		l.centre[axis], _ = moments(list)
		for i := range list {
			list[i] -= float32(l.centre[axis])
		}
	}
}

// design returns the terms of the regression, with a row for each term and a column for each point.
func (l *level) design(template *volume.Volume, region *volume.Mask) *mat.Dense {
	var slopes [3][]float32
	for axis, slope := range template.Gradient() {
		slopes[axis] = slope.Within(region)
	}
	toVoxels := volume.ToVoxels(template.Grid)
	design := mat.NewDense(terms, len(l.values), nil)
	for i, value := range l.values {
		point := [columns]float32{l.points[0][i], l.points[1][i], l.points[2][i], 1}
		for row := range toVoxels {
			perMM := 0.0
			for axis, slope := range slopes {
				perMM += float64(slope[i]) * toVoxels[axis][row]
			}
			for column, coordinate := range point {
				design.Set(row*columns+column, i, perMM*float64(coordinate))
			}
		}
		design.Set(valueTerm, i, float64(value))
		design.Set(valueTerm+1, i, 1)
	}
	return design
}

// place sets dst to the positions in a grid of the level's points, under a map from their offsets to the grid's world.
func (l *level) place(dst volume.Points, toWorld nifti.Affine, grid nifti.Grid) {
	x := l.points[0]
	y, z := l.points[1][:len(x)], l.points[2][:len(x)]
	for axis, row := range volume.ToVoxels(grid).Mul(toWorld) {
		perX, perY, perZ, offset := float32(row[0]), float32(row[1]), float32(row[2]), float32(row[3])
		list := dst[axis][:len(x)]
		for i := range list {
			list[i] = perX*x[i] + perY*y[i] + perZ*z[i] + offset
		}
	}
}

// fromCentre returns the map from offsets to the template's world, and toCentre is its inverse.
func (l *level) fromCentre() nifti.Affine { return volume.Translation(l.centre) }

func (l *level) toCentre() nifti.Affine {
	return volume.Translation([3]float64{-l.centre[0], -l.centre[1], -l.centre[2]})
}

// moments returns the mean of values, and the root of the sum of their squared distances from it.
func moments(values []float32) (mean, length float64) {
	var sum, squares float64
	for _, value := range values {
		sum += float64(value)
		squares += float64(value) * float64(value)
	}
	mean = sum / float64(len(values))
	return mean, math.Sqrt(max(squares-sum*mean, 0))
}

func dot(a, b []float32) float64 {
	return float64(blas32.Implementation().Sdot(len(a), a, 1, b, 1))
}
