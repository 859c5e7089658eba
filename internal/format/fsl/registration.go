package fsl

import (
	"fmt"
	"path/filepath"

	"github.com/fcentropy/fcentropy/internal/format/peek"
	"github.com/fcentropy/fcentropy/nifti"
)

// A Registration maps points between a run's voxels and the standard world. It is safe for concurrent use.
type Registration struct {
	// Notes are warnings for the user, such as what had to be guessed.
	Notes []string
	// Standard is the header of the image that the registration leads to, or of the grid that stands in for it.
	Standard nifti.Header

	// The way from the world to the run leads through the voxels of the standard grid, where any warp acts.
	world link // from the standard grid to the world
	run   link // from the standard grid, after the warp, to the run's voxels
	warp  *warp
}

// A link is an affine map with its inverse.
type link struct{ forth, back nifti.Affine }

// ReadRegistration reads the FLIRT matrix or FNIRT field at path, which takes a run with the given header to standard
// space. It tells the two apart by content.
//
// A field has the standard grid in its own header. A matrix needs the standard.nii.gz beside it, and fallback stands in
// if there is none. That is the atlas's grid, which must then have the field of view of the image that FLIRT was given.
func ReadRegistration(path string, run nifti.Header, fallback nifti.Grid) (*Registration, error) {
	intent, isField, err := readIntent(path)
	if err != nil {
		return nil, err
	}
	r := &Registration{}
	if isField {
		err = r.useField(path, intent, fallback)
	} else {
		err = r.useMatrix(path, fallback)
	}
	if err != nil {
		return nil, err
	}
	if err := checkEnds(path, run); err != nil {
		return nil, err
	}
	if hasOpposedForms(run) {
		r.note("the run's sform and qform disagree about left and right, and the sform was used; check the header")
	}
	if !r.complete(run) {
		return nil, fmt.Errorf("%s cannot be used, since the run or the standard image has a flat grid; "+
			"check their headers", path)
	}
	return r, nil
}

// complete takes run.forth on from FSL's coordinates to the run's voxels, and reports whether every map has an inverse.
func (r *Registration) complete(run nifti.Header) bool {
	toVoxels, hasVoxelSize := scaledVoxels(run).Inverse()
	r.run.forth = toVoxels.Mul(r.run.forth)
	var runOK, worldOK bool
	r.run.back, runOK = r.run.forth.Inverse()
	r.world.back, worldOK = r.world.forth.Inverse()
	return hasVoxelSize && runOK && worldOK
}

func (r *Registration) useMatrix(path string, fallback nifti.Grid) error {
	matrix, err := readMatrix(path)
	if err != nil {
		return err
	}
	if determinant(matrix) < 0 {
		r.note("%s mirrors the brain, which FLIRT's own matrices do not; check left and right", filepath.Base(path))
	}

	standard := headerOn(fallback)
	standardPath := imageBeside(path, standardName)
	if standardPath == "" {
		r.note("there is no standard.nii.gz beside %s, so it was taken to lead to the atlas's grid; "+
			"if FLIRT's reference had another field of view, put it there under that name", filepath.Base(path))
	} else {
		standard, err = peek.Header(standardPath)
		if err != nil {
			return err
		}
	}
	inverse, _ := matrix.Inverse()
	r.run.forth = inverse.Mul(scaledVoxels(standard))
	return r.placeStandard(standardPath, standard, fallback)
}

func (r *Registration) useField(path string, intent int, fallback nifti.Grid) error {
	const (
		// A real field may fold in a few cells, mostly outside the brain.
		notableFolding    = 0.01
		impossibleFolding = 0.25
	)
	if err := checkIntent(path, intent); err != nil {
		return err
	}
	f, err := readField(path)
	if err != nil {
		return err
	}
	w, toRun, isAbsolute, err := f.split()
	if err != nil {
		return fmt.Errorf("%s: %w; %s", path, err, fieldAdvice)
	}
	if isAbsolute {
		r.note("%s was taken as an absolute warp, since its values look like positions; "+
			"`convertwarp --relout` makes a relative one", filepath.Base(path))
	}
	folded := w.foldedShare()
	if folded > impossibleFolding {
		return fmt.Errorf("%s: %w; %s", path, errNoRegistration, fieldAdvice)
	}
	if folded > notableFolding {
		r.note("%s folds over itself in %.0f%% of its grid, where labels are uncertain; check the registration",
			filepath.Base(path), 100*folded)
	}
	r.warp = w
	r.run.forth = toRun
	return r.placeStandard(path, f.header, fallback)
}

// placeStandard sets the world of the standard grid. If its image has none, the fallback's may stand in, provided that
// this has the same voxels and is stored as FSL assumes, so that left and right are not in doubt.
func (r *Registration) placeStandard(path string, standard nifti.Header, fallback nifti.Grid) error {
	r.Standard = standard
	grid, placed := standard.Grid()
	if placed {
		if hasOpposedForms(standard) {
			r.note("the sform and qform of %s disagree about left and right, and the sform was used; check the header",
				filepath.Base(path))
		}
		r.world.forth = grid.Affine
		return nil
	}
	isSameGrid := grid.Dims == fallback.Dims && hasSameExtent(standard, headerOn(fallback))
	if !isSameGrid || determinant(fallback.Affine) > 0 {
		return fmt.Errorf("%s has no sform or qform, so its voxels cannot be placed under the atlas; "+
			"copy them from the standard image with fslcpgeom", path)
	}
	r.note("%s has no sform or qform, so it was matched to the atlas voxel for voxel", filepath.Base(path))
	r.world.forth = fallback.Affine
	return nil
}

func (r *Registration) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// ToStandard returns where a position (i, j, k) in the run lies in the standard world, in mm.
// With a field, ok is false if that is outside the field's grid, or if the field folds there and no point is found.
func (r *Registration) ToStandard(voxel [3]float64) (world [3]float64, ok bool) {
	point := r.run.back.Apply(voxel)
	if r.warp != nil {
		point, ok = r.warp.invert(point)
		if !ok {
			return world, false
		}
	}
	return r.world.forth.Apply(point), true
}

// ToRun returns the position (i, j, k) in the run of a point of the standard world. It may be outside the run,
// which nifti.Grid.Nearest tells. With a field, ok is false if the point is outside the field's grid.
func (r *Registration) ToRun(world [3]float64) (voxel [3]float64, ok bool) {
	point := r.world.back.Apply(world)
	if r.warp != nil {
		if !r.warp.isWithin(point, 0) {
			return voxel, false
		}
		point = r.warp.apply(point)
	}
	return r.run.forth.Apply(point), true
}

// Affine returns the map from the run's voxels to the standard world, if the registration is a matrix.
func (r *Registration) Affine() (nifti.Affine, bool) {
	if r.warp != nil {
		return nifti.Affine{}, false
	}
	return r.world.forth.Mul(r.run.back), true
}
