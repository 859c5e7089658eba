package scaffold

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/format/stack"
	"github.com/fcentropy/fcentropy/internal/model"
	"github.com/fcentropy/fcentropy/internal/stage/discover"
	"github.com/fcentropy/fcentropy/internal/testenv"
)

const (
	series = "1,2\n4,3\n5,9\n"
	matrix = "1,0.5,0.2\n0.5,1,0.3\n0.2,0.3,1\n"
	column = "1\n4\n5\n"

	preprocessed = "_space-MNI152NLin6Asym_desc-preproc_bold.nii.gz"
	// session is how fMRIPrep starts the path of a file.
	session = "sub-@/ses-%/func/sub-@_ses-%"
)

// A layoutCase is a folder with subjects 1 and 2, and what Study should make of it.
type layoutCase struct {
	name string
	// files are written for each subject (@) and condition (%).
	files []string
	// content is that of every file. The default is a series.
	content string
	// conditions are in the order that is wanted.
	conditions []string
	// wantConditions are those of the study, if they are others.
	wantConditions []string

	wantText string
	// wantAbsent must not be in the study file.
	wantAbsent string
	// wantSubjects are checked if they are given.
	wantSubjects []string
	wantWarning  string // "" if there must be none
	wantRuns     int
}

var prePost = []string{"pre", "post"}

func TestImages(t *testing.T) {
	testLayouts(t, []layoutCase{
		{
			name:       "masks and motion",
			files:      []string{"sub-@/%.nii.gz", "sub-@/%_mask.nii.gz", "sub-@/%.par"},
			conditions: []string{"before", "after"},
			wantText:   "sub-{subject}/{condition}_mask.nii.gz",
			wantRuns:   4,
		},
		{
			name:       "a folder for each condition",
			files:      []string{"%/P0@.nii"},
			conditions: []string{"placebo", "lsd"},
			wantText:   "{condition}/{subject}.nii",
			wantRuns:   4,
		},
		{
			name:       "runs numbered like subjects",
			files:      []string{"sub@_%_run1.nii", "sub@_%_run2.nii", "sub@_%_run1.par", "sub@_%_run2.par"},
			conditions: prePost,
			wantText:   "sub{subject}_{condition}_run{run}.par",
			wantRuns:   8,
		},
		{
			name:        "SPM's stages",
			files:       []string{"P@_%.nii", "wraP@_%.nii", "swraP@_%.nii"},
			conditions:  prePost,
			wantText:    "/swra{subject}_{condition}.nii",
			wantWarning: "several stages",
			wantRuns:    4,
		},
		{
			name:           "groups in place of conditions",
			files:          []string{"%/sub@.nii"},
			conditions:     []string{"controls", "patients"},
			wantConditions: []string{onlyCondition},
			wantText:       "{group}/sub{subject}",
			wantSubjects:   []string{"controls-1", "controls-2", "patients-1", "patients-2"},
			wantRuns:       4,
		},
		{
			name:       "groups above subjects",
			files:      []string{"Controls/P@/%.nii", "Patients/P1@/%.nii"},
			conditions: prePost,
			wantText:   "/{group}/{subject}/{condition}.nii",
			wantRuns:   8,
		},
		{
			name:        "motion for only one subject",
			files:       []string{"P@_%.nii", "P1_%.par"},
			conditions:  prePost,
			wantText:    "# regress:",
			wantWarning: "not one for each run",
			wantRuns:    4,
		},
		{
			name:       "results and hidden files",
			files:      []string{"P@_%.nii", "._P@_%.nii", "results/.fcentropy/lock", "results/P@_%.nii"},
			conditions: prePost,
			wantText:   "#1/{subject}_{condition}.nii",
			wantRuns:   4,
		},
	})
}

func TestTables(t *testing.T) {
	testLayouts(t, []layoutCase{
		{
			name:        "series beside matrices",
			files:       []string{"sub-@_%_stat-mean_timeseries.tsv", "sub-@_%_stat-pearsoncorrelation_relmat.tsv"},
			conditions:  prePost,
			wantText:    "stat-mean_timeseries.tsv",
			wantWarning: "filtered",
			wantRuns:    4,
		},
		{
			name:        "two words that vary together",
			files:       []string{"@_%_a_second.csv", "@_%_first_b.csv"},
			conditions:  prePost,
			wantText:    "_first_b.csv",
			wantWarning: "differ in a word",
			wantRuns:    4,
		},
		{
			name:        "no baseline word",
			files:       []string{"@_%.csv", "notes.txt"},
			conditions:  []string{"a", "b"},
			wantText:    "series: ",
			wantWarning: "a was taken as the baseline",
			wantRuns:    4,
		},
		{
			name:        "a later condition is no baseline",
			files:       []string{"@_%.csv"},
			conditions:  []string{"rest", "drug"},
			wantWarning: "rest was taken as the baseline",
			wantRuns:    4,
		},
		{
			name:       "matrices",
			files:      []string{"@_%.csv"},
			content:    matrix,
			conditions: prePost,
			wantText:   "matrix: ",
			wantRuns:   4,
		},
		{
			name:        "a file for each region",
			files:       []string{"P@/%/roi_1.txt", "P@/%/roi_2.txt"},
			content:     column,
			conditions:  prePost,
			wantText:    "{subject}/{condition}/roi_{region}.txt",
			wantWarning: "filtered",
			wantRuns:    4,
		},
	})
}

func TestFMRIPrep(t *testing.T) {
	testLayouts(t, []layoutCase{
		{
			name: "the atlas's space and the resting task among others",
			files: []string{
				session + "_task-rest" + preprocessed,
				session + "_task-rest_space-MNI152NLin2009cAsym_desc-preproc_bold.nii.gz",
				session + "_task-rest_desc-confounds_timeseries.tsv",
				session + "_task-motor" + preprocessed,
			},
			conditions: prePost,
			wantText:   "# Other spaces: MNI152NLin2009cAsym\n# Other tasks: motor\n",
			wantRuns:   4,
		},
		{
			name:        "tasks as conditions",
			files:       []string{"out/sub-@/func/sub-@_task-%" + preprocessed},
			conditions:  prePost,
			wantText:    "task-{condition}_space",
			wantWarning: "no confounds",
			wantRuns:    4,
		},
		{
			name:        "native space",
			files:       []string{session + "_task-rest_space-T1w_desc-preproc_bold.nii.gz"},
			conditions:  []string{"1", "2"},
			wantText:    "ses-{condition}",
			wantWarning: "no preprocessed image is in MNI space",
			wantRuns:    4,
		},
		{
			name: "no pattern fits",
			files: []string{
				session + "_task-rest" + preprocessed,
				"sub-3/ses-%/func/sub-3_ses-%_task-rest_run-1" + preprocessed,
			},
			conditions:  prePost,
			wantText:    "scans:",
			wantWarning: "no confounds",
			wantRuns:    6,
		},
	})
}

// testLayouts goes from each folder to its study file, and from that to its runs. The
// pipeline's tests go on to numbers, on whole fMRIPrep, FSL and SPM folders.
func testLayouts(t *testing.T, cases []layoutCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			file, warnings, err := Study(c.writeFolder(t), nil)
			testenv.OK(t, err)
			if !strings.Contains(file, c.wantText) {
				t.Errorf("%q is not in\n%s", c.wantText, file)
			}
			if c.wantAbsent != "" && strings.Contains(file, c.wantAbsent) {
				t.Errorf("%q is in\n%s", c.wantAbsent, file)
			}
			if c.wantWarning == "" && len(warnings) > 0 {
				t.Errorf("warnings %q, want none", warnings)
			}
			if !strings.Contains(strings.Join(warnings, "\n"), c.wantWarning) {
				t.Errorf("warnings %q, want one with %q", warnings, c.wantWarning)
			}

			study, err := config.Parse("elsewhere/study.yaml", []byte(file))
			testenv.OK(t, err)
			wantConditions := c.conditions
			if c.wantConditions != nil {
				wantConditions = c.wantConditions
			}
			if !slices.Equal(study.Conditions, wantConditions) {
				t.Errorf("conditions %q, want %q", study.Conditions, wantConditions)
			}
			found, _, err := discover.Find(study, new(stack.Files))
			testenv.OK(t, err)
			if len(found.Runs) != c.wantRuns {
				t.Errorf("%d runs, want %d, from\n%s", len(found.Runs), c.wantRuns, file)
			}
			subjects := distinct(found.Runs, func(run model.Run) string { return run.Subject })
			if c.wantSubjects != nil && !slices.Equal(subjects, c.wantSubjects) {
				t.Errorf("subjects %q, want %q", subjects, c.wantSubjects)
			}
		})
	}
}

// writeFolder writes the files into a folder whose name needs quoting in YAML.
func (c layoutCase) writeFolder(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "it's $5: #1")
	content := series
	if c.content != "" {
		content = c.content
	}
	for _, subject := range []string{"1", "2"} {
		for _, condition := range c.conditions {
			replacer := strings.NewReplacer("@", subject, "%", condition)
			for _, file := range c.files {
				testenv.Write(t, dir, replacer.Replace(file), content)
			}
		}
	}
	return dir
}

func TestFoldersThatAreRefused(t *testing.T) {
	dir := t.TempDir()
	_, _, err := Study(dir, nil)
	testenv.WantError(t, err, "no fMRIPrep output")

	_, _, err = Study(filepath.Join(dir, "absent"), nil)
	testenv.WantError(t, err, "is not a folder")

	image := testenv.Write(t, dir, "{raw}/P1_pre.nii", series)
	_, _, err = Study(filepath.Dir(image), nil)
	testenv.WantError(t, err, "braces in its name")
}

func TestTheSearchEndsAtSevenFolders(t *testing.T) {
	const deepest = "1/2/3/4/5/6/7/found"
	dir := t.TempDir()
	testenv.Write(t, dir, deepest, "")
	testenv.Write(t, dir, "1/2/3/4/5/6/7/8/missed", "")
	if files := listFiles(dir, ""); !slices.Equal(files, []string{deepest}) {
		t.Errorf("files %q, want only %s", files, deepest)
	}
}

func TestALabelIsPartedFromItsNumber(t *testing.T) {
	got := tokenize("Sub01/P02_run3.nii")
	want := []string{"Sub", "01", "/", "P02", "_", "run", "3", ".", "nii"}
	if !slices.Equal(got, want) {
		t.Errorf("tokens %q, want %q", got, want)
	}
}
