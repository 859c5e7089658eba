package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/pipeline"
)

// studyFlags are what the commands that take a study file share.
type studyFlags struct {
	out  string
	jobs int
}

func (f *studyFlags) addOut(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "write to `DIR` in place of the study's output folder")
	_ = cmd.MarkFlagDirname("out") // The flag exists.
}

func (f *studyFlags) addJobs(cmd *cobra.Command) {
	cmd.Flags().IntVarP(&f.jobs, "jobs", "j", 0, "work on `N` runs at once (default: the processors that may be used)")
}

func (f *studyFlags) load(path string) (*config.Study, error) {
	if f.jobs < 0 {
		return nil, usageErrorf("--jobs is %d; give 1 or more", f.jobs)
	}
	study, err := config.Load(path)
	if err == nil && f.out != "" {
		study.Output, err = filepath.Abs(f.out)
	}
	return study, err
}

func (f *studyFlags) options() pipeline.Options {
	return pipeline.Options{Jobs: f.jobs, Progress: newProgress()}
}

func completeStudy(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return []cobra.Completion{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt
}

func statusOf(r *pipeline.Result) error {
	if r.Failed() {
		return failed
	}
	return nil
}
