package atlas

import (
	"fmt"
	"path/filepath"

	"github.com/fcentropy/fcentropy/internal/paper"
)

// HarvardOxfordRegions returns the 110 regions of Felippe et al., in their
// numbering: cortical label c is 2c-1 on the left and 2c on the right, then come
// seven subcortical structures on the left (97–103) and on the right (104–110).
func HarvardOxfordRegions() []Region {
	var regions []Region
	add := func(name string) { regions = append(regions, Region{len(regions) + 1, name}) }
	for _, name := range corticalNames {
		add("Left " + name)
		add("Right " + name)
	}
	for _, side := range []string{"Left ", "Right "} {
		for _, s := range subcortical {
			add(side + s.name)
		}
	}
	return regions
}

// HarvardOxfordExcluded returns the indices of the six regions that the paper leaves
// out: on each side, the superior parietal lobule and the anterior divisions of the
// inferior temporal gyrus and the temporal fusiform cortex.
func HarvardOxfordExcluded() []int { return paper.Excluded() }

// HarvardOxfordFiles returns the names of FSL's cortical and subcortical images for
// a probability threshold of 0, 25 or 50 per cent.
func HarvardOxfordFiles(threshold int) (cortex, subcortex string) {
	const name = "HarvardOxford-%s-maxprob-thr%d-2mm.nii.gz"
	return fmt.Sprintf(name, "cort", threshold), fmt.Sprintf(name, "sub", threshold)
}

// LoadHarvardOxford builds the 110 regions from the HarvardOxfordFiles in dir.
// The cortex in the plane x = 0 has no side and stays unlabelled, and subcortical
// structures win where the images overlap.
func LoadHarvardOxford(dir string, threshold int) (*Atlas, error) {
	cortexFile, subcortexFile := HarvardOxfordFiles(threshold)
	a, err := readNumbered(filepath.Join(dir, cortexFile), len(corticalNames))
	if err != nil {
		return nil, err
	}
	sub, err := readSubcortex(filepath.Join(dir, subcortexFile), a)
	if err != nil {
		return nil, err
	}
	var fromSubcortex [subcorticalLabels + 1]label
	for i, s := range subcortical {
		fromSubcortex[s.left] = label(2*len(corticalNames) + 1 + i)
		fromSubcortex[s.right] = fromSubcortex[s.left] + label(len(subcortical))
	}
	for voxel, c := range a.labels {
		l := fromSubcortex[sub.labels[voxel]]
		if l == 0 && c != 0 {
			const midline = 1e-3 // mm
			if x := a.Grid.Affine.Apply(a.Grid.Voxel(voxel))[0]; x < -midline {
				l = 2*c - 1
			} else if x > midline {
				l = 2 * c
			}
		}
		a.labels[voxel] = l
	}
	a.Regions = HarvardOxfordRegions()
	return a, nil
}

// HarvardOxfordTissues returns the sources of nuisance signals, from the subcortical
// image at threshold 25 in dir. The two regions of tissues are white matter and the
// lateral ventricles, each eroded by a voxel and without any voxel of regions.
// The one region of brain is all that the image labels.
func HarvardOxfordTissues(dir string, regions *Atlas) (tissues, brain *Atlas, err error) {
	_, file := HarvardOxfordFiles(25)
	if brain, err = readSubcortex(filepath.Join(dir, file), regions); err != nil {
		return nil, nil, err
	}
	tissueOf := [subcorticalLabels + 1]label{1: 1, 12: 1, 3: 2, 14: 2}
	tissues = &Atlas{[]Region{{1, "white matter"}, {2, "CSF"}}, brain.Grid, true, make([]label, len(brain.labels))}
	dims := brain.Grid.Dims
	for voxel, l := range brain.labels {
		tissue := tissueOf[l]
		if tissue == 0 || regions.labels[voxel] != 0 {
			continue
		}
		at, interior := brain.Grid.Voxel(voxel), true
		for axis, step := range [3]int{1, dims[0], dims[0] * dims[1]} {
			interior = interior && at[axis] > 0 && int(at[axis]) < dims[axis]-1 &&
				tissueOf[brain.labels[voxel-step]] == tissue && tissueOf[brain.labels[voxel+step]] == tissue
		}
		if interior {
			tissues.labels[voxel] = tissue
		}
	}
	for voxel, l := range brain.labels {
		brain.labels[voxel] = min(l, 1)
	}
	brain.Regions = []Region{{1, "brain"}}
	return tissues, brain, nil
}

const subcorticalLabels = 21

func readSubcortex(path string, cortex *Atlas) (*Atlas, error) {
	a, err := readNumbered(path, subcorticalLabels)
	if err == nil && a.Grid != cortex.Grid {
		return nil, fmt.Errorf("%s is not on the grid of the cortical image; fetch the atlas again", path)
	}
	return a, err
}

// readNumbered reads an image whose labels must run up to last.
func readNumbered(path string, last int) (*Atlas, error) {
	a, values, err := readImage(path, "it is not the Harvard-Oxford label image")
	if err != nil {
		return nil, err
	}
	valid, highest := a.Placed, label(0)
	for voxel, v := range values {
		l := label(v)
		a.labels[voxel], highest, valid = l, max(highest, l), valid && float64(l) == v
	}
	// Early releases of FSL numbered the subcortex differently.
	if !valid || int(highest) != last {
		return nil, fmt.Errorf("%s is not the expected image, with labels 1 to %d in MNI space; type: fcentropy fetch harvard-oxford", path, last)
	}
	return a, nil
}
