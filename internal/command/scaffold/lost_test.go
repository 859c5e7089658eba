package scaffold

import (
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

// These tests are of scans that a choice of init's could leave out in silence.

func TestSubjectsWhoLackTheChosenKindAreNamed(t *testing.T) {
	const (
		otherSpace = "_space-MNI152NLin2009cAsym_desc-preproc_bold.nii.gz"
		parcels    = "_space-fsLR_seg-4S156Parcels_stat-mean_timeseries.tsv"
		denoised   = "_space-MNI152NLin6Asym_desc-denoised_bold.nii.gz"
	)
	for name, test := range map[string]struct{ kept, lost, want string }{
		"another space": {
			kept: "sub-1_task-rest" + preprocessed, lost: "sub-2_task-rest" + otherSpace,
			want: "the scans of sub-2 are left out",
		},
		"another task in a session": {
			kept: "sub-1_ses-a_task-rest" + preprocessed, lost: "sub-1_ses-b_task-resting" + preprocessed,
			want: "the scans of sub-1 ses-b are left out",
		},
		"images where others have series": {
			kept: "sub-1_task-rest" + parcels, lost: "sub-2_task-rest" + denoised,
			want: "the scans of sub-2 are left out: they have files such as sub-2_task-rest" + denoised,
		},
	} {
		if got := warningsOf(t, test.kept, test.lost); !strings.Contains(got, test.want) {
			t.Errorf("%s: the warnings are %q, want %q", name, got, test.want)
		}
	}

	got := warningsOf(t, "sub-1_task-rest"+preprocessed, "sub-1_task-rest"+otherSpace)
	if strings.Contains(got, "left out") {
		t.Errorf("a subject who has both spaces is said to be lost: %s", got)
	}
}

func warningsOf(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for _, file := range files {
		testenv.Write(t, dir, file, series)
	}
	_, warnings, err := Study(dir, nil)
	testenv.OK(t, err)
	return strings.Join(warnings, "\n")
}

func TestEveryVariableOfAStudyIsTakenOrNamed(t *testing.T) {
	one := seriesStack(40, 12)
	variables := func(names string) map[string]string {
		arrays := map[string]string{}
		for name := range strings.FieldsSeq(names) {
			arrays[name] = one
		}
		return map[string]string{"all.npz": npz(t, arrays)}
	}
	const inNames = "were taken as the subjects"
	testFolders(t, []folderCase{
		{
			name:         "two kinds of id",
			files:        variables("HC01_pre HC01_post HC02_pre HC02_post PD01_pre PD01_post"),
			wantWarnings: []string{inNames},
			wantRuns:     6,
		},
		{
			name:         "ids that name a group",
			files:        variables("control01 control02 control03 patient01 patient02"),
			wantWarnings: []string{inNames},
			wantRuns:     5,
		},
		{
			name:         "a variable that is no subject",
			files:        variables("patient1 patient2 patient3 template"),
			wantWarnings: []string{"and not template in all.npz", inNames},
			wantText:     []string{"scans:"},
			wantRuns:     3,
		},
		{
			name:         "a table of another size beside a stack",
			files:        map[string]string{"all.npy": seriesStack(6, 40, 12), "design.npy": seriesStack(40, 4)},
			wantWarnings: []string{"the axis of 6"},
			wantRuns:     6,
		},
		{
			name:         "ids of unlike form",
			files:        variables("sub01_pre sub01_post sub02_pre sub02_post pat01_pre pat01_post"),
			wantWarnings: []string{"the scans are listed"},
			wantRuns:     6,
		},
		{
			name:         "a group of one",
			files:        map[string]string{"all.npy": seriesStack(6, 40, 12), "sibling.npy": one},
			wantWarnings: []string{"and not sibling.npy", "the axis of 6"},
			wantRuns:     6,
		},
	})
}
