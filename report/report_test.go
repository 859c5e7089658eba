package report

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/atlas"
	"github.com/fcentropy/fcentropy/internal/figure"
	"github.com/fcentropy/fcentropy/internal/stage/measure"
	"github.com/fcentropy/fcentropy/internal/testenv"
	"github.com/fcentropy/fcentropy/pipeline"
)

func TestSmallStudiesMakeSense(t *testing.T) {
	tests := []struct {
		name     string
		settings string
		scans    []string
		want     string
	}{
		{
			name:     "one subject",
			settings: "filter: none",
			scans:    []string{"1_before", "1_after"},
			want:     "In the one subject, which is too few for a test",
		},
		{
			name:     "no pair",
			settings: "filter: none",
			scans:    []string{"1_before", "2_after"},
			want:     "No subject has both before and after",
		},
		{
			name:     "one condition",
			settings: "filter: none\nconditions: [a]",
			scans:    []string{"1_a", "2_a"},
			want:     "With one condition and no groups there is nothing to compare",
		},
		{
			name:     "one scan",
			settings: "filter: none\nconditions: [a]",
			scans:    []string{"1_a"},
			want:     "with one scan there is nothing to compare",
		},
		{
			name:     "a mean degree that is too high",
			settings: "filter: none\nentropy: {mean_degrees: [1, 2, 30]}",
			scans:    []string{"1_before", "1_after"},
			want:     "at mean degrees from 1 to 2.",
		},
		{
			name:     "one mean degree",
			settings: "filter: none\nentropy: {mean_degrees: [2]}",
			scans:    []string{"1_before", "1_after"},
			want:     "at a mean degree of 2.",
		},
		{
			name:     "every scan fails",
			settings: "filter: {keep: D9}\ntr: 2",
			scans:    []string{"1_before", "1_after"},
			want:     "2 of 2 scans failed",
		},
		{
			name:     "a TR with rounding error",
			settings: "filter: {keep: D2}\ntr: 2.000001",
			scans:    []string{"1_before", "1_after"},
			want:     "Series (TR 2 s) were filtered",
		},
		{
			name:     "cleaning",
			settings: "filter: {keep: [D1, S2], wavelet: sym4}\ntr: 2\ndenoise: {detrend: true, drop_volumes: 2}",
			scans:    []string{"1_before", "1_after", "2_before", "2_after"},
			want: "Each run lost its first 2 volumes. " +
				"Each subject's runs were paired across conditions and held to equal length. " +
				"Nuisance signals (a linear trend; 1 regressor and an intercept) were removed by least squares. " +
				"Series (TR 2 s) were filtered with the maximal overlap discrete wavelet transform " +
				"(Percival and Walden, 2000; la8 wavelet, reflection boundary), " +
				"keeping the multiresolution components D1 + S2, 0–0.0625 and 0.125–0.25 Hz. " +
				"The Pearson correlation matrix R was taken over 18 volumes.",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			result := fixture{settings: test.settings, scans: test.scans, volumes: 20, regions: 3}.run(t)
			files, err := written(t, result)
			testenv.OK(t, err)
			wantText(t, files["report.html"], test.want)
			for name, content := range files {
				if filepath.Ext(name) == ".svg" {
					wantNoNaN(t, name, content)
				}
			}
		})
	}
}

func wantNoNaN(t *testing.T, name, svg string) {
	t.Helper()
	for line := range strings.Lines(svg) {
		// An embedded image may spell anything.
		if strings.Contains(line, "NaN") && !strings.Contains(line, "base64") {
			t.Errorf("%s has %s", name, line)
		}
	}
}

func TestALargeSubjectPageCanBeMailed(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: it is slow under the race detector")
	}
	const (
		maxBytes = 1_500_000
		// There are 2 plots of entropy, 2 of regions, 3 matrices, 2 differences and 6 carpets.
		wantImages = 15
	)
	result := fixture{
		settings: "filter: none\nconditions: [a, b, c]\nentropy: {surrogates: 0}\ndenoise: {detrend: true}",
		scans:    []string{"1_a", "1_b", "1_c"},
		volumes:  500,
		regions:  400,
	}.run(t)
	page := subjectHTML(t, newStudy(result))
	images := strings.Count(page, "<img")
	if len(page) > maxBytes || images != wantImages {
		t.Errorf("%d bytes, with %d images", len(page), images)
	}
}

func onePair() fixture {
	return fixture{settings: "filter: none", scans: []string{"1_before", "1_after"}, volumes: 20, regions: 3}
}

func TestANewMeasureIsInTheTables(t *testing.T) {
	result := onePair().run(t)
	for _, scan := range result.Scans {
		scan.Measures["peak"] = 12.5
		scan.Measures["hidden"] = 1
	}
	result.Comparisons = append(result.Comparisons,
		pipeline.Comparison{Measure: "peak", Condition: "after", Paired: pipeline.Paired{N: 1, Mean: 7.25}},
		pipeline.Comparison{Measure: "hidden", Condition: "after", Paired: pipeline.Paired{N: 1}})
	s := newStudy(result)
	s.columns = append(s.columns,
		measure.Column{Name: "peak", Words: "Peak frequency", Unit: "Hz", Tested: true},
		measure.Column{Name: "hidden", Words: "Small print", Tested: true, Detail: true})

	front := studyHTML(t, s)
	own := subjectHTML(t, s)
	wantText(t, front, ">Peak frequency (Hz)<", ">+7.250<", ">Entropy S<")
	wantText(t, own, ">Peak frequency (Hz)<", ">12.5000<", ">Entropy S<")
	if strings.Contains(front+own, "Small print") {
		t.Error("a detail is in a table of measures")
	}
}

func TestAMissingTableCostsOnlyItsFigure(t *testing.T) {
	const lost = "sub-1/sub-1_ses-after_desc-filtered_timeseries.tsv"
	f := onePair()
	f.settings += "\ndenoise: {detrend: true}"
	result := f.run(t)
	study := result.Study
	testenv.OK(t, os.Remove(filepath.Join(study.Path(study.Output), lost)))

	files, err := written(t, result)
	testenv.WantError(t, err, lost)
	page := files["sub-1/report.html"]
	wantText(t, page, "before, as correlated", "after, raw")
	if strings.Contains(page, "after, as correlated") {
		t.Error("the page has a figure of the missing table")
	}
}

func TestASummaryLinksToNoSubjectPage(t *testing.T) {
	f := onePair()
	f.options = pipeline.Options{SummaryOnly: true}
	files, err := written(t, f.run(t))
	testenv.OK(t, err)

	for name := range files {
		if strings.HasPrefix(name, "sub-") {
			t.Errorf("%s was written", name)
		}
	}
	page := files["report.html"]
	wantText(t, page, "Entropy in each condition.")
	if strings.Contains(page, "sub-1/") || strings.Contains(page, "links to a report") {
		t.Error("the page links to a subject's page")
	}
}

func TestRegionsLieFromLeftToRight(t *testing.T) {
	names := []string{
		"Right Insula", "Brain Stem", "Right Thalamus", "Left Hippocampus", "Left Parahippocampus", "Left Insula",
	}
	var regions []pipeline.Region
	for _, name := range names {
		regions = append(regions, pipeline.Region{Region: atlas.Region{Name: name}})
	}
	got := arrange(regions)

	wantOrder := []int{4, 5, 3, 2, 0, 1}
	wantBlocks := []figure.Block{
		{Name: "Left", Size: 2},
		{Name: "Subcortex", Size: 1},
		{Name: "Subcortex", Size: 1},
		{Name: "Right", Size: 1},
		{Name: "Other", Size: 1},
	}
	if !slices.Equal(got.order, wantOrder) || !slices.Equal(got.Blocks, wantBlocks) {
		t.Errorf("got %v, want %v in %v", got, wantOrder, wantBlocks)
	}
}
