// Package examples tests that each example runs, and gives what its README says.
package examples

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/command/scaffold"
	"github.com/fcentropy/fcentropy/internal/testenv"
	"github.com/fcentropy/fcentropy/pipeline"
)

// goRun runs one of the examples' programs. An error holds what it printed.
func goRun(program string, args ...string) error {
	cmd := exec.Command("go", append([]string{"run", program}, args...)...)
	output, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
}

func TestFMRIPrepExampleIsWhatInitWrites(t *testing.T) {
	const example = "fmriprep/study.yaml"
	listing := testenv.Read(t, testenv.Data(t, "samples/listings/ds000114-fmriprep.txt"))
	dir := filepath.Join(t.TempDir(), "ds000114-fmriprep")
	for name := range strings.FieldsSeq(listing) {
		testenv.Write(t, dir, name, "x")
	}
	file, _, err := scaffold.Study(dir, nil)
	testenv.OK(t, err)
	file = strings.ReplaceAll(file, dir, "$FMRIPREP_DIR")
	if file != testenv.Read(t, example) {
		t.Errorf("init writes:\n%s", file)
	}

	// The listing has names only, so each scan is found and then fails.
	t.Setenv("FMRIPREP_DIR", dir)
	testenv.Data(t, "harvard-oxford")
	study, err := config.Load(example)
	testenv.OK(t, err)
	result, err := pipeline.Check(t.Context(), study, pipeline.Options{})
	testenv.OK(t, err)
	if len(result.Scans) != 6 {
		t.Fatalf("%d scans, want two for each of three subjects", len(result.Scans))
	}
	for _, scan := range result.Scans {
		if run := scan.Runs[0]; run.Mask == "" || run.Confounds == "" {
			t.Errorf("a run lacks its mask or confounds: %+v", run)
		}
	}
}

func TestTheory(t *testing.T) {
	const figures, formats = 3, 3
	dir := t.TempDir()
	testenv.OK(t, goRun("./theory", dir))
	files, err := os.ReadDir(dir)
	testenv.OK(t, err)
	if len(files) != figures*formats {
		t.Errorf("files: %v", files)
	}
}
