package config

import (
	"errors"
	"slices"
	"strings"

	"github.com/fcentropy/fcentropy/internal/limit"
	"github.com/fcentropy/fcentropy/internal/paper"
)

// MaxTR is the longest repetition time that is believed, in seconds. A longer one
// is almost always in milliseconds.
const MaxTR = 30

// Validate returns an *Error for each setting that is wrong or cannot apply, joined.
// It reads no file, and leaves the names of wavelets and regions to those who know them.
func (s *Study) Validate() error {
	c := checker{Study: s}
	c.ids()
	c.sections()
	if len(c.errs) > 0 {
		return errors.Join(c.errs...) // The variants would only repeat them.
	}
	for _, v := range s.Sensitivity {
		c.Study = s.With(v)
		c.need(v.Name != "", "sensitivity", "each variant needs a name")
		c.need(v.Input != nil || v.Atlas != nil || v.Denoise != nil || v.Filter != nil || v.Entropy != nil, "sensitivity",
			"nothing is changed; give it a section with keys, or with {} for that section's defaults")
		c.sections()
	}
	return errors.Join(c.errs...)
}

type checker struct {
	*Study
	errs []error
}

func (c *checker) need(ok bool, key, format string, args ...any) bool {
	if !ok && len(c.errs) < 20 {
		c.errs = append(c.errs, c.Errorf(key, format, args...))
	}
	return ok
}

// refuse reports a setting that is made where it would have no effect.
func (c *checker) refuse(made bool, key, where string) {
	c.need(!made, key, "%s cannot apply %s; remove it", key, where)
}

func (c *checker) oneOf(key, value string, valid ...string) {
	c.need(slices.Contains(valid, value), key, "%s is %q; write one of %s", key, value, strings.Join(valid, ", "))
}

func (c *checker) sections() {
	if c.input() {
		c.atlas()
		c.denoise()
		c.filter()
		c.entropy()
	}
}

func (c *checker) toKind() string { return "to " + string(c.Kind()) + " input" }

func (c *checker) atlas() {
	a := c.Atlas
	switch custom := a.Image != "" || a.Labels != ""; {
	case custom:
		c.need(a.Name == "", "atlas.name", "give the atlas by name, or by image and labels, not both")
		c.need(a.Image != "" || c.Kind() != Bold, "atlas", "the atlas needs an image as well as labels")
		c.refuse(a.Threshold != 0, "atlas.threshold", "to an atlas other than Harvard-Oxford")
	case c.Kind() == Bold:
		c.need(a.Name == HarvardOxford, "atlas.name", "the atlas is %q; write %s, or give image and labels", a.Name, HarvardOxford)
		c.need(slices.Contains([]int{0, 25, 50}, a.Threshold), "atlas.threshold", "atlas.threshold is %d; write 0, 25 or 50", a.Threshold)
	default:
		c.oneOf("atlas.name", a.Name, HarvardOxford, None)
		c.refuse(a.Threshold != 0, "atlas.threshold", c.toKind())
	}
	c.need(a.MinCoverage >= 0 && a.MinCoverage <= 1, "atlas.min_coverage", "atlas.min_coverage is %g; write a share from 0 to 1", a.MinCoverage)
	c.refuse(a.MinCoverage != 0 && c.Kind() != Bold, "atlas.min_coverage", c.toKind())
}

func (c *checker) denoise() {
	d := c.Denoise
	if c.Kind() == Matrix {
		c.refuse(d.DropVolumes != 0 || d.SmoothFWHM != 0 || len(d.Regress) > 0 || d.Detrend || d.MaxFD != 0 || d.FilterConfounds, "denoise", c.toKind())
		return
	}
	c.need(d.DropVolumes >= Auto, "denoise.drop_volumes", "denoise.drop_volumes must be a number of volumes, or auto")
	c.need(d.SmoothFWHM >= 0 && d.SmoothFWHM <= 50, "denoise.smooth_fwhm", "denoise.smooth_fwhm is %g; write from 0 to 50 mm", d.SmoothFWHM)
	c.need(d.MaxFD >= 0, "denoise.max_fd", "denoise.max_fd is %g; write millimetres, or 0 to censor nothing", d.MaxFD)
	c.refuse(d.SmoothFWHM != 0 && c.Kind() != Bold, "denoise.smooth_fwhm", c.toKind())
	c.refuse(d.FilterConfounds && (c.Filter.Off() || len(d.Regress) == 0 && !d.Detrend), "denoise.filter_confounds", "without a filter and something to regress")
	if c.Input.Confounds != "" || slices.ContainsFunc(c.Scans, func(r Run) bool { return r.Confounds != "" }) {
		return
	}
	const advice = "needs a confounds file; set input.confounds"
	c.need(d.DropVolumes != Auto, "denoise.drop_volumes", "drop_volumes: auto %s", advice)
	c.need(d.MaxFD == 0, "denoise.max_fd", "max_fd %s", advice)
	for _, name := range d.Regress {
		measurable := slices.Contains([]string{paper.WhiteMatter, paper.CSF, paper.GlobalSignal}, strings.ToLower(name))
		c.need(measurable && c.Kind() == Bold && c.Atlas.Name == HarvardOxford, "denoise.regress", "regressing %q %s", name, advice)
	}
}

func (c *checker) filter() {
	f := c.Filter
	c.need(c.TR > 0 && c.TR <= MaxTR || c.TR == 0 && !c.lines.has("tr"), "tr", "tr is %g; write it in seconds, above 0 and at most %d", c.TR, MaxTR)
	if c.Kind() == Matrix {
		c.refuse(c.TR != 0, "tr", c.toKind())
		c.refuse(!f.Off(), "filter", c.toKind())
		return
	}
	if f.Off() {
		c.need(c.Kind() != Series || c.lines.has("filter"), "input",
			"series may be filtered already, so say what to do: `filter: none`, or `filter: {band: [0.01, 0.1]}`")
		c.need(f.Band == nil && f.Keep == nil, "filter", "the filter keeps nothing; for no filter, write `filter: none`")
		return
	}
	c.need(len(f.Band) == 0 || len(f.Keep) == 0, "filter.keep", "give the filter by band or by keep, not both")
	c.need(len(f.Band) == 0 || len(f.Band) == 2 && 0 < f.Band[0] && f.Band[0] < f.Band[1], "filter.band",
		"filter.band is %v; write [low, high] in Hz with decimal points and 0 < low < high, or for a low-pass keep a smooth such as S3", f.Band)
	c.oneOf("filter.boundary", f.Boundary, "reflection", "periodic")
}

func (c *checker) entropy() {
	e := c.Entropy
	c.oneOf("entropy.correlation", e.Correlation, "pearson", "spearman", "kendall")
	c.oneOf("entropy.match_volumes", e.MatchVolumes, MatchSubject, MatchStudy, None)
	c.need(e.Surrogates >= 0 && e.Surrogates <= 10_000, "entropy.surrogates", "entropy.surrogates is %d; write from 0 to 10000", e.Surrogates)
	for i, k := range e.MeanDegrees {
		c.need(k >= 1 && k < limit.Regions && !slices.Contains(e.MeanDegrees[:i], k), "entropy.mean_degrees",
			"entropy.mean_degrees has %d; write each once, from 1 to one less than the number of regions", k)
	}
	if c.Kind() == Matrix {
		c.refuse(e.Correlation != "pearson", "entropy.correlation", c.toKind())
		c.refuse(e.MatchVolumes != None, "entropy.match_volumes", c.toKind())
		c.refuse(e.Surrogates != 0, "entropy.surrogates", c.toKind())
	}
}
