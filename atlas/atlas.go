package atlas

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/fcentropy/fcentropy/internal/limit"
	"github.com/fcentropy/fcentropy/nifti"
)

// An Atlas is a grid whose voxels each belong to at most one region.
type Atlas struct {
	// Regions are in order of index. Some may have no voxels.
	Regions []Region
	Grid    nifti.Grid
	// Placed is false if the image has neither sform nor qform.
	Placed bool

	labels         []label
	tissues, brain *Atlas
}

// A label is 1 + a position in Regions, or 0 for none.
type label = uint16

// Load reads a 3D image of whole numbers, where 0 is the background, and the table
// that names them (see ReadLabels). With labels "", regions are named by number.
func Load(image, labels string) (*Atlas, error) {
	a, values, err := readImage(image, "a probabilistic atlas is not supported; use its maximum-probability label image")
	if err != nil {
		return nil, err
	}
	present := map[int]label{}
	for _, stretch := range values {
		for _, v := range stretch {
			if v == 0 || math.IsNaN(v) {
				continue
			}
			if whole := math.Abs(v-math.Round(v)) < 1e-3 && math.Abs(v) < math.MaxInt32; !whole {
				return nil, fmt.Errorf("%s holds %g, which is no label; it may be probabilistic, or resampled other than by nearest neighbour", image, v)
			}
			if present[int(math.Round(v))] = 0; len(present) > limit.Regions {
				return nil, fmt.Errorf("%s has more labels than the limit of %d; check that it is a label image", image, limit.Regions)
			}
		}
	}
	delete(present, 0)
	indices := slices.Sorted(maps.Keys(present))
	if len(indices) == 0 {
		return nil, fmt.Errorf("%s has no labels: every voxel is zero", image)
	}

	if labels == "" {
		for _, index := range indices {
			a.Regions = append(a.Regions, Region{index, "region " + strconv.Itoa(index)})
		}
	} else if a.Regions, err = ReadLabels(labels); err != nil {
		return nil, err
	} else if err := checkNames(a.Regions, indices); err != nil {
		return nil, fmt.Errorf("%s does not fit %s: %w", labels, image, err)
	}
	for i, r := range a.Regions {
		present[r.Index] = label(i + 1)
	}
	for first, stretch := range values {
		for i, v := range stretch {
			if v != 0 && !math.IsNaN(v) {
				a.labels[first+i] = present[int(math.Round(v))]
			}
		}
	}
	return a, nil
}

var backgroundName = regexp.MustCompile(`(?i)^(background|unknown|unclassified)$`)

// checkNames checks a table against the sorted labels of an image. A table that is
// off by one would give every region its neighbour's name.
func checkNames(regions []Region, labels []int) error {
	named := map[int]bool{}
	for _, r := range regions {
		named[r.Index] = true
	}
	unnamed := func(shift int) int {
		return slices.IndexFunc(labels, func(l int) bool { return !named[l+shift] && (shift == 0 || l+shift != 0) })
	}
	first := unnamed(0)
	shifted := len(regions) == len(labels)+1 && regions[0].Index == labels[0] && backgroundName.MatchString(regions[0].Name)
	switch {
	case shifted, first >= 0 && unnamed(1) < 0:
		return fmt.Errorf("the table looks off by one, as the image has labels %d to %d; subtract 1 from its indices", labels[0], labels[len(labels)-1])
	case first >= 0 && unnamed(-1) < 0:
		return fmt.Errorf("label %d has no name; if the table counts from 0 it is off by one, so add 1 to its indices", labels[first])
	case first >= 0:
		return fmt.Errorf("label %d has no name; the table needs a row for every label of the image", labels[first])
	}
	return nil
}

// LoadMask reads a 3D image as an atlas of one region: the voxels above zero.
func LoadMask(image string) (*Atlas, error) {
	a, values, err := readImage(image, "a mask must be one 3D image")
	if err != nil {
		return nil, err
	}
	a.Regions = []Region{{1, "mask"}}
	for first, stretch := range values {
		for i, v := range stretch {
			if v > 0 {
				a.labels[first+i] = 1
			}
		}
	}
	if !slices.Contains(a.labels, 1) {
		return nil, fmt.Errorf("%s is an empty mask: no voxel is above zero", image)
	}
	return a, nil
}

// readImage returns an atlas with the image's grid and no labels yet, and its values
// in stretches, by their first voxel. All at once they would outweigh a scan's volume.
func readImage(path, if4D string) (*Atlas, iter.Seq2[int, []float64], error) {
	r, err := nifti.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	if n := r.Header().Volumes; n > 1 {
		return nil, nil, fmt.Errorf("%s is 4D, with %d volumes: %s", path, n, if4D)
	}
	volume, err := r.Next()
	if err != nil {
		return nil, nil, err
	}
	var a Atlas
	a.Grid, a.Placed = r.Header().Grid()
	a.labels = make([]label, a.Grid.Len())
	return &a, func(yield func(int, []float64) bool) {
		stretch := make([]float64, 2048)
		for first := 0; first < len(a.labels); first += len(stretch) {
			stretch = stretch[:min(len(stretch), len(a.labels)-first)]
			if volume.Values(stretch, first); !yield(first, stretch) {
				return
			}
		}
	}, nil
}

// At returns the position in Regions of the region of a voxel of the atlas's own
// grid, or -1 if it has none or the voxel is -1.
func (a *Atlas) At(voxel int) int {
	if voxel < 0 {
		return -1
	}
	return int(a.labels[voxel]) - 1
}

// Extent returns the number of voxels of each region, and their centroid in
// millimetres, which is zero for a region that has none.
func (a *Atlas) Extent() (voxels []int, centroids [][3]float64) {
	voxels, centroids = make([]int, len(a.Regions)), make([][3]float64, len(a.Regions))
	for first := 0; first < len(a.labels); first += a.Grid.Dims[0] {
		row := a.Grid.Voxel(first)
		for i, l := range a.labels[first : first+a.Grid.Dims[0]] {
			if l != 0 {
				voxels[l-1]++
				sum := &centroids[l-1]
				sum[0], sum[1], sum[2] = sum[0]+float64(i), sum[1]+row[1], sum[2]+row[2]
			}
		}
	}
	for i, sum := range centroids {
		if n := float64(voxels[i]); n > 0 {
			centroids[i] = a.Grid.Affine.Apply([3]float64{sum[0] / n, sum[1] / n, sum[2] / n})
		}
	}
	return voxels, centroids
}
