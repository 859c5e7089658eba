package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fcentropy/fcentropy/internal/numeric/stats"
	"github.com/fcentropy/fcentropy/internal/results"
	"github.com/fcentropy/fcentropy/internal/summary"
	"github.com/fcentropy/fcentropy/pipeline"
)

// describeSample says how many scans the numbers come from, and which were left out.
func (s *study) describeSample(p *paragraph) {
	const maxNamed = 6
	if excluded := s.settings.ExcludeSubjects; len(excluded) > 0 {
		p.sayf("We excluded %s in advance.", summary.Plural(len(excluded), "subject"))
	}

	var failed []string
	hasSoundScan := map[string]bool{}
	for _, scan := range s.result.Scans {
		if scan.Failed {
			failed = append(failed, "sub-"+scan.Subject+" "+scan.Condition)
			continue
		}
		hasSoundScan[scan.Subject] = true
	}
	count := len(failed)
	sample := fmt.Sprintf("The analysis had %s of %s",
		summary.Plural(len(s.result.Scans)-count, "scan"), summary.Plural(len(hasSoundScan), "subject"))
	if len(s.settings.Periods) > 1 {
		sample += ", with each period counted as a scan"
	}
	p.say(sample + ".")

	if count > maxNamed {
		failed = append(failed[:maxNamed], fmt.Sprintf("%d more", count-maxNamed))
	}
	if count > 0 {
		p.sayf("It left out %s that failed (%s).", summary.Plural(count, "scan"), summary.And(failed))
		s.describeFailures(p)
	}
}

// describeFailures quotes why scans failed. A message's advice, which follows its semicolon, is left out.
func (s *study) describeFailures(p *paragraph) {
	const maxReasons = 3
	var reasons []pipeline.Problem
	for _, problem := range s.result.Problems {
		scan, isOfScan := s.scan(problem.Subject, problem.Condition)
		if problem.Severity == pipeline.Error && isOfScan && scan.Failed {
			reasons = append(reasons, problem)
		}
	}

	faults := summary.Faults(reasons, s.result.Scans)
	for _, fault := range faults[:min(len(faults), maxReasons)] {
		reason, _, _ := strings.Cut(fault.What(), "; ")
		p.sayf("The reason for %s was “%s”.", fault.Where(), reason)
	}
	if len(faults) > maxReasons {
		p.sayf("The other reasons are in %s.", results.Problems)
	}
}

// volumesUsed words how many volumes the correlations were taken over, and by condition if that differs.
func (s *study) volumesUsed() string {
	byCondition := map[string][]float64{}
	for _, scan := range summary.SoundScans(s.result.Scans) {
		byCondition[scan.Condition] = append(byCondition[scan.Condition], float64(scan.Volumes))
	}
	var spans, words []string
	for _, condition := range s.settings.Conditions {
		if volumes := byCondition[condition]; len(volumes) > 0 {
			spans = append(spans, summary.Span(volumes))
			words = append(words, summary.Span(volumes)+" in “"+condition+"”")
		}
	}

	all := summary.Volumes(s.result)
	overall := summary.Span(all) + " volumes"
	switch {
	case len(slices.Compact(spans)) > 1:
		return overall + " (" + summary.And(words) + ")"
	case slices.Min(all) < slices.Max(all):
		return fmt.Sprintf("%s (median %g)", overall, stats.Median(all))
	}
	return overall
}
