// Package derivatives keeps the files that preprocessing makes, as a BIDS derivative dataset.
//
// Make a [Dataset] with [New], and call [Dataset.Derive] to point the study's runs at the files that they will have.
// [Dataset.Anatomy] and [Dataset.Run] then make the files with the package preprocess, unless they are up to date.
// Many processes may do so at once. Files are removed only when they are made again, so a subject who is left out of
// the study keeps their files.
package derivatives

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"sync"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/datadir"
	"github.com/fcentropy/fcentropy/internal/format/bids"
	"github.com/fcentropy/fcentropy/internal/format/peek"
	"github.com/fcentropy/fcentropy/internal/infile"
	"github.com/fcentropy/fcentropy/internal/model"
	"github.com/fcentropy/fcentropy/internal/stage/preprocess"
	"github.com/fcentropy/fcentropy/nifti"
)

// cacheVersion must rise whenever the same raw images would give other files.
const cacheVersion = 1

// A Dataset is the derivatives of one study. Its methods may be called concurrently, except for Derive.
type Dataset struct {
	dir      string
	study    *config.Study
	sidecars bids.Sidecars

	anatomyStems, runStems stemRegister

	templateFiles []string
	templateSum   string
	// template is read only if some T1 must be fitted.
	template func() (*preprocess.Template, error)
}

// New returns the dataset in a folder, which need not exist. It writes nothing. Its error is a fault of the study.
func New(study *config.Study, dir string) (*Dataset, error) {
	d := &Dataset{dir: dir, study: study}
	if err := d.checkOwner(); err != nil {
		return nil, &config.Error{Message: err.Error()}
	}
	if err := d.findTemplate(); err != nil {
		fault := study.Errorf("preprocess.template", "%s", model.Relative(study, err.Error()))
		if datadir.IsNotFetched(err) {
			fault = &datadir.NotFetchedError{Err: fault}
		}
		return nil, fault
	}
	return d, nil
}

// TemplateOf returns the paths of the study's own template, or else of MNI152.
func TemplateOf(study *config.Study) (config.Template, error) {
	if study.Preprocess != nil && study.Preprocess.Template.Head != "" {
		own := study.Preprocess.Template
		return config.Template{
			Head:      study.Path(own.Head),
			BrainMask: study.Path(own.BrainMask),
			Tissues:   study.Path(own.Tissues),
		}, nil
	}
	dir, err := datadir.MNI152()
	return config.Template{
		Head:      filepath.Join(dir, datadir.MNI152Head),
		BrainMask: filepath.Join(dir, datadir.MNI152BrainMask),
		Tissues:   filepath.Join(dir, datadir.MNI152Tissues),
	}, err
}

func (d *Dataset) findTemplate() error {
	files, err := TemplateOf(d.study)
	if err != nil {
		return err
	}
	d.templateFiles = []string{files.Head, files.BrainMask, files.Tissues}
	d.template = sync.OnceValues(func() (*preprocess.Template, error) {
		return preprocess.LoadTemplate(files.Head, files.BrainMask, files.Tissues)
	})

	// The template is identified by its content and not by its files' dates, since each machine fetches its own copy.
	hash := sha256.New()
	for _, path := range d.templateFiles {
		if err := writeContent(hash, path); err != nil {
			return err
		}
	}
	d.templateSum = fmt.Sprintf("%x", hash.Sum(nil))
	return nil
}

func writeContent(w io.Writer, image string) error {
	_, voxels := nifti.Files(image)
	f, _, err := infile.Open(voxels)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = io.Copy(w, f)
	return err
}

// TemplateFiles returns the paths of the template's head, brain mask and tissues.
func (d *Dataset) TemplateFiles() []string {
	return d.templateFiles
}

// keyOf returns the cache key of the files that are made from a raw image. The key changes with the image and with
// each setting.
func keyOf(image string, settings ...any) (string, error) {
	hash := sha256.New()
	fmt.Fprintln(hash, cacheVersion, filepath.Base(image), settings)
	header, voxels := nifti.Files(image)
	for _, path := range slices.Compact([]string{header, voxels}) {
		if err := infile.Fingerprint(hash, path); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%.16x", hash.Sum(nil)), nil
}

func (d *Dataset) anatomyJob(run model.Run) (job, error) {
	if run.Anat == "" {
		return job{}, run.Err
	}
	key, err := keyOf(run.Anat, d.templateSum, d.study.Preprocess.IsAffine())
	files := func(stem string) []string {
		f := preprocess.AnatomyFilesAt(stem)
		return []string{f.ToTemplate, f.ToT1, f.Head, f.BrainMask, f.Tissues, f.StandardHead}
	}
	return job{stem: run.Raw.AnatomyStem, key: key, files: files}, err
}

// HasAnatomy reports whether the files of a run's T1 are there, and up to date.
func (d *Dataset) HasAnatomy(run model.Run) bool {
	j, err := d.anatomyJob(run)
	return err == nil && d.isDone(j, new(preprocess.AnatomyReport))
}

// Anatomy fits a run's T1 to the template on the given number of cores, unless its files are up to date.
func (d *Dataset) Anatomy(ctx context.Context, run model.Run, cores int) (
	report preprocess.AnatomyReport, reused bool, err error,
) {
	j, err := d.anatomyJob(run)
	if err != nil {
		return report, false, err
	}
	reused, err = d.ensure(ctx, j, &report, func(stem string) error {
		template, err := d.template()
		if err != nil {
			return err
		}
		options := preprocess.AnatomyOptions{AffineOnly: d.study.Preprocess.IsAffine(), Workers: cores}
		report, err = preprocess.Anatomy(ctx, run.Anat, template, preprocess.AnatomyFilesAt(stem), options)
		return err
	})
	return report, reused, err
}

// runOptions takes the TR from the study file, else the sidecar, else the header, as the analysis does.
func (d *Dataset) runOptions(run model.Run) (preprocess.RunOptions, error) {
	settings := d.study.Preprocess
	options := preprocess.RunOptions{
		TR:            cmp.Or(run.ListedTR, d.study.TR),
		SliceTiming:   preprocess.SliceTiming(settings.SliceTiming),
		Sidecars:      &d.sidecars,
		StandardSpace: settings.StandardSpace,
	}
	if options.TR != 0 {
		return options, nil
	}
	header, err := peek.Header(run.Raw.Image)
	if err != nil {
		return options, err
	}
	inSidecar, _, err := d.sidecars.RepetitionTime(run.Raw.Image)
	options.TR = cmp.Or(inSidecar, header.TR())
	if options.TR > config.MaxTR {
		err = fmt.Errorf("%s has a TR of %g s, which is probably milliseconds; give it in seconds, "+
			"as RepetitionTime in its sidecar or as `tr` in the study file", run.Raw.Image, options.TR)
	}
	return options, err
}

func (d *Dataset) runJob(run model.Run) (job, preprocess.RunOptions, error) {
	anatomy, anatomyErr := d.anatomyJob(run)
	options, err := d.runOptions(run)
	if err := errors.Join(anatomyErr, err); err != nil {
		return job{}, options, err
	}
	plan, err := preprocess.CheckRun(run.Raw.Image, options)
	if err != nil {
		return job{}, options, err
	}
	// StandardSpace is not in the key, since it only adds files. A job is done again if any file that is wanted is
	// missing.
	key, err := keyOf(run.Raw.Image, anatomy.key, options.TR, plan.SliceTimes, plan.SliceAxis, len(plan.Warnings))
	files := func(stem string) []string {
		f := preprocess.RunFilesAt(stem)
		all := []string{
			f.Motion, f.Coregistration, f.Image, f.Sidecar, f.Reference, f.BrainMask, f.Confounds, f.ConfoundsSidecar,
		}
		if options.StandardSpace {
			all = append(all, f.StandardImage, f.StandardSidecar, f.StandardMask)
		}
		return all
	}
	return job{stem: run.Raw.RunStem, key: key, files: files}, options, err
}

// HasRun reports whether the files of a run are there, and up to date.
func (d *Dataset) HasRun(run model.Run) bool {
	j, _, err := d.runJob(run)
	return err == nil && d.isDone(j, new(preprocess.RunReport))
}

// Run corrects a run and fits it to its T1 on the given number of cores, unless its files are up to date. Anatomy must
// be called first.
func (d *Dataset) Run(ctx context.Context, run model.Run, cores int) (
	report preprocess.RunReport, reused bool, err error,
) {
	j, options, err := d.runJob(run)
	if err != nil {
		return report, false, err
	}
	options.Workers = cores
	reused, err = d.ensure(ctx, j, &report, func(stem string) error {
		anatomy := preprocess.AnatomyFilesAt(run.Raw.AnatomyStem)
		report, err = preprocess.Run(ctx, run.Raw.Image, anatomy, preprocess.RunFilesAt(stem), options)
		return err
	})
	return report, reused, err
}

// Check returns what the headers and sidecars of a run and its T1 show to be doubtful or wrong. It reads no voxels.
func (d *Dataset) Check(run model.Run) (warnings []string, sliceTimed bool, err error) {
	if run.Err != nil {
		return nil, false, run.Err
	}
	warnings, err = preprocess.CheckT1(run.Anat)
	if err != nil {
		return nil, false, err
	}
	options, err := d.runOptions(run)
	if err != nil {
		return nil, false, err
	}
	plan, err := preprocess.CheckRun(run.Raw.Image, options)
	return append(warnings, plan.Warnings...), plan.SliceTimes != nil, err
}
