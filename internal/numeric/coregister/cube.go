package coregister

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fcentropy/fcentropy/internal/numeric/volume"
)

// A cube's regressors are a trend along each axis, and then up to two predictors from the T1.
const (
	trends     = 3
	regressors = trends + 2
)

// A cube holds points of the T1's world, and what the T1 predicts there.
type cube struct {
	points volume.Points
	// design has a row for each point. Its columns are orthonormal with a mean of 0, or else all zeros.
	design [][regressors]float32
}

// newCube makes the regressors orthonormal over some voxels, by Gram and Schmidt's method.
func newCube(voxels []int, predictors []*volume.Volume) cube {
	// A column that varies by less than this share of its size, once the earlier columns are regressed out,
	// is only rounding error.
	const negligible = 1e-3
	grid := predictors[0].Grid
	c := cube{design: make([][regressors]float32, len(voxels))}
	columns := make([][]float64, trends+len(predictors))
	for _, index := range voxels {
		voxel := grid.Voxel(index)
		c.points = c.points.Append(grid.Affine.Apply(voxel))
		for axis, at := range voxel {
			columns[axis] = append(columns[axis], at)
		}
		for n, predictor := range predictors {
			columns[trends+n] = append(columns[trends+n], float64(predictor.Data[index]))
		}
	}

	constant := make([]float64, len(voxels))
	floats.AddConst(1/math.Sqrt(float64(len(voxels))), constant)
	basis := [][]float64{constant}
	for column, values := range columns {
		size := floats.Norm(values, 2)
		for _, earlier := range basis {
			floats.AddScaled(values, -floats.Dot(values, earlier), earlier)
		}
		rest := floats.Norm(values, 2)
		if rest <= negligible*size {
			continue
		}
		floats.Scale(1/rest, values)
		basis = append(basis, values)
		for n, value := range values {
			c.design[n][column] = float32(value)
		}
	}
	return c
}

// explained returns the share of the variance of values, one for each point, that the T1 explains
// once their trend is gone.
func (c cube) explained(values []float32) float64 {
	// If the trend leaves less than this share of the squares, the rest is only rounding error.
	const negligible = 1e-4
	// Taking one value from all keeps the sums small enough for float32.
	origin := values[0]
	var sum, squares, alongI, alongJ, alongK, first, second float32
	for n := range c.design {
		row := &c.design[n]
		value := values[n] - origin
		sum += value
		squares += value * value
		alongI += value * row[0]
		alongJ += value * row[1]
		alongK += value * row[2]
		first += value * row[trends]
		second += value * row[trends+1]
	}
	mean := sum / float32(len(c.design))
	variation := squares - sum*mean - alongI*alongI - alongJ*alongJ - alongK*alongK
	if variation <= negligible*squares {
		return 0
	}
	return float64((first*first + second*second) / variation)
}
