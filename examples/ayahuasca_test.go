package examples

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/command/scaffold"
	"github.com/fcentropy/fcentropy/internal/format/table"
	"github.com/fcentropy/fcentropy/internal/summary"
	"github.com/fcentropy/fcentropy/internal/testenv"
	"github.com/fcentropy/fcentropy/pipeline"
)

const (
	seriesStudy   = "ayahuasca/study.yaml"
	referencePath = "ayahuasca/reference.tsv"
	scans         = 18
)

// Tolerances.
const (
	// asPublished is half of the last digit that the paper prints.
	asPublished = 5e-6
	// asComputed is for values that another program computed from the same series.
	asComputed = 1e-8
)

// load reads a study file, and sends its results to a new folder.
func load(t *testing.T, path string) *config.Study {
	t.Helper()
	study, err := config.Load(path)
	testenv.OK(t, err)
	study.Output = t.TempDir()
	return study
}

// run runs a study in which no scan may fail.
func run(t *testing.T, study *config.Study) *pipeline.Result {
	t.Helper()
	result, err := pipeline.Run(t.Context(), study, pipeline.Options{})
	testenv.OK(t, err)
	if result.Failed() {
		t.Fatalf("scans failed: %v", result.Problems)
	}
	return result
}

// entropyOnly returns settings without the slow surrogates and network measures.
func entropyOnly(correlation string) config.Entropy {
	return config.Entropy{Correlation: correlation, MatchVolumes: config.None}
}

// agree compares a measure of all the paper's scans with a column of the reference values.
// `testdata/studies.py ayahuasca` prints every column but the published one.
func agree(t *testing.T, result *pipeline.Result, measure, column string, tolerance float64) {
	t.Helper()
	reference, err := table.Read(referencePath)
	testenv.OK(t, err)
	testenv.OK(t, reference.FindHeader("subject"))
	for i := range scans {
		row := reference.Rows[i]
		want, err := reference.Number(row, reference.Column(column))
		testenv.OK(t, err)
		subject, condition := row.Cells[0], row.Cells[1]
		testenv.Near(t, column+" of "+subject+" "+condition, result.Scans[i].Measures[measure], want, tolerance)
	}
}

// compareWithPublished runs the program that `make ayahuasca` ends with, on a study's results.
func compareWithPublished(study *config.Study) error {
	return goRun("./ayahuasca/compare", referencePath, filepath.Join(study.Output, "entropy.tsv"), "5e-6")
}

func TestAyahuasca(t *testing.T) {
	testenv.Data(t, "ayahuasca")
	study := load(t, seriesStudy)
	result := run(t, study)

	t.Run("measures", func(t *testing.T) {
		agree(t, result, pipeline.Entropy, "published", asPublished)
		agree(t, result, pipeline.Entropy, "pearson", asComputed)
		agree(t, result, pipeline.Null, "null_mean", 0.01) // The surrogates are random.
		agree(t, result, "degree_k30", "degree_k30", asComputed)
		agree(t, result, "geodesic_k30", "geodesic_k30", asComputed)
		testenv.OK(t, compareWithPublished(study))
	})
	t.Run("statistics", func(t *testing.T) { testStatistics(t, result) })
	t.Run("matched to a short scan", func(t *testing.T) { testMatching(t, study.Output) })
}

// testStatistics compares the study's statistics with those of SciPy 1.10, by `testdata/studies.py figures`.
func testStatistics(t *testing.T, result *pipeline.Result) {
	change := result.Comparisons[0]
	testenv.Near(t, "mean", change.Mean, 0.043723005166, asComputed)
	testenv.Near(t, "sem", change.SEM, 0.053060781465, asComputed)
	testenv.Near(t, "low", change.CILow, -0.078635376301, asComputed)
	testenv.Near(t, "high", change.CIHigh, 0.166081386632, asComputed)
	testenv.Near(t, "dz", change.Dz, 0.274672453982, asComputed)
	testenv.Near(t, "t", change.T, 0.824017361946, asComputed)
	testenv.Near(t, "p", change.PT, 0.433807269673, asComputed)
	testenv.Near(t, "Wilcoxon", change.PWilcoxon, 0.5703125, asComputed)
	testenv.Near(t, "permutation", change.PPermutation, 0.41796875, asComputed)

	cadss := result.ScoreCorrelations[0]
	testenv.Near(t, "r", cadss.PearsonR, -0.039843227821, asComputed)
	testenv.Near(t, "p of r", cadss.PearsonP, 0.918939343386, asComputed)
	testenv.Near(t, "rho", cadss.SpearmanRho, 0.033333333333, asComputed)

	headline := summary.NewHeadline(result).Findings[0].Detail
	for _, want := range []string{"rose in 7 of 9", "not statistically significant"} {
		if !strings.Contains(headline, want) {
			t.Errorf("%q is not in the headline: %s", want, headline)
		}
	}
}

// testMatching adds a short scan to the series in a result folder, and runs them as a study.
// Matching must then cut all the others to their first 120 volumes.
func testMatching(t *testing.T, results string) {
	const headerLines, volumes = 1, 120
	whole := testenv.Read(t, results, "sub-1/sub-1_ses-before_desc-raw_timeseries.tsv")
	lines := strings.SplitAfter(whole, "\n")
	short := strings.Join(lines[:headerLines+volumes], "")
	testenv.Write(t, results, "sub-99/sub-99_ses-before_desc-raw_timeseries.tsv", short)

	study := load(t, seriesStudy)
	study.Input.Series = results + "/sub-{subject}/*_ses-{condition}_desc-raw_timeseries.tsv"
	study.Entropy = entropyOnly("pearson")
	study.Entropy.MatchVolumes = config.MatchStudy
	agree(t, run(t, study), pipeline.Entropy, "first_120", asComputed)
}

func TestAyahuascaWithRankCorrelations(t *testing.T) {
	testenv.Data(t, "ayahuasca")
	for _, method := range []string{"spearman", "kendall"} {
		study := load(t, seriesStudy)
		study.Entropy = entropyOnly(method)
		agree(t, run(t, study), pipeline.Entropy, method, asComputed)
		if err := compareWithPublished(study); err == nil {
			t.Errorf("the entropies by %s passed for the published ones", method)
		}
	}
}

func TestAyahuascaFromInit(t *testing.T) {
	data := testenv.Data(t, "ayahuasca")
	initStudy := func(folder string) *config.Study {
		file, _, err := scaffold.Study(filepath.Join(data, folder), nil)
		testenv.OK(t, err)
		return load(t, testenv.Write(t, t.TempDir(), "study.yaml", file))
	}

	matrices := initStudy("density_matrices")
	agree(t, run(t, matrices), pipeline.Entropy, "published", asPublished)

	series := initStudy("time_series")
	series.Entropy = entropyOnly("pearson")
	agree(t, run(t, series), pipeline.Entropy, "published", asPublished)
}

func TestAyahuascaFromVolumes(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: it is slow under the race detector")
	}
	testenv.Data(t, "ayahuasca")
	testenv.Data(t, "harvard-oxford")
	images := t.TempDir()
	testenv.OK(t, goRun("./ayahuasca/volumes", images))

	study := load(t, "ayahuasca/volumes.yaml")
	study.Input.Bold = images + strings.TrimPrefix(study.Input.Bold, "data")
	study.Entropy.Surrogates = 0
	whole := run(t, study)
	agree(t, whole, pipeline.Entropy, "published", 1e-5)

	// Each variant must give the same in the sensitivity table as when it is run alone.
	entropyRows := slices.DeleteFunc(slices.Clone(whole.Sensitivity), func(row pipeline.Comparison) bool {
		return row.Measure != pipeline.Entropy
	})
	variants := []struct {
		column    string
		increased int
	}{
		{column: "recovered_d3", increased: 3},
		{column: "recovered_band_periodic", increased: 4},
		{column: "recovered_band_reflection", increased: 5},
	}
	for i, want := range variants {
		alone := run(t, study.With(study.Sensitivity[i]))
		agree(t, alone, pipeline.Entropy, want.column, 1e-6)
		row := entropyRows[i]
		if row.Paired != alone.Comparisons[0].Paired || row.Increased != want.increased {
			t.Errorf("as a variant, %s gives %+v", want.column, row)
		}
	}
}
