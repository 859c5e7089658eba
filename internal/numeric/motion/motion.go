// Package motion finds how the head has moved between a reference and each volume of a run (realignment).
//
// It seeks the rigid transform T with the least sum of squared differences (Friston et al. 1995, Human Brain
// Mapping 3(3)),
//
//	Σ (volume(T x) − gain(x) reference(x))²,
//
// over the points x of a mask where the reference changes most steeply. Each small cube of the brain has a gain of
// its own. With a single gain, a region whose signal rises pulls the fit towards itself (Freire and Mangin 2001,
// NeuroImage 14(3)), and regressing the false motion then takes out true signal. Both images are blurred a little. The
// steps are Gauss-Newton's, in the inverse compositional form of Baker and Matthews (2004, International Journal of
// Computer Vision 56(3)), which needs only the reference's gradient, found once.
//
// T takes points of the reference to points of the volume, in mm right, anterior and superior. Each volume starts from
// no motion, so its result depends on no other volume.
package motion

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fcentropy/fcentropy/internal/numeric/rigid"
	"github.com/fcentropy/fcentropy/internal/numeric/spline"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

// mostSteps bounds each stage of a fit. A volume that has moved by a few millimetres needs about three steps.
const mostSteps = 40

// A stage is a series of steps. Lengths are in millimetres.
type stage struct {
	// cubeSide is the side of the cubes that share a gain.
	cubeSide float64
	// A step with a framewise displacement under smallStep is the last.
	smallStep float64
}

// The first stage has one gain for the whole head, since the gains of small cubes would absorb a large move.
var stages = [...]stage{
	{cubeSide: math.Inf(1), smallStep: 1},
	{cubeSide: 12, smallStep: 0.01},
}

// ErrFeatureless means that a reference has too little detail to show motion in every direction.
var ErrFeatureless = errors.New("the image has too little detail to follow the head's motion")

// An Estimator follows the head from one reference. Several goroutines may use it at once.
type Estimator struct {
	grid     nifti.Grid
	toVoxels nifti.Affine
	// points are in the world. Steps turn about their centre.
	points volume.Points
	centre [3]float64
	// values holds the blurred reference at each point, and depths how far inside the reference each is.
	values, depths []float32
	solvers        [len(stages)]*solver
}

// NewEstimator prepares to align volumes to a reference, by the voxels of a mask on the same grid.
func NewEstimator(reference *volume.Volume, within *volume.Mask) (*Estimator, error) {
	e := &Estimator{grid: reference.Grid, toVoxels: volume.ToVoxels(reference.Grid)}
	blurred := spline.New(e.grid.Dims)
	blurred.Approximate(reference.Data)
	e.points = steepest(blurred, e.grid, innerPoints(within))
	count := len(e.points[0])
	if count < parameters {
		return nil, ErrFeatureless
	}
	e.values = make([]float32, count)
	blurred.Sample(e.values, e.points, e.toVoxels)
	for n := range count {
		point := e.points.Position(n)
		e.depths = append(e.depths, float32(depthOf(e.toVoxels.Apply(point), e.grid.Dims)))
		for axis, mm := range point {
			e.centre[axis] += mm / float64(count)
		}
	}

	effects := effectsAt(gradientAt(blurred, e.grid, e.points), e.points, e.centre)
	for n, s := range stages {
		var err error
		e.solvers[n], err = newSolver(effects, e.values, inCubes(e.points, s.cubeSide))
		if err != nil {
			return nil, err
		}
	}
	return e, nil
}

// Estimate returns the transform from points of the reference to points of a volume on the same grid, whose voxels
// must be finite. The likeness is the correlation of the two once aligned. It is near 1 for a volume of the same
// run, and 0 if the fit broke down, in which case the transform moves nothing.
func (e *Estimator) Estimate(voxels []float32) (toVolume nifti.Affine, likeness float64) {
	blurred := spline.New(e.grid.Dims)
	blurred.Approximate(voxels)
	values := make([]float32, len(e.values))
	weights := make([]float32, len(e.values))
	toVolume = volume.Identity()
	for n, s := range stages {
		for range mostSteps {
			blurred.Sample(values, e.points, e.toVoxels.Mul(toVolume))
			e.weigh(weights, toVolume)
			move := e.solvers[n].solve(values, e.values, weights)
			back, isFinite := move.About(e.centre).Inverse()
			if !isFinite {
				return volume.Identity(), 0
			}
			toVolume = toVolume.Mul(back)
			if rigid.Displacement(rigid.Move{}, move) < s.smallStep {
				break
			}
		}
	}
	likeness = stat.Correlation(widen(values), widen(e.values), widen(weights))
	if math.IsNaN(likeness) {
		return volume.Identity(), 0
	}
	return toVolume, likeness
}

// weigh sets a weight for each point, by how far inside a volume a transform puts it. The weight falls smoothly
// over one voxel, so that the estimate does not jump as a slice leaves.
func (e *Estimator) weigh(weights []float32, toVolume nifti.Affine) {
	spacing := e.grid.Spacing()
	furthest := e.grid.Displacement(toVolume.Mul(e.grid.Affine)) / slices.Min(spacing[:])
	safeDepth := float32(1 + furthest)
	toVoxels := e.toVoxels.Mul(toVolume)
	for n, depth := range e.depths {
		weights[n] = 1
		if depth < safeDepth {
			moved := depthOf(toVoxels.Apply(e.points.Position(n)), e.grid.Dims)
			weights[n] = float32(min(max(moved, 0), 1))
		}
	}
}

func widen(values []float32) []float64 {
	wide := make([]float64, len(values))
	for n, value := range values {
		wide[n] = float64(value)
	}
	return wide
}
