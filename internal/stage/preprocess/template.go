package preprocess

import (
	"fmt"
	"slices"

	"github.com/fcentropy/fcentropy/internal/format/peek"
	"github.com/fcentropy/fcentropy/internal/numeric/affine"
	"github.com/fcentropy/fcentropy/internal/numeric/tissue"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/internal/numeric/warp"
	"github.com/fcentropy/fcentropy/nifti"
)

// workingSpacing is the finest spacing at which a head is fitted, in mm.
const workingSpacing = 2

// A Template is the standard head that each T1 is fitted to. It is safe for concurrent use.
type Template struct {
	// grid holds the voxels of the template's files, and of every image that is written in its space.
	grid nifti.Grid
	// mask is the brain on that grid, with its holes filled.
	mask *volume.Mask
	// These are at the working spacing. The brain is 1 inside and 0 outside.
	brain  *volume.Volume
	priors tissue.Priors

	affine *affine.Target
	warp   *warp.Target
}

// templateCodes are the labels of the classes in a template's tissues.
var templateCodes = [tissue.Classes]float32{tissue.CSF: 1, tissue.Grey: 2, tissue.White: 3}

// LoadTemplate reads a T1-weighted template, its brain mask and its tissues, which must share a grid.
// The tissues' labels are 1 for CSF, 2 for grey matter and 3 for white matter. The mask may have holes.
func LoadTemplate(head, brainMask, tissues string) (*Template, error) {
	image, err := readTemplateHead(head)
	if err != nil {
		return nil, err
	}
	mask, err := readOnTemplate(brainMask, image.Grid)
	if err != nil {
		return nil, err
	}
	labels, err := readOnTemplate(tissues, image.Grid)
	if err != nil {
		return nil, err
	}

	brain := SolidBrain(mask)
	if brain.Count() == 0 {
		return nil, fmt.Errorf("%s is empty; the template's brain mask must be 1 in the brain", brainMask)
	}
	white, isInOrder := whiteLevel(image, labels)
	if !isInOrder {
		return nil, fmt.Errorf("%s does not label the tissues of %s from dark to bright; the template must be "+
			"T1-weighted, and its tissues 1 for CSF, 2 for grey matter and 3 for white matter", tissues, head)
	}
	for index := range image.Data {
		image.Data[index] /= white
	}
	template, err := newTemplate(image, brain, labels)
	if err != nil {
		return nil, fmt.Errorf("%s cannot be a template: %w; check its brain mask, %s", head, err, brainMask)
	}
	return template, nil
}

// SolidBrain returns a template's brain mask with its holes filled.
func SolidBrain(mask *volume.Volume) *volume.Mask {
	// The mask is closed before it is filled, since ventricles open to the outside through narrow channels.
	const channelRadius = 4 // mm
	return mask.Above(0.5).Dilate(channelRadius).FillHoles().Erode(channelRadius)
}

func readTemplateHead(path string) (*volume.Volume, error) {
	header, err := peek.Header(path)
	if err != nil {
		return nil, err
	}
	if _, _, err := CheckHeader(path, header); err != nil {
		return nil, err
	}
	return ReadVolume(path)
}

// readOnTemplate reads an image that must be on the grid of the template's head.
func readOnTemplate(path string, grid nifti.Grid) (*volume.Volume, error) {
	const tolerance = 0.01 // mm
	image, err := ReadVolume(path)
	if err != nil {
		return nil, err
	}
	if image.Grid.Dims != grid.Dims || grid.Displacement(image.Grid.Affine) > tolerance {
		return nil, fmt.Errorf("%s is not on the grid of the template's head; resample it to that grid", path)
	}
	return image, nil
}

// whiteLevel returns the median of a template's white matter, and whether the classes go from dark to bright.
func whiteLevel(head, labels *volume.Volume) (white float32, isInOrder bool) {
	var medians [tissue.Classes]float32
	for class, code := range templateCodes {
		medians[class] = volume.Quantile(head.Within(labels.Equal(code)), 0.5)
	}
	white = medians[tissue.White]
	return white, slices.IsSorted(medians[:]) && medians[tissue.Grey] > 0
}

func newTemplate(head *volume.Volume, brain *volume.Mask, labels *volume.Volume) (*Template, error) {
	// The fits see this far beyond the brain. A wider rim takes in the scalp of a head whose skull is thinner than
	// the template's, and the warp then pulls the outline into the brain to be rid of it.
	const rim = 2 // mm
	t := &Template{
		grid:   head.Grid,
		mask:   brain,
		brain:  brain.Volume().Shrink(workingSpacing, 1),
		priors: priorsOf(labels),
	}
	head = head.Shrink(workingSpacing, 1)
	spacing := head.Grid.Spacing()
	region := t.brain.Above(0.5).Dilate(max(rim, slices.Min(spacing[:])))
	var err error
	t.affine, err = affine.NewTarget(head, region)
	if err != nil {
		return nil, err
	}
	t.warp = warp.NewTarget(head, region)
	return t, nil
}

// classShares say what a person's voxels hold where the template has each class. No template has a person's own folds,
// and an average of heads is so blurred that its CSF is in large part the outer cortex.
var classShares = [tissue.Classes]tissue.Shares{
	tissue.CSF:   {tissue.CSF: 0.25, tissue.Grey: 0.70, tissue.White: 0.05},
	tissue.Grey:  {tissue.CSF: 0.05, tissue.Grey: 0.75, tissue.White: 0.20},
	tissue.White: {tissue.CSF: 0.02, tissue.Grey: 0.18, tissue.White: 0.80},
}

// priorsOf turns a template's labels into probabilities at the working spacing. A voxel with no label counts as CSF.
func priorsOf(labels *volume.Volume) (priors tissue.Priors) {
	// The labels are blurred by about as far as a fit is off.
	const blur = 2 // mm
	for class := range priors {
		prior := volume.New(labels.Grid)
		for index, label := range labels.Data {
			labelled := max(slices.Index(templateCodes[:], label), tissue.CSF)
			prior.Data[index] = classShares[labelled][class]
		}
		priors[class] = prior.Shrink(workingSpacing, 1).Smooth(blur, 1)
	}
	return priors
}
