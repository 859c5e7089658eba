package pipeline_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gopkg.in/yaml.v3"

	"github.com/fcentropy/fcentropy/internal/command/scaffold"
	"github.com/fcentropy/fcentropy/internal/format/array"
	"github.com/fcentropy/fcentropy/internal/testenv"
	"github.com/fcentropy/fcentropy/pipeline"
)

// Each kind of folder goes through init, check and run, and then through each option
// of denoising, beside an independent calculation.
func TestFoldersAgreeWithNumPy(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: it is slow under the race detector")
	}
	for _, kind := range []string{"fmriprep", "fsl", "spm"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			checkFolder(newEmptyLab(t), kind)
		})
	}
}

// A numpyCase is a change to the study that init wrote, and the rows that NumPy gives for it.
type numpyCase struct {
	Study map[string]any
	// Rows holds the columns of entropy.tsv, by subject and condition.
	Rows map[string]map[string]float64
}

func checkFolder(l lab, kind string) {
	output := testenv.Python(l, "testdata/trees.py", kind, l.path("data"), testenv.Data(l, "harvard-oxford"))
	var cases []numpyCase
	testenv.OK(l, json.Unmarshal(output, &cases))

	file, _, err := scaffold.Study(l.path("data"), nil)
	testenv.OK(l, err)
	checked, err := pipeline.Check(l.Context(), l.load(file), pipeline.Options{})
	if err != nil || checked.Failed() {
		l.Fatalf("check: %+v, %v\n%s", checked, err, file)
	}

	// The first case is the file just as init wrote it.
	checkCase(l, file, cases[0])
	for _, c := range cases[1:] {
		var study map[string]any
		testenv.OK(l, yaml.Unmarshal([]byte(file), &study))
		maps.Copy(study, c.Study)
		edited, err := yaml.Marshal(study)
		testenv.OK(l, err)
		checkCase(l, string(edited), c)
	}
}

func checkCase(l lab, study string, c numpyCase) {
	r := l.run(study)
	l.expectSound(r, int(c.Rows["01 pre"]["regions"]))
	if len(r.Scans) != len(c.Rows) || r.Scans[0].Condition != "pre" {
		l.Fatalf("scans %+v", r.Scans)
	}
	for _, scan := range r.Scans {
		row := maps.Clone(scan.Measures)
		row["volumes"] = float64(scan.Volumes)
		row["regions"] = float64(len(r.UsedRegions()))
		for name, want := range c.Rows[scan.Subject+" "+scan.Condition] {
			testenv.Near(l, name+" under\n"+study, row[name], want, 1e-9)
		}
	}
}

// nibabelMeans writes an atlas of twelve blocks for a scan, and prints their means.
const nibabelMeans = `
import json, sys, nibabel, numpy as np
image = nibabel.load(sys.argv[1])
i, j, k = np.indices(image.shape[:3])
labels = 1 + i // 5 + 2 * (j // 5) + 4 * (k // 6)
nibabel.save(nibabel.Nifti1Image(labels.astype("i2"), image.affine), sys.argv[2])
data = image.get_fdata()
means = [data[(labels == n) & (data.std(-1) > 0)].mean(0) for n in range(1, 13)]
print(json.dumps(np.array(means).T.tolist()))`

func TestObliqueScanAgreesWithNibabel(t *testing.T) {
	const volumes, regions = 40, 12
	l := newEmptyLab(t)
	scan := testenv.Data(t, "samples/nifti/fmri1.nii.gz")
	output := testenv.Python(t, "-c", nibabelMeans, scan, l.path("atlas.nii"))
	var want [][]float64
	testenv.OK(t, json.Unmarshal(output, &want))

	l.expectSound(l.run("scans: [{subject: a, condition: b, bold: '"+scan+"'}]\n"+slabAtlas), regions)
	got, err := array.Read(l.path("results/sub-a/sub-a_ses-b_desc-raw_timeseries.tsv"), "")
	testenv.OK(t, err)
	if !mat.EqualApprox(got.Values, mat.NewDense(volumes, regions, slices.Concat(want...)), 1e-12) {
		t.Errorf("means %v, want %v", got.Values.RawRowView(0), want[0])
	}
}

func TestRealConfoundsTables(t *testing.T) {
	const study = `scans: [{subject: a, condition: b, series: a.tsv, confounds: '%s'}]
filter: none
denoise: {drop_volumes: auto, regress: [%s]}`
	tests := []struct {
		file, regress             string
		rows, regressors, dropped int
	}{
		{
			file:    "test-v21_desc-confounds_timeseries.tsv",
			regress: "motion, acompcor, cosine, 'csf_deriv*', white_matter",
			rows:    30, regressors: 15, dropped: 3,
		},
		{
			file:    "test_desc-confounds_regressors.tsv",
			regress: "motion24",
			rows:    30, regressors: 24, dropped: 1,
		},
		{
			file:    "sub-01_ses-002_task-rest_run-001_desc-confounds_timeseries.tsv",
			regress: "motion, 'rot_*', acompcor, cosine, white_matter, GlobalSignal",
			rows:    34, regressors: 20, dropped: 0,
		},
	}
	for _, test := range tests {
		l := newEmptyLab(t)
		l.series("a.tsv", "", test.rows, "a", "b", "c")
		r := l.run(fmt.Sprintf(study, testenv.Data(t, "samples/confounds/"+test.file), test.regress))
		l.expectSound(r, 3)
		scan := r.Scans[0]
		run := scan.Runs[0]
		if run.Regressors != test.regressors || run.Dropped != test.dropped || scan.Measures[pipeline.MeanFD] <= 0 {
			t.Errorf("%s: %+v", test.file, scan)
		}
	}
}

func TestOwnTablesReadBack(t *testing.T) {
	l := newLab(t)
	l.subjects("1")
	want := l.run(boldInput)
	const stem = "results/sub-{subject}/sub-{subject}_ses-{condition}_"
	for _, input := range []string{
		"input: {series: '" + stem + "desc-raw_timeseries.tsv'}\ntr: 2\nfilter: {band: [0.01, 0.1]}",
		"input: {series: '" + stem + "desc-filtered_timeseries.tsv'}\nfilter: none",
		"input: {matrix: '" + stem + "stat-pearsoncorrelation_relmat.tsv'}",
	} {
		got := l.run(input + "\noutput: again")
		testenv.Near(t, input, entropyOf(got, 1), entropyOf(want, 1), 1e-12)
	}
	eigenvalues := testenv.Read(t, l.path("results/sub-1/sub-1_ses-after_eigenvalues.tsv"))
	if strings.Count(eigenvalues, "\n") != 21 {
		t.Errorf("eigenvalues:\n%s", eigenvalues)
	}
}
