package pipeline

import (
	"fmt"
	"math"
	"slices"

	"github.com/fcentropy/fcentropy/config"
)

// matchVolumes gives compared scans the same degrees of freedom, since entropy rises
// with them. Equal counts are not enough: the cut must come before the filter, and
// the gaps must be in the same places.
func (a *analysis) matchVolumes() {
	if a.study.Kind() == config.Matrix {
		if len(a.study.Conditions) > 1 {
			a.warnOfPlan("", "", "ready matrices cannot be matched; make sure that each subject's come from the same number of volumes, filter and censoring, or that alone will change entropy")
		}
		return
	}
	subjects := bySubject(a.sound())
	var pairs [][]*run
	for _, scans := range subjects {
		pairs = append(pairs, a.pairRuns(scans)...)
	}
	limit := math.MaxInt
	if a.study.Entropy.MatchVolumes == config.MatchStudy {
		limit = shortest(slices.Concat(pairs...))
	}
	for _, runs := range pairs {
		censored := make([]bool, min(limit, shortest(runs)))
		for i := range censored {
			censored[i] = slices.ContainsFunc(runs, func(r *run) bool { return r.moved[i] })
		}
		for _, r := range runs {
			r.censored = censored
			a.reportMatching(r)
		}
	}
	for _, scans := range subjects {
		a.warnOfDifferences(scans)
	}
}

// pairRuns returns the sets of a subject's runs that must be alike.
func (a *analysis) pairRuns(scans []*scan) (pairs [][]*run) {
	matching := a.study.Entropy.MatchVolumes != config.None
	fewest := len(slices.MinFunc(scans, func(p, q *scan) int { return len(p.runs) - len(q.runs) }).runs)
	for _, s := range scans {
		for i, r := range s.runs {
			switch r.unused = matching && i >= fewest; {
			case r.unused:
				a.warnOfPlan(r.Subject, r.Condition, "%s has no run to pair with in another condition, and was not used (match_volumes)", r.Files[0])
			case matching && i < len(pairs):
				pairs[i] = append(pairs[i], r)
			default:
				pairs = append(pairs, []*run{r})
			}
		}
	}
	return pairs
}

func shortest(runs []*run) int {
	n := math.MaxInt
	for _, r := range runs {
		n = min(n, len(r.moved))
	}
	return n
}

func (a *analysis) reportMatching(r *run) {
	n := len(r.censored)
	if n < len(r.moved) {
		a.warnOfPlan(r.Subject, r.Condition, "%s was cut from %d to %d volumes, to match a shorter run (match_volumes)", r.Files[0], len(r.moved), n)
	}
	if extra := count(r.censored) - count(r.moved[:n]); extra > 0 {
		a.warnOfPlan(r.Subject, r.Condition, "%d more volumes of %s were censored, to match another condition (match_volumes)", extra, r.Files[0])
	}
	if err := r.checkLength(); err != nil {
		r.check(fmt.Errorf("matched to the other conditions, %w", err))
	}
}

// checkLength returns an error if the planned volumes of a run are too few.
func (r *run) checkLength() error {
	n, name := len(r.censored), r.Files[0]
	kept := n - count(r.censored)
	levels, _ := r.filter.Levels() // 0 with no filter
	switch {
	case 4*kept < n:
		return fmt.Errorf("%d of the %d volumes of %s are censored, leaving under a quarter; raise max_fd, or exclude the subject", n-kept, n, name)
	case levels > 0 && n < 1<<levels:
		return fmt.Errorf("%s has %d volumes, and wavelet level %d needs %d; raise the band's lower edge, or use longer runs", name, n, levels, 1<<levels)
	case r.regressors > 0 && kept < r.regressors+3:
		return fmt.Errorf("%s has %d usable volumes for %d regressors and the intercept, and needs %d; regress less", name, kept, r.regressors, r.regressors+3)
	case kept < 3:
		return fmt.Errorf("%s has %d usable volumes, and a correlation needs 3", name, kept)
	}
	return nil
}

// warnOfDifferences names what, besides the condition, will move a subject's entropy.
func (a *analysis) warnOfDifferences(scans []*scan) {
	first := scans[0]
	for _, s := range scans[1:] {
		differ := func(what string, was, is any) {
			if was != is {
				a.warnOfPlan(s.subject, s.condition, "%s: %v here, but %v in %s; that alone changes entropy", what, is, was, first.condition)
			}
		}
		differ("volumes", first.volumes(), s.volumes())
		differ("regressors", first.runs[0].regressors, s.runs[0].regressors)
		if p, q := first.runs[0], s.runs[0]; !sameTR(p.tr, q.tr) || !slices.Equal(p.filter.Keep, q.filter.Keep) {
			differ("wavelet levels and band", p.info().Passband(), q.info().Passband())
		}
	}
}

// volumes returns how many volumes the scan's correlations are taken over.
func (s *scan) volumes() (n int) {
	for _, r := range s.usedRuns() {
		n += len(r.censored) - count(r.censored)
	}
	return n
}

func count(flags []bool) (n int) {
	for _, set := range flags {
		if set {
			n++
		}
	}
	return n
}
