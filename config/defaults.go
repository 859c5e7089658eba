package config

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/fcentropy/fcentropy/internal/paper"
	"github.com/fcentropy/fcentropy/internal/pattern"
)

// setDefaults fills in what was not written, and only where it applies, so that
// Validate can refuse any other setting that does not.
func (s *Study) setDefaults() {
	s.Name = cmp.Or(s.Name, filepath.Base(s.Dir))
	s.Output = cmp.Or(s.Output, "results")
	if !s.lines.has("conditions") {
		s.Conditions = s.defaultConditions()
	}
	Variant{Input: &s.Input, Atlas: &s.Atlas, Filter: &s.Filter, Entropy: &s.Entropy, lines: s.lines}.setDefaults(s.Kind())
	for _, v := range s.Sensitivity {
		v.setDefaults(s.With(v).Kind())
	}
}

func (s *Study) defaultConditions() []string {
	if len(s.Scans) == 0 {
		if !strings.Contains(s.Input.Data(), pattern.Condition) {
			return []string{"scan"}
		}
		return []string{"before", "after"}
	}
	var listed []string
	for _, run := range s.Scans {
		if run.Condition != "" && !slices.Contains(listed, run.Condition) {
			listed = append(listed, run.Condition)
		}
	}
	if i := slices.IndexFunc(listed, isBaselineName); i > 0 {
		return slices.Concat(listed[i:i+1], listed[:i], listed[i+1:])
	}
	return listed
}

func isBaselineName(name string) bool {
	return slices.Contains([]string{"before", "pre", "baseline"}, strings.ToLower(name))
}

func (v Variant) setDefaults(kind Kind) {
	if v.Input != nil {
		v.Input.RegionsIn = strings.ToLower(v.Input.RegionsIn)
	}
	if v.Atlas != nil {
		v.Atlas.setDefaults(kind, v.lines)
	}
	if v.Filter != nil && !v.lines.has("filter."+None) && (kind == Bold || v.lines.has("filter")) {
		v.Filter.setDefaults()
	}
	if v.Entropy != nil {
		v.Entropy.setDefaults(kind, v.lines)
	}
}

func (a *Atlas) setDefaults(kind Kind, written lines) {
	a.Name = strings.ToLower(a.Name)
	if a.Name == "" && a.Image == "" && a.Labels == "" {
		// Columns can be excluded by name with no atlas.
		byNameOnly := len(a.Exclude) > 0 && !slices.ContainsFunc(a.Exclude, isIndex)
		if a.Name = HarvardOxford; kind != Bold && (byNameOnly || !written.has("atlas")) {
			a.Name = None
		}
	}
	if a.Name == HarvardOxford && !written.has("atlas.exclude") {
		for _, index := range paper.Excluded() {
			a.Exclude = append(a.Exclude, strconv.Itoa(index))
		}
	}
	if kind == Bold && a.Name == HarvardOxford && !written.has("atlas.threshold") {
		a.Threshold = 25
	}
	if kind == Bold && !written.has("atlas.min_coverage") {
		a.MinCoverage = 0.5
	}
}

func isIndex(s string) bool {
	_, err := strconv.Atoi(s)
	return err == nil
}

func (f *Filter) setDefaults() {
	if f.Band == nil && f.Keep == nil {
		f.Band = []float64{0.01, 0.1}
	}
	f.Wavelet = strings.ToLower(cmp.Or(f.Wavelet, "d4"))
	f.Boundary = strings.ToLower(cmp.Or(f.Boundary, "reflection"))
}

func (e *Entropy) setDefaults(kind Kind, written lines) {
	match, surrogates := MatchSubject, 20
	if kind == Matrix {
		match, surrogates = None, 0
	}
	e.Correlation = strings.ToLower(cmp.Or(e.Correlation, "pearson"))
	e.MatchVolumes = strings.ToLower(cmp.Or(e.MatchVolumes, match))
	if !written.has("entropy.surrogates") {
		e.Surrogates = surrogates
	}
	if !written.has("entropy.seed") {
		e.Seed = 1
	}
}
