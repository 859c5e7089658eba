package scaffold

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/testenv"
)

// numbered returns files with one content, named by each format and the numbers from 1 to count.
func numbered(content string, count int, formats ...string) map[string]string {
	files := map[string]string{}
	for _, format := range formats {
		for n := 1; n <= count; n++ {
			files[fmt.Sprintf(format, n)] = content
		}
	}
	return files
}

func with(files, more map[string]string) map[string]string {
	for name, content := range more {
		files[name] = content
	}
	return files
}

func TestWordsWithoutSeparators(t *testing.T) {
	testFolders(t, []folderCase{
		{
			name:         "a condition before the number",
			files:        numbered(matrix, 3, "SAL0%d.csv", "KET0%d.csv"),
			wantText:     []string{"/{condition}{subject}.csv", `["SAL", "KET"]`},
			wantWarnings: []string{"read as the subject 01 in KET"},
			wantRuns:     6,
		},
		{
			name:         "other words before the number",
			files:        numbered(matrix, 3, "old0%d.csv", "young0%d.csv"),
			wantText:     []string{"/{subject}.csv"},
			wantWarnings: []string{"old, young were taken as different people"},
			wantRuns:     6,
		},
		{
			name:         "groups in ids of two parts",
			files:        numbered(matrix, 3, "control_0%d.csv", "patient_0%d.csv"),
			wantText:     []string{"/{subject}.csv"},
			wantWarnings: []string{"two parts"},
			wantRuns:     6,
		},
		{
			name:         "motion files that are named alike",
			files:        numbered("", 2, "S0%dpre.nii", "S0%dpost.nii", "S0%dpre.par", "S0%dpost.par"),
			wantText:     []string{"/{subject}{condition}.par"},
			wantWarnings: []string{"read as the subject S01"},
			wantRuns:     4,
		},
	})
}

func TestWhatIsAConditionAndWhatASite(t *testing.T) {
	testFolders(t, []folderCase{
		{
			name:         "labelled subjects who miss a session",
			files:        with(numbered(matrix, 6, "a/sub-%d.csv"), numbered(matrix, 3, "b/sub-%d.csv")),
			wantText:     []string{"/{condition}/sub-{subject}.csv"},
			wantWarnings: []string{"crossover", "baseline"},
			wantRuns:     9,
		},
		{
			name:         "sites in folders that number from 1",
			files:        with(numbered(matrix, 6, "North/%d.csv"), numbered(matrix, 3, "South/%d.csv")),
			wantText:     []string{`subject: "South-3"`},
			wantWarnings: []string{"two parts"},
			wantRuns:     9,
		},
		{
			name: "one site that shares another's numbers",
			files: with(numbered(matrix, 6, "North_10%d.csv", "West_20%d.csv"),
				numbered(matrix, 2, "East_a_30%d.csv", "East_b_10%d.csv")),
			wantText:     []string{"of the 16 that were found"},
			wantWarnings: []string{"the whole of the part that varies"},
			wantRuns:     16,
		},
		{
			name:         "matrices of two runs",
			files:        numbered(matrix, 2, "sub-%d_run-1.csv", "sub-%d_run-2.csv"),
			wantText:     []string{"run-{condition}"},
			wantWarnings: []string{"crossover", "baseline"},
			wantRuns:     4,
		},
		{
			name:     "structural beside functional",
			files:    numbered(matrix, 2, "FC/sub-%d.csv", "SC/sub-%d.csv"),
			wantText: []string{`matrix: "DIR/FC/`, "# Not used: SC/"},
			wantRuns: 2,
		},
	})
}

func TestNoScanIsExcludedInSilence(t *testing.T) {
	testFolders(t, []folderCase{
		{
			name:         "another number of regions",
			files:        with(numbered(matrix, 4, "P%d.csv"), map[string]string{"Q9.csv": "1,0.5\n0.5,1\n"}),
			wantWarnings: []string{"and not Q9.csv"},
			wantRuns:     4,
		},
		{
			name:         "a damaged table",
			files:        with(numbered(matrix, 4, "P%d.csv"), map[string]string{"Q9.csv": "1,2\n3,x\n5,6\n"}),
			wantWarnings: []string{"Q9.csv are not used"},
			wantRuns:     4,
		},
	})
}

func TestADraftThatFailsItsTrialGivesWay(t *testing.T) {
	dir := t.TempDir()
	for name, content := range with(numbered(series, 9, "P%d_timeseries.csv"), numbered(matrix, 9, "P%d_fc.csv")) {
		testenv.Write(t, dir, name, content)
	}
	for _, c := range []struct {
		refused  []config.Kind
		wantText []string
	}{
		{wantText: []string{"\n  series: ", "#     matrix: "}},
		{refused: []config.Kind{config.Series}, wantText: []string{"\n  matrix: ", "it fails `fcentropy check`: refused"}},
		{
			refused:  []config.Kind{config.Series, config.Matrix},
			wantText: []string{"\n  series: ", "before it is run: refused"},
		},
	} {
		file, _, err := Study(dir, func(study *config.Study) error {
			if len(study.Subjects) != trialSubjects {
				t.Errorf("the trial has the subjects %q", study.Subjects)
			}
			if slices.Contains(c.refused, study.Kind()) {
				return errors.New("refused")
			}
			return nil
		})
		testenv.OK(t, err)
		for _, text := range c.wantText {
			if !strings.Contains(file, text) {
				t.Errorf("with %q refused, %q is not in\n%s", c.refused, text, file)
			}
		}
	}
}
