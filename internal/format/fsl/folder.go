package fsl

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"

	"github.com/fcentropy/fcentropy/internal/format/peek"
	"github.com/fcentropy/fcentropy/internal/infile"
	"github.com/fcentropy/fcentropy/nifti"
)

// standardName is what FEAT calls its copy of the standard image.
const standardName = "standard"

// featName matches the names that FEAT gives to registrations. Its groups are the images that one leads from and to.
var featName = regexp.MustCompile(
	`^(example_func|initial_highres|highres|standard)2(example_func|initial_highres|highres|standard)(?:_warp)?\.`)

// Files returns the files whose content decides the registration at path: its own, and for a matrix the standard image
// beside it, if there is one. It reads no more than a header, so it suits a cache's key.
func Files(path string) ([]string, error) {
	_, isField, err := readIntent(path)
	if err != nil {
		return nil, err
	}
	files := imageFiles(path)
	if standard := imageBeside(path, standardName); !isField && standard != "" {
		files = append(files, imageFiles(standard)...)
	}
	return files, nil
}

// imageFiles returns both halves of a .hdr/.img pair, and any other file by itself.
func imageFiles(path string) []string {
	header, voxels := nifti.Files(path)
	if header == voxels {
		return []string{path}
	}
	return []string{header, voxels}
}

// imageBeside returns the path of the image with the given name in the folder of a file, or "".
func imageBeside(path, name string) string {
	for _, ending := range []string{".nii.gz", ".nii", ".hdr", ".hdr.gz"} {
		candidate := filepath.Join(filepath.Dir(path), name+ending)
		if infile.Exists(candidate) {
			return candidate
		}
	}
	return ""
}

// checkEnds catches the wrong one of the many registrations in a FEAT folder, which would give wrong labels and no
// other sign. A registration does not record its images, so this goes by FEAT's names.
func checkEnds(path string, run nifti.Header) error {
	match := featName.FindStringSubmatch(filepath.Base(path))
	if match == nil {
		return nil
	}
	from, to := match[1], match[2]
	if from == standardName || to != standardName && imageBeside(path, standardName) != "" {
		return fmt.Errorf("%s leads from %s to %s, by its name; give the one from the run to standard space, "+
			"example_func2standard", path, from, to)
	}

	// The registration can be used without the image that it starts from, so that need not be readable.
	sourcePath := imageBeside(path, from)
	source, err := peek.Header(sourcePath)
	if err != nil {
		return nil //nolint:nilerr // There is nothing to compare the run with.
	}
	if !hasSameExtent(source, run) {
		return fmt.Errorf("%s starts from %s, which has %v voxels of %.3g mm, and the run has %v of %.3g mm; "+
			"give the run's own registration, or none if it is in standard space already",
			path, sourcePath, source.Dims, source.VoxelSize, run.Dims, run.VoxelSize)
	}
	if !hasSameAxes(source, run) {
		return fmt.Errorf("%s starts from %s, whose axes point in other directions than the run's, as after "+
			"fslreorient2std; give the run as it was registered, or register it again", path, sourcePath)
	}
	return nil
}

// hasSameAxes reports whether FSL's coordinates run the same way through the head in two images.
// They do if only left and right are stored the other way round. It is true if either image has no geometry.
func hasSameAxes(a, b nifti.Header) bool {
	const leastCosine = 0.5 // This passes a tilted head, and no axis that is turned or swapped.
	gridA, isPlacedA := a.Grid()
	gridB, isPlacedB := b.Grid()
	if !isPlacedA || !isPlacedB {
		return true
	}
	for axis := range a.Dims {
		product := 0.0
		for row := range gridA.Affine {
			product += gridA.Affine[row][axis] * gridB.Affine[row][axis]
		}
		cosine := product / (gridA.Spacing()[axis] * gridB.Spacing()[axis])
		if scaledVoxels(a)[axis][axis]*scaledVoxels(b)[axis][axis] < 0 {
			cosine = -cosine
		}
		if cosine < leastCosine {
			return false
		}
	}
	return true
}

// hasSameExtent reports whether two images have the same field of view, to within half of the larger voxel.
// FSL's coordinates are in mm, so a registration also holds for a resampled copy of its image.
func hasSameExtent(a, b nifti.Header) bool {
	for axis := range a.Dims {
		difference := float64(a.Dims[axis])*a.VoxelSize[axis] - float64(b.Dims[axis])*b.VoxelSize[axis]
		if math.Abs(difference) > halfVoxel*max(a.VoxelSize[axis], b.VoxelSize[axis]) {
			return false
		}
	}
	return true
}
