package extract

import (
	"cmp"
	"context"
	"fmt"

	"github.com/fcentropy/fcentropy/internal/format/cifti"
	"github.com/fcentropy/fcentropy/internal/format/peek"
	"github.com/fcentropy/fcentropy/internal/limit"
	"github.com/fcentropy/fcentropy/internal/model"
	"github.com/fcentropy/fcentropy/nifti"
)

// readHeader returns the header of a run, as if it were one 4D file.
func readHeader(run model.Run) (nifti.Header, error) {
	header, err := headerOf(run.Path())
	if err != nil {
		return nifti.Header{}, err
	}
	if run.Numbers != nil {
		if err := checkVolumeFiles(run, header); err != nil {
			return nifti.Header{}, err
		}
		header.Volumes = len(run.Files)
		if header.TimeUnit == nifti.NoTimeUnit {
			header.TimeStep = 0 // In a 3D file this is only a writer's default.
		}
	}
	if header.Volumes < 2 || header.Volumes > limit.Volumes {
		return nifti.Header{}, fmt.Errorf("%s is a 3D image, not a run; "+
			"give a 4D image, or use {volume} for one file per time point", run.Name())
	}
	return header, nil
}

func headerOf(path string) (nifti.Header, error) {
	header, err := peek.Header(path)
	if err != nil {
		return nifti.Header{}, cmp.Or(faultAsDenseSeries(path), err)
	}
	return header, nil
}

// faultAsDenseSeries returns an error that says how to use a CIFTI file that is not a dtseries. It returns nil for any
// other file.
func faultAsDenseSeries(path string) error {
	if !cifti.Is(path) {
		return nil
	}
	file, err := cifti.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return file.Expect(cifti.DenseSeries)
}

// checkVolumeFiles makes sure that the files of a run are 3D, on one grid, and numbered with no gap.
func checkVolumeFiles(run model.Run, first nifti.Header) error {
	const sameGridMM = 0.01
	firstGrid, firstPlaced := first.Grid()
	for i, path := range run.Files {
		header, err := headerOf(path)
		if err != nil {
			return err
		}
		grid, placed := header.Grid()
		switch {
		case header.Volumes > 1:
			return fmt.Errorf("%s has %d volumes, and {volume} is for 3D files; use {run} for several runs",
				path, header.Volumes)
		case i > 0 && run.Numbers[i] != run.Numbers[i-1]+1:
			return fmt.Errorf("volume %d is missing before %s; a gap would shift the series in time",
				run.Numbers[i-1]+1, path)
		case grid.Dims != firstGrid.Dims || placed != firstPlaced || grid.Displacement(firstGrid.Affine) > sameGridMM:
			return fmt.Errorf("%s is not on the grid of %s; use the resliced or normalised files", path, run.Name())
		}
	}
	return nil
}

// eachVolume calls use for each volume of a run, until that fails or ctx ends.
func eachVolume(ctx context.Context, run imageRun, use func(*nifti.Volume) error) error {
	for _, path := range run.Files {
		if err := eachVolumeOfFile(ctx, run, path, use); err != nil {
			return err
		}
	}
	return nil
}

func eachVolumeOfFile(ctx context.Context, run imageRun, path string, use func(*nifti.Volume) error) error {
	r, err := nifti.Open(path)
	if err != nil {
		return err
	}
	defer r.Close()
	header := r.Header()
	if header.Dims != run.header.Dims || header.Volumes*len(run.Files) != run.header.Volumes {
		return fmt.Errorf("%s changed while it was being read; run again", path)
	}

	for range header.Volumes {
		volume, err := r.Next()
		if err != nil {
			return err
		}
		if err := use(volume); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
