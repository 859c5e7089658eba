package preview

import (
	"math"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/figure"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/internal/stage/derivatives"
	"github.com/fcentropy/fcentropy/internal/stage/preprocess"
)

// ReadTemplate returns the brain and tissues of the study's own template, or else of MNI152.
func ReadTemplate(study *config.Study) (*Guide, error) {
	files, err := derivatives.TemplateOf(study)
	if err != nil {
		return nil, err
	}
	mask, err := readImage(files.BrainMask)
	if err != nil {
		return nil, err
	}
	tissues, err := readImage(files.Tissues)
	if err != nil {
		return nil, err
	}
	return newGuide(mask, tissues, map[figure.Area]float64{figure.CSF: 1, figure.WhiteMatter: 3})
}

// ReadTemplateBrain returns the head of the study's own template, or else of MNI152, with NaN outside its brain.
func ReadTemplateBrain(study *config.Study) (*volume.Volume, error) {
	files, err := derivatives.TemplateOf(study)
	if err != nil {
		return nil, err
	}
	head, err := readImage(files.Head)
	if err != nil {
		return nil, err
	}
	mask, err := readImage(files.BrainMask)
	if err != nil {
		return nil, err
	}

	brain := preprocess.SolidBrain(mask.volume().Regrid(head.grid, 1))
	stripped := head.volume()
	for index, isBrain := range brain.Data {
		if !isBrain {
			stripped.Data[index] = float32(math.NaN())
		}
	}
	return stripped, nil
}

// volume converts all the voxels.
func (im *image) volume() *volume.Volume {
	v := volume.New(im.grid)
	row := make([]float64, im.grid.Dims[0])
	for first := 0; first < len(v.Data); first += len(row) {
		im.stored.Values(row, first)
		for i, value := range row {
			v.Data[first+i] = float32(value)
		}
	}
	return v
}
