package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/command/scaffold"
	"github.com/fcentropy/fcentropy/internal/datadir"
	"github.com/fcentropy/fcentropy/pipeline"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init PATH",
		Short: "Print a study file for a data folder, or a MAT-file or NumPy file",
		Long: `Look at a data folder, or one file that holds a whole study, and print a commented
study file for it. It ranks what it finds, tries the best on a few scans, and gives a
warning for each guess. It knows:

  - raw BIDS folders, and what fcentropy preprocess makes of them
  - the output of fMRIPrep (volumes or CIFTI), XCP-D and C-PAC
  - CONN's ROI_Subject files
  - FSL's FEAT folders, with their registration and design.fsf
  - MAT-files, .npy and .npz files, with one scan or many
  - folders of images or tables that are named by subject and condition: NIfTI,
    CIFTI's dtseries, ptseries and pconn, text, and AFNI's .netts and .netcc
  - participants.tsv, or another table of the subjects' groups and covariates

Where no pattern fits the names, it prints a list of scans to fill in.`,
		Example: `  fcentropy init derivatives/fmriprep > study.yaml
  fcentropy init timeseries.mat > study.yaml`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return printStudyFile(cmd.Context(), args[0])
		},
	}
}

func printStudyFile(ctx context.Context, path string) error {
	file, warnings, err := scaffold.Study(path, func(study *config.Study) error { return tryDraft(ctx, study) })
	if err != nil {
		return usageErrorf("%v", err)
	}
	if err := ctx.Err(); err != nil {
		return err // An interrupted trial says nothing about the data.
	}
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}
	_, err = fmt.Fprint(stdout, file)
	return err
}

// tryDraft returns the first fault that `fcentropy check` finds in a draft, if over half of its scans fail.
func tryDraft(ctx context.Context, study *config.Study) error {
	// Nothing is written, but a folder called results among the data must not count against them.
	study.Output = filepath.Join(os.TempDir(), "fcentropy-init-"+rand.Text())
	result, err := pipeline.Check(ctx, study, pipeline.Options{})
	if datadir.IsNotFetched(err) {
		// An atlas or a template that has not been downloaded yet is no fault of the data.
		fmt.Fprintln(os.Stderr, "warning: the study was not tried, since it needs a download; `fcentropy check` says which")
		return nil
	}
	if err != nil {
		return err
	}
	if 2*countReady(result.Scans) >= len(result.Scans) {
		return nil
	}
	for _, problem := range result.Problems {
		if problem.Severity == pipeline.Error {
			return errors.New(problem.String())
		}
	}
	return errors.New("its scans fail")
}
