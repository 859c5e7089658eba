package scaffold

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/internal/numeric/synth"
	"github.com/fcentropy/fcentropy/internal/testenv"
	"github.com/fcentropy/fcentropy/nifti"
)

func TestNumberedImagesAreTheVolumesOfARun(t *testing.T) {
	const volumes = 8
	dir := t.TempDir()
	header := synth.Header(synth.MNI(4), nifti.Uint8, 1, 0)
	leaveBlank := func(int, []float64) {}
	for _, run := range []string{"P1/pre", "P1/post", "P2/pre", "P2/post"} {
		for volume := range volumes {
			path := filepath.Join(dir, run, fmt.Sprintf("f_%03d.nii", volume))
			testenv.OK(t, synth.Write(path, header, leaveBlank))
		}
	}
	file, warnings, err := Study(dir, nil)
	testenv.OK(t, err)
	if !strings.Contains(file, "/{subject}/{condition}/f_{volume}.nii") || len(warnings) > 0 {
		t.Errorf("Study wrote\n%s", file)
	}
}

func TestImagesAroundZeroAreNotCleanedAgain(t *testing.T) {
	header := synth.Header(synth.MNI(8), nifti.Float32, 2, 2)
	for mean, want := range map[float64]string{0: "\nfilter: none", 100: "\nfilter:\n  band"} {
		dir := t.TempDir()
		ripple := func(_ int, volume []float64) {
			for i := range volume {
				volume[i] = mean + math.Sin(float64(i))
			}
		}
		for _, name := range []string{"P1.nii", "P2.nii"} {
			testenv.OK(t, synth.Write(filepath.Join(dir, name), header, ripple))
		}
		file, _, err := Study(dir, nil)
		testenv.OK(t, err)
		if !strings.Contains(file, want) {
			t.Errorf("for a mean of %g, Study wrote\n%s", mean, file)
		}
	}
}
