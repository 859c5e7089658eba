package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/pipeline"
)

// Headline returns the result in plain sentences, one for each comparison.
func Headline(r *pipeline.Result) (sentences []string) {
	s := newStudy(r)
	if !slices.ContainsFunc(r.Scans, func(scan pipeline.Scan) bool { return !scan.Failed }) {
		return []string{"No scan could be analysed."}
	}
	if len(s.others) == 0 {
		values := s.values(s.baseline, pipeline.Entropy)
		if len(values) == 1 {
			return []string{fmt.Sprintf("Entropy was %s nats; with one scan there is nothing to compare.", fixed(values[0], 3))}
		}
		return []string{fmt.Sprintf("Entropy averaged %s nats over %d subjects, from %s to %s; with one condition there is nothing to compare.",
			fixed(mean(values), 3), len(values), fixed(slices.Min(values), 3), fixed(slices.Max(values), 3))}
	}
	for _, condition := range s.others {
		sentences = append(sentences, s.verdict(condition))
	}
	for _, d := range r.GroupDifferences {
		// The pairs of three groups or more are left to their table.
		if d.Measure == pipeline.Entropy && !math.IsNaN(d.PWelch) && len(s.groupNames()) == 2 {
			sentences = append(sentences, fmt.Sprintf("The difference between the groups in the change to %s is %s nats (%s less %s; 95%% CI %s), which is %s (Welch's test, %s).",
				d.Condition, signed(d.Difference, 3), d.A, d.B, interval(d.CILow, d.CIHigh), significance(d.PWelch), pEquals(d.PWelch)))
		}
	}
	return sentences
}

func (s *study) verdict(condition string) string {
	c, ok := s.comparison(pipeline.Entropy, condition)
	span := fmt.Sprintf("from %s to %s", s.baseline, condition)
	switch {
	case !ok:
		return fmt.Sprintf("No subject has both %s and %s, so they cannot be compared.", s.baseline, condition)
	case c.N == 1:
		return fmt.Sprintf("Entropy changed by %s nats %s in the one subject, which is too few for a test.", signed(c.Mean, 3), span)
	case math.IsNaN(c.PT):
		return fmt.Sprintf("Entropy changed by the same %s nats %s in all %d subjects; check that the files differ.", signed(c.Mean, 3), span, c.N)
	}
	verb, n, conjunction := "rose", c.Increased, "and"
	if c.Mean < 0 {
		verb, n = "fell", len(slices.DeleteFunc(slices.Clone(s.changes[condition]), func(c pipeline.Change) bool { return c.Delta >= 0 }))
	}
	if c.PT >= 0.05 && 2*n > c.N {
		conjunction = "but"
	}
	return fmt.Sprintf("Entropy %s in %d of %d subjects %s, %s the mean change of %s nats (95%% CI %s) is %s (paired t test, %s).",
		verb, n, c.N, span, conjunction, signed(c.Mean, 3), interval(c.CILow, c.CIHigh), significance(c.PT), pEquals(c.PT))
}

func significance(p float64) string {
	if p < 0.05 {
		return "statistically significant"
	}
	return "not statistically significant"
}

// Facts returns the regions, volumes and filter that were used, in a line.
func Facts(r *pipeline.Result) string {
	facts := fmt.Sprintf("%d of %d regions", len(r.UsedRegions()), len(r.Regions))
	var volumes []float64
	for _, scan := range r.Scans {
		if !scan.Failed {
			volumes = append(volumes, float64(scan.Volumes))
		}
	}
	switch {
	case len(volumes) == 0:
		return ""
	case r.Study.Kind() == config.Matrix:
		return facts + "; ready matrices"
	}
	return fmt.Sprintf("%s; %s volumes; filter: %s", facts, span(volumes), strings.Join(passbands(r), " or "))
}

// usedRuns returns the runs behind the numbers.
func usedRuns(r *pipeline.Result) (runs []pipeline.RunInfo) {
	for _, scan := range r.Scans {
		for _, run := range scan.Runs {
			if !scan.Failed && !run.Unused {
				runs = append(runs, run)
			}
		}
	}
	return runs
}

// distinctFilters returns a run for each passband.
func distinctFilters(r *pipeline.Result) (runs []pipeline.RunInfo) {
	seen := map[string]bool{}
	for _, run := range usedRuns(r) {
		if band := run.Passband(); !seen[band] {
			seen[band], runs = true, append(runs, run)
		}
	}
	return runs
}

func passbands(r *pipeline.Result) (bands []string) {
	for _, run := range distinctFilters(r) {
		bands = append(bands, run.Passband())
	}
	return bands
}

func span(values []float64) string {
	if low, high := slices.Min(values), slices.Max(values); low != high {
		return fmt.Sprintf("%g–%g", low, high)
	}
	return fmt.Sprint(values[0])
}

func mean(values []float64) (m float64) {
	for _, v := range values {
		m += v
	}
	return m / float64(len(values))
}

// fixed adds decimals where a small value would otherwise read as zero.
func fixed(v float64, decimals int) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return "n/a"
	case size < negligible:
		v = 0
	case size <= 0.5*math.Pow10(-decimals):
		decimals = 1 - int(math.Floor(math.Log10(size)))
	}
	return strings.Replace(strconv.FormatFloat(v, 'f', decimals, 64), "-", "−", 1)
}

const negligible = 1e-12

func signed(v float64, decimals int) string {
	if v >= negligible {
		return "+" + fixed(v, decimals)
	}
	return fixed(v, decimals)
}

func interval(low, high float64) string {
	if math.IsNaN(low) {
		return "n/a"
	}
	return signed(low, 3) + " to " + signed(high, 3)
}

// pValue shows enough digits to tell which side of 0.05 it is on.
func pValue(p float64) string {
	switch {
	case p < 0.001:
		return "< 0.001"
	case p < 0.05 && p >= 0.0495:
		return fixed(math.Floor(p*1e4)/1e4, 4)
	case p < 0.1:
		return fixed(p, 3)
	}
	return fixed(p, 2)
}

func pEquals(p float64) string {
	if p < 0.001 {
		return "p " + pValue(p)
	}
	return "p = " + pValue(p)
}

func plural(n int, noun string) string { return counted([]float64{float64(n)}, noun) }

func counted(values []float64, noun string) string {
	if n := span(values); n != "1" {
		return n + " " + noun + "s"
	}
	return "1 " + noun
}
