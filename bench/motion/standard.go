package main

import (
	"path/filepath"
	"slices"

	"github.com/fcentropy/fcentropy/atlas"
	"github.com/fcentropy/fcentropy/internal/datadir"
	"github.com/fcentropy/fcentropy/internal/numeric/phantom"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/internal/stage/preprocess"
)

// A standard is MNI152, both as subjects are made from it and as they are fitted to it.
type standard struct {
	source  *phantom.Template
	target  *preprocess.Template
	regions int
	// tissues holds the masks of white matter and of CSF, eroded. Every method is measured in the same ones.
	tissues []*volume.Mask
}

func loadStandard() (*standard, error) {
	dir := filepath.Join(datadir.Path(), "mni152")
	paths := []string{
		filepath.Join(dir, datadir.MNI152Head),
		filepath.Join(dir, datadir.MNI152BrainMask),
		filepath.Join(dir, datadir.MNI152Tissues),
	}
	target, err := preprocess.LoadTemplate(paths[0], paths[1], paths[2])
	if err != nil {
		return nil, err
	}
	var images []*volume.Volume
	for _, path := range paths {
		image, err := preprocess.ReadVolume(path)
		if err != nil {
			return nil, err
		}
		images = append(images, image)
	}

	const whiteErosion, csfErosion = 4, 2 // mm
	source := &phantom.Template{Head: images[0], BrainMask: images[1], Tissues: images[2]}
	s := &standard{source: source, target: target, tissues: []*volume.Mask{
		source.Tissues.Equal(phantom.White).Erode(whiteErosion),
		source.Tissues.Equal(phantom.CSF).Erode(csfErosion),
	}}
	return s, s.drawRegions()
}

// drawRegions numbers the paper's regions from 1, without gaps.
func (s *standard) drawRegions() error {
	const threshold = 25
	harvardOxford, err := atlas.LoadHarvardOxford(filepath.Join(datadir.Path(), "harvard-oxford"), threshold)
	if err != nil {
		return err
	}
	s.source.Regions = volume.New(s.source.Head.Grid)
	sets, err := harvardOxford.Voxels(s.source.Head.Grid)
	if err != nil {
		return err
	}
	for position, voxels := range sets {
		if slices.Contains(atlas.HarvardOxfordExcluded(), harvardOxford.Regions[position].Index) {
			continue
		}
		s.regions++
		for _, index := range voxels {
			s.source.Regions.Data[index] = float32(s.regions)
		}
	}
	return nil
}
