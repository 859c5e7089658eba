package atlas

import (
	"fmt"
	"path/filepath"
	"slices"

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

// HarvardOxfordFiles returns the names of the images of FSL's that are needed for a
// probability threshold of 0, 25 or 50 per cent: the cortical, the subcortical, and
// for Tissues the subcortical at 25.
func HarvardOxfordFiles(threshold int) []string {
	const name = "HarvardOxford-%s-maxprob-thr%d-2mm.nii.gz"
	return slices.Compact([]string{fmt.Sprintf(name, "cort", threshold), fmt.Sprintf(name, "sub", threshold), fmt.Sprintf(name, "sub", 25)})
}

// LoadHarvardOxford builds the 110 regions from the HarvardOxfordFiles in dir.
// The cortex in the plane x = 0 has no side and stays unlabelled, and subcortical
// structures win where the images overlap.
func LoadHarvardOxford(dir string, threshold int) (*Atlas, error) {
	var images []*Atlas
	for i, name := range HarvardOxfordFiles(threshold) {
		image, err := readNumbered(filepath.Join(dir, name), []int{len(corticalNames), subcorticalLabels}[min(i, 1)])
		if err != nil {
			return nil, err
		}
		if images = append(images, image); image.Grid != images[0].Grid {
			return nil, fmt.Errorf("%s is not on the grid of the cortical image; fetch the atlas again", filepath.Join(dir, name))
		}
	}
	a, sub := images[0], images[1]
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
	a.findTissues(images[len(images)-1])
	return a, nil
}

// Tissues returns the sources of nuisance signals for Harvard-Oxford, and nil for any
// other atlas. They come from the subcortical image at threshold 25. The two regions of
// tissues are white matter and the lateral ventricles, each eroded by a voxel and
// without any voxel of a's regions. The one region of brain is all that the image labels.
func (a *Atlas) Tissues() (tissues, brain *Atlas) { return a.tissues, a.brain }

// findTissues turns the subcortical image into the brain.
func (a *Atlas) findTissues(brain *Atlas) {
	tissueOf := [subcorticalLabels + 1]label{1: 1, 12: 1, 3: 2, 14: 2}
	tissues := &Atlas{Regions: []Region{{1, "white matter"}, {2, "CSF"}}, Grid: brain.Grid, Placed: true, labels: make([]label, len(brain.labels))}
	dims := brain.Grid.Dims
	for voxel, l := range brain.labels {
		tissue := tissueOf[l]
		if tissue == 0 || a.labels[voxel] != 0 {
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
	a.tissues, a.brain = tissues, brain
}

const subcorticalLabels = 21

// readNumbered reads an image whose labels must run up to last.
func readNumbered(path string, last int) (*Atlas, error) {
	a, values, err := readImage(path, "it is not the Harvard-Oxford label image")
	if err != nil {
		return nil, err
	}
	valid, highest := a.Placed, label(0)
	for first, stretch := range values {
		for i, v := range stretch {
			if v != 0 {
				l := label(v)
				a.labels[first+i], highest, valid = l, max(highest, l), valid && float64(l) == v
			}
		}
	}
	// Early releases of FSL numbered the subcortex differently.
	if !valid || int(highest) != last {
		return nil, fmt.Errorf("%s is not the expected image, with labels 1 to %d in MNI space; type: fcentropy fetch harvard-oxford", path, last)
	}
	return a, nil
}
