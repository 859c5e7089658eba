package preprocess

import (
	"fmt"
	"slices"

	"github.com/fcentropy/fcentropy/internal/format/peek"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/nifti"
)

const t1Advice = "check that it is a T1-weighted image of the whole head, and that a viewer shows it upright"

// CheckT1 says what the header of the T1 at a path shows to be wrong or doubtful. It reads no voxels.
func CheckT1(path string) (warnings []string, err error) {
	const (
		// No brain fits in a shorter side than this, in mm.
		leastExtent = 90
		// Voxels longer than doubtfulSpacing blur the cortex away,
		// and voxels longer than greatestSpacing blur the ventricles away too.
		doubtfulSpacing, greatestSpacing = 4.5, 8
	)
	header, err := peek.Header(path)
	if err != nil {
		return nil, err
	}
	grid, warnings, err := CheckHeader(path, header)
	if err != nil {
		return nil, err
	}
	sides := extent(grid)
	if slices.Min(sides[:]) < leastExtent {
		return nil, fmt.Errorf("%s measures %.0f × %.0f × %.0f mm, so it is a slab and cannot hold a brain; "+
			"give a T1 of the whole head, or correct the voxel size in its header", path, sides[0], sides[1], sides[2])
	}
	spacing := grid.Spacing()
	longest := slices.Max(spacing[:])
	if longest > greatestSpacing {
		return nil, fmt.Errorf("%s has voxels %.1f mm long, over the limit of %d mm for a T1; "+
			"give the anatomical scan and not a localiser", path, longest, greatestSpacing)
	}
	if longest > doubtfulSpacing {
		warnings = append(warnings, fmt.Sprintf("%s has voxels %.1f mm long, so its fit and tissues are rough; "+
			"give a finer T1 if there is one", path, longest))
	}
	if header.Volumes > 1 {
		warnings = append(warnings, fmt.Sprintf("%s has %d volumes, and the first was taken as the T1; "+
			"if that is not the one, save the right one by itself", path, header.Volumes))
	}
	return warnings, nil
}

// readT1 checks and reads a T1. Its values are scaled so that they start near 0 and its bright voxels are near 1.
func readT1(path string, workers int) (image *volume.Volume, warnings []string, err error) {
	const (
		// Finer voxels are averaged as they are read, since a run's voxels are far larger.
		finest                 = 0.95 // mm
		darkShare, brightShare = 0.01, 0.99
		// A stray voxel that is brighter than this would overflow the sums of squares.
		ceiling = 10
	)
	warnings, err = CheckT1(path)
	if err != nil {
		return nil, nil, err
	}
	image, err = readBinned(path, finest, workers)
	if err != nil {
		return nil, nil, err
	}
	dark, bright := volume.Quantile(image.Data, darkShare), volume.Quantile(image.Data, brightShare)
	if bright == dark {
		return nil, nil, fmt.Errorf("%s is blank, with the same value almost everywhere; convert or copy it again", path)
	}
	// Some programs write MP2RAGE from −0.5 to 0.5, and some standardise an image.
	zero := float64(min(dark, 0))
	scale := 1 / (float64(bright) - zero)
	for index, value := range image.Data {
		image.Data[index] = min(max(float32(scale*(float64(value)-zero)), 0), ceiling)
	}
	return image, warnings, nil
}

// Score returns how well a head in the template's space, as [Anatomy] writes it, matches the template. The score is
// their correlation in cubes of 5×5×5 voxels at 2 mm, averaged over the brain. A real head scores about 0.8 with the
// warp, and about 0.4 with the affine map alone.
func (t *Template) Score(standard *volume.Volume) float64 {
	head := volume.New(standard.Grid)
	for index, value := range standard.Data {
		head.Data[index] = value / whiteValue
	}
	return t.warp.Similarity(head, 1)
}

// coverage returns the share of the template's brain in which a head has any signal, under an affine map to the head.
// A warp would hide what is missing, by stretching the rest over it.
func (t *Template) coverage(head *volume.Volume, toHead nifti.Affine) float64 {
	// The brain's rim is left out, since a stripped T1 may have none.
	const rim = 2 // mm
	values := head.Resample(t.brain.Grid, toHead, 1).Within(t.brain.Above(0.5).Erode(rim))
	count := 0
	for _, value := range values {
		if value >= blank {
			count++
		}
	}
	return float64(count) / float64(max(len(values), 1))
}

// ScoreLevels returns the score under which a T1 fails, and the score under which it gets a warning.
// bench/overlap prints the scores of real and of spoiled fits, from which they were set.
func (o AnatomyOptions) ScoreLevels() (failure, warning float64) {
	if o.AffineOnly {
		return 0.22, 0.30
	}
	return 0.60, 0.70
}

// judgeAnatomy returns an error if the fit of the T1 at a path is plainly wrong, and warnings if it is doubtful.
func judgeAnatomy(path string, score, coverage float64, opts AnatomyOptions) (warnings []string, err error) {
	const leastCoverage, doubtfulCoverage = 0.85, 0.985
	failure, warning := opts.ScoreLevels()
	if coverage < leastCoverage {
		return nil, fmt.Errorf("%s holds only %.0f%% of the brain as it was fitted, so it may be a slab; %s",
			path, 100*coverage, t1Advice)
	}
	if score < failure {
		return nil, fmt.Errorf("%s does not match the template: its score is %.2f, and under %.2f a fit is wrong; "+
			"it may be noise or a T2, so %s", path, score, failure, t1Advice)
	}
	if coverage < doubtfulCoverage {
		warnings = append(warnings, fmt.Sprintf("%s lacks %.0f%% of the brain, where the fit is a guess; "+
			"check the regions there", path, 100*(1-coverage)))
	}
	if score < warning {
		warnings = append(warnings, fmt.Sprintf("%s matches the template poorly: its score is %.2f, and under %.2f "+
			"a fit is doubtful; look at the template's outline on the normalised head", path, score, warning))
	}
	return warnings, nil
}
