package preprocess

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fcentropy/fcentropy/internal/numeric/coregister"
	"github.com/fcentropy/fcentropy/internal/numeric/motion"
	"github.com/fcentropy/fcentropy/internal/numeric/spline"
	"github.com/fcentropy/fcentropy/internal/numeric/stats"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
)

const (
	// openingVolumes is how many volumes at the start of a run are searched for dummy scans.
	openingVolumes = 40
	// referenceVolumes is how many steady volumes are averaged, which cuts the noise to a quarter.
	referenceVolumes = 16
)

// A glimpse is the mean of one volume that is not blank.
type glimpse struct {
	t    int
	mean float64
}

// makeReference returns the mean of the first steady volumes, realigned, and the number of dummy scans before them.
func (r *rawRun) makeReference(ctx context.Context) (reference *volume.Volume, dummies int, err error) {
	opening, err := r.glimpseOpening(ctx)
	if err != nil {
		return nil, 0, err
	}
	unsteady := countUnsteady(opening)
	if unsteady > 0 {
		dummies = opening[unsteady-1].t + 1
	}
	steady := opening[unsteady:]
	steady = steady[:min(len(steady), referenceVolumes)]

	// The volume of middling brightness is the least likely to be spoilt.
	byMean := slices.SortedStableFunc(slices.Values(steady), func(a, b glimpse) int {
		return cmp.Compare(a.mean, b.mean)
	})
	anchor, err := r.readOne(ctx, byMean[len(byMean)/2].t)
	if err != nil {
		return nil, 0, err
	}
	if err := r.checkSign(anchor); err != nil {
		return nil, 0, err
	}
	reference, err = r.alignedMean(ctx, anchor, steady[0].t, steady[len(steady)-1].t+1)
	return reference, dummies, err
}

// glimpseOpening returns the means of the run's first volumes that are not blank.
func (r *rawRun) glimpseOpening(ctx context.Context) (opening []glimpse, err error) {
	stream, err := r.open(1, nil)
	if err != nil {
		return nil, err
	}
	defer stream.close()
	for t := 0; t < r.Volumes && len(opening) < openingVolumes; t++ {
		if err := stream.readTo(ctx, t+1); err != nil {
			return nil, err
		}
		raw := stream.at(t)
		if raw.isBlank() {
			continue
		}
		total := 0.0
		for _, value := range raw.voxels {
			total += float64(value)
		}
		opening = append(opening, glimpse{t: t, mean: total / float64(len(raw.voxels))})
	}
	if len(opening) < minRunVolumes {
		return nil, fmt.Errorf("%s is blank in %d of its %d volumes; convert it from DICOM again, or leave it out",
			r.path, r.Volumes-len(opening), r.Volumes)
	}
	return opening, nil
}

// countUnsteady returns how many volumes in a row, from the first, stand out in brightness. A volume stands out if its
// modified z-score, from the median and the median absolute deviation, is over 3.5.
// Fewer than half of the volumes can do so.
func countUnsteady(opening []glimpse) int {
	const (
		outlying     = 3.5
		sigmasPerMAD = 1.4826
		// The brain's own signal changes the brightness by up to this share, so a smaller change marks no dummy scan.
		leastShare = 0.005
	)
	var means, deviations []float64
	for _, g := range opening {
		means = append(means, g.mean)
	}
	usual := stats.Median(means)
	for _, mean := range means {
		deviations = append(deviations, math.Abs(mean-usual))
	}
	limit := max(outlying*sigmasPerMAD*stats.Median(deviations), leastShare*math.Abs(usual))
	return slices.IndexFunc(deviations, func(deviation float64) bool { return deviation <= limit })
}

// readOne returns a volume of the run, counted from 0.
func (r *rawRun) readOne(ctx context.Context, t int) (*volume.Volume, error) {
	stream, err := r.open(1, nil)
	if err != nil {
		return nil, err
	}
	defer stream.close()
	if err := stream.readTo(ctx, t+1); err != nil {
		return nil, err
	}
	return &volume.Volume{Grid: r.Grid, Data: stream.at(t).voxels}, nil
}

// checkSign refuses a volume with large negative values, as in a phase image or a run whose mean was taken out.
// Small ones are left by any resampling.
func (r *rawRun) checkSign(v *volume.Volume) error {
	const (
		tail       = 0.02
		mostOfPeak = 0.25
	)
	if -volume.Quantile(v.Data, tail) > mostOfPeak*volume.Quantile(v.Data, 1-tail) {
		return notMagnitude(r.path, "many of its values are far below zero")
	}
	return nil
}

// alignedMean returns the mean of the volumes from first up to but not including end, each aligned to the anchor.
func (r *rawRun) alignedMean(ctx context.Context, anchor *volume.Volume, first, end int) (*volume.Volume, error) {
	estimator, err := r.newEstimator(anchor, coregister.Foreground(anchor))
	if err != nil {
		return nil, err
	}
	align := func(t int, raw *rawVolume) []float32 {
		if t < first {
			return nil
		}
		toVolume, likeness := estimator.Estimate(raw.voxels)
		if likeness < leastLikeness {
			return nil
		}
		image := spline.New(r.Grid.Dims)
		image.Interpolate(raw.voxels)
		aligned := make([]float32, len(raw.voxels))
		image.Resample(aligned, r.inVoxels(toVolume))
		return aligned
	}
	mean := volume.New(r.Grid)
	var count float32
	add := func(_ *rawVolume, aligned []float32) {
		if aligned == nil {
			return
		}
		count++
		share := 1 / count
		for index, value := range aligned {
			mean.Data[index] += share * (value - mean.Data[index])
		}
	}
	err = eachRawVolume(ctx, r, end, anchor.Data, align, add)
	return mean, err
}

// newEstimator prepares to follow the head by the voxels in and around a mask, whose edge shows motion best.
func (r *rawRun) newEstimator(reference *volume.Volume, mask *volume.Mask) (*motion.Estimator, error) {
	const margin = 5 // mm
	estimator, err := motion.NewEstimator(reference, mask.Dilate(margin))
	if err != nil {
		return nil, fmt.Errorf("%s: %w; check that it is a BOLD run of a head", r.path, err)
	}
	return estimator, nil
}
