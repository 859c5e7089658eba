// Package pipeline takes a study from its files to each scan's entropy, and
// compares the conditions.
//
// It works in passes, so that memory does not grow with the study. Each run is first
// reduced to region series, which are cached in the output folder. Once the study's
// regions and lengths are fixed, each scan is analysed and only its summary is kept.
// The package prints and draws nothing.
package pipeline

import (
	"context"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/store"
)

// Options say how to work. They change no number, and their zero value is fine.
type Options struct {
	// Jobs is how many runs are worked on at once; 0 means runtime.GOMAXPROCS.
	Jobs int
	// Progress, if set, is told when a stage starts and as it advances, one call at a time.
	Progress func(stage string, done, total int)
	// Report, if set, is called once the tables are written. The files that it gives
	// to write, by slash-separated name, are kept in the output folder like the rest.
	Report func(ctx context.Context, r *Result, write func(name string, data []byte) error) error
}

// Run analyses a study and writes its tables to the study's output folder.
//
// A scan or a write that fails stops nothing else, and is among the Problems of the
// result. An error that is a *config.Error means that nothing was written.
func Run(ctx context.Context, study *config.Study, opts Options) (*Result, error) {
	main, variants, err := prepare(study, opts)
	if err != nil {
		return nil, err
	}
	if err := main.open(store.Open); err != nil {
		return nil, err
	}
	defer main.out.Close()

	result, err := main.run(ctx)
	if err != nil {
		return nil, err
	}
	for _, variant := range variants {
		other, err := variant.run(ctx)
		if err != nil {
			return nil, err
		}
		result.addVariant(variant.name, other)
	}
	return result, main.publish(ctx, result)
}

// run is the method, from files to comparisons.
func (a *analysis) run(ctx context.Context) (*Result, error) {
	if err := a.survey(ctx, a.extract); err != nil {
		return nil, err
	}
	// A scan that fails must have no say in the regions or lengths of the others, so
	// a late failure starts the analysis again.
	for failed := -1; failed != a.failures(); {
		a.plan()
		failed = a.failures()
		if err := a.analyse(ctx); err != nil {
			return nil, err
		}
	}
	result := a.result()
	result.compare()
	return result, nil
}

// plan fixes which volumes and regions each scan will use.
func (a *analysis) plan() {
	for failed := -1; failed != a.failures(); {
		failed, a.planWarnings = a.failures(), nil
		a.matchVolumes()
		a.selectRegions()
	}
}

// analyseScan takes one scan from its extracted series to its measures.
func (a *analysis) analyseScan(ctx context.Context, s *scan) error {
	if a.study.Kind() == config.Matrix {
		return a.analyseMatrix(ctx, s)
	}
	var runs []*timeSeries
	for _, r := range s.usedRuns() {
		series, err := a.loadSeries(ctx, r)
		if err != nil {
			return err
		}
		for _, step := range a.cleaningSteps() {
			if err := step(series); err != nil {
				return err
			}
		}
		runs = append(runs, series)
	}
	return a.measure(s, join(runs))
}
