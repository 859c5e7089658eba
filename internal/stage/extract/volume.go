package extract

import (
	"path/filepath"

	"github.com/fcentropy/fcentropy/atlas"
	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/datadir"
	"github.com/fcentropy/fcentropy/internal/format/cifti"
	"github.com/fcentropy/fcentropy/internal/format/peek"
	"github.com/fcentropy/fcentropy/internal/model"
	"github.com/fcentropy/fcentropy/nifti"
)

// AtlasVolume returns the label image that maps of a study's regions are drawn on, and the header that places it.
// Under Schaefer-Tian that is the volume in FSL's space, whatever the input.
//
// The image is nil, with no error, if the atlas is only a list or a CIFTI file. It is also nil if Harvard-Oxford has
// not been downloaded, since series and matrices can be analysed without it.
func AtlasVolume(study *config.Study) (*atlas.Atlas, nifti.Header, error) {
	settings := study.Atlas
	switch {
	case settings.Image != "" && cifti.Is(study.Path(settings.Image)):
		return nil, nifti.Header{}, nil
	case settings.Image != "":
		return loadVolume(study.Path(settings.Image), study.Path(settings.Labels))
	case schaeferParcels[settings.Name] > 0:
		files, err := datadir.SchaeferTian(schaeferParcels[settings.Name])
		if err != nil {
			return nil, nifti.Header{}, err
		}
		return loadVolume(files.InFSLSpace, files.Labels)
	case settings.Name == config.HarvardOxford && settings.Labels == "":
		return harvardOxfordVolume(study)
	}
	return nil, nifti.Header{}, nil
}

func loadVolume(path, labels string) (*atlas.Atlas, nifti.Header, error) {
	image, err := atlas.Load(path, labels)
	if err != nil {
		return nil, nifti.Header{}, err
	}
	header, err := peek.Header(path)
	return image, header, err
}

func harvardOxfordVolume(study *config.Study) (*atlas.Atlas, nifti.Header, error) {
	// Series and matrices have no threshold of their own, so they are drawn at the one that images get by default.
	const usualThreshold = 25
	threshold := usualThreshold
	if model.SourceOf(study).HasVoxels {
		threshold = study.Atlas.Threshold
	}
	names := atlas.HarvardOxfordFiles(threshold)
	dir, err := datadir.HarvardOxford(names...)
	if err != nil {
		return nil, nifti.Header{}, nil //nolint:nilerr // The only error is that it has not been downloaded.
	}
	image, err := atlas.LoadHarvardOxford(dir, threshold)
	if err != nil {
		return nil, nifti.Header{}, err
	}
	header, err := peek.Header(filepath.Join(dir, names[0]))
	return image, header, err
}
