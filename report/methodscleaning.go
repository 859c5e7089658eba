package report

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/summary"
	"github.com/fcentropy/fcentropy/pipeline"
)

// describeVolumes says which volumes were taken, dropped, censored or cut.
func (s *study) describeVolumes(p *paragraph, runs []pipeline.RunInfo) {
	s.describeRanges(p, runs)
	describeDropped(p, runs)
	s.describeCensoring(p)

	match := s.settings.Entropy.MatchVolumes
	hasPairs := len(s.others) > 0
	if match == config.MatchStudy {
		p.say("The runs that were compared were cut to the length of the shortest in the study.")
	}
	if match == config.MatchSubject && hasPairs {
		p.say("Each subject's runs were paired across conditions and held to equal length.")
	}
	if match != config.None && hasPairs && s.hasCensored() {
		p.say("A volume censored in one condition was censored in all.")
		if len(s.settings.Periods) > 1 {
			p.say("Between periods, volumes were paired by their position within the period.")
		}
	}
	s.describeCensoredCount(p)
}

func (s *study) describeRegression(p *paragraph, runs []pipeline.RunInfo) {
	terms := slices.Clone(s.settings.Denoise.Regress)
	if s.settings.Denoise.Detrend {
		terms = append(terms, "a linear trend")
	}
	var regressors []float64
	for _, run := range runs {
		regressors = append(regressors, float64(run.Regressors))
	}
	if len(terms) > 0 {
		p.sayf("Nuisance signals (%s; %s and an intercept) were removed by least squares.",
			strings.Join(terms, ", "), summary.PluralSpan(regressors, "regressor"))
	}
	if slices.Contains(terms, config.RegionMean) {
		p.sayf("The regressor %s was the mean of the N regions at each volume, before any cleaning, "+
			"and stood in for global signal regression.", config.RegionMean)
	}
	s.describeCompCor(p)

	if slices.ContainsFunc(runs, func(run pipeline.RunInfo) bool { return run.Measured }) {
		p.say("Tissue signals with no column in a confounds file were measured from the unsmoothed images.")
	}
}

func (s *study) describeFilter(p *paragraph, runs []pipeline.RunInfo) {
	// A header's TR often carries rounding error, as in 2.000001, which a paper should not repeat.
	const trDecimals = 4
	filter := s.settings.Filter
	var trs []float64
	for _, run := range runs {
		trs = append(trs, scalar.Round(run.TR, trDecimals))
	}
	if filter.Off() {
		p.say("No temporal filter was applied.")
	} else {
		p.sayf("Series (TR %s s) were filtered with the maximal overlap discrete wavelet transform "+
			"(Percival and Walden, 2000; %s wavelet, %s boundary), keeping the multiresolution components %s.",
			summary.Span(trs), runs[0].Filter.Wavelet, filter.Boundary, summary.Passbands(s.result))
	}

	if s.settings.Denoise.FilterConfounds {
		p.say("The regressors were filtered alike, and regression followed the filter.")
	}
	if s.hasCensored() && !filter.Off() {
		p.say("Censored volumes were interpolated linearly for the filter alone.")
	}
}

func (s *study) describeCorrelation(p *paragraph) {
	if slices.ContainsFunc(summary.SoundScans(s.result.Scans), isJoined) {
		p.say("The runs of a scan were cleaned and z-scored apart, then joined.")
	}

	// Each kind of correlation is named after a person.
	name := capitalized(s.settings.Entropy.Correlation)
	p.sayf("The %s correlation matrix R was taken over %s.", name, s.volumesUsed())
}

// isJoined reports whether a scan uses several runs. Its unused runs come last.
func isJoined(scan pipeline.Scan) bool {
	return len(scan.Runs) > 1 && !scan.Runs[1].Unused
}
