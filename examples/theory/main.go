// Command theory draws the three analytic figures of Felippe et al.: closed forms as
// lines, with values from the eigensolver on top.
//
//	theory DIR
package main

import (
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fcentropy/fcentropy/entropy"
	"github.com/fcentropy/fcentropy/internal/figure"
)

const (
	n         = 100
	yLabel    = "Entropy S (nats)"
	tolerance = 1e-10
)

var solved = figure.Style{Color: figure.Ink, Shape: figure.Ring, Radius: 2.2}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: theory DIR")
	}
	var d drawing
	for name, f := range map[string]*figure.Figure{"uniform": d.uniform(), "two-modules": d.twoModules(), "guttman": d.guttman()} {
		files, err := f.Files()
		d.err = errors.Join(d.err, err, os.MkdirAll(os.Args[1], 0o777))
		for ext, data := range files {
			d.err = errors.Join(d.err, os.WriteFile(filepath.Join(os.Args[1], name+ext), data, 0o666))
		}
	}
	if d.err != nil || d.worst > tolerance {
		log.Fatalf("the largest difference is %.1e; %v", d.worst, d.err)
	}
	fmt.Printf("The eigensolver is within %.1e of the closed forms. The figures are in %s.\n", d.worst, os.Args[1])
}

// A drawing remembers the first error, and the worst disagreement.
type drawing struct {
	err   error
	worst float64
}

type spectrumAt func(x float64) (entropy.Spectrum, error)

// curve draws the closed form along line, and the solver's values at marks.
func (d *drawing) curve(f *figure.Figure, style figure.Style, line, marks []float64, closed, solver spectrumAt) {
	entropies := func(xs []float64, at spectrumAt) (ys []float64) {
		for _, x := range xs {
			s, err := at(x)
			d.err, ys = errors.Join(d.err, err), append(ys, s.Entropy())
		}
		return ys
	}
	f.Plot(line, entropies(line, closed), style)
	numeric := entropies(marks, solver)
	f.Plot(marks, numeric, solved)
	d.worst = max(d.worst, floats.Distance(numeric, entropies(marks, closed), math.Inf(1)))
}

func span(count int, from, to float64) []float64 {
	return floats.Span(make([]float64, count), from, to)
}

func line(i int) figure.Style { return figure.Style{Color: figure.Category(i), Line: 1.4} }

// modules returns the correlation matrix of modules of n variables.
func modules(count int, within, between float64) mat.Matrix {
	r := mat.NewSymDense(count*n, nil)
	for i := range count * n {
		r.SetSym(i, i, 1)
		for j := range i {
			if r.SetSym(i, j, between); i/n == j/n {
				r.SetSym(i, j, within)
			}
		}
	}
	return r
}

func (d *drawing) uniform() *figure.Figure {
	f := figure.New("Correlation t of every pair", yLabel)
	f.Key("closed form, N = 100", line(0))
	f.Key("eigensolver", solved)
	d.curve(f, line(0), span(400, -1.0/(n-1), 1), span(11, 0, 1),
		func(t float64) (entropy.Spectrum, error) { return entropy.Uniform(n, t) },
		func(t float64) (entropy.Spectrum, error) { return entropy.FromMatrix(modules(1, t, 0)) })
	return f
}

func (d *drawing) twoModules() *figure.Figure {
	f := figure.New("Correlation ε between two modules of 100", yLabel)
	for i, t := range []float64{0.2, 0.4, 0.6, 0.8, 1} {
		f.Key(fmt.Sprint("t = ", t), line(i))
		bound := (1 + (n-1)*t) / n
		d.curve(f, line(i), span(200, -bound, bound), span(3+2*i, -bound, bound),
			func(eps float64) (entropy.Spectrum, error) { return entropy.TwoModules(n, t, eps) },
			func(eps float64) (entropy.Spectrum, error) { return entropy.FromMatrix(modules(2, t, eps)) })
	}
	f.Key("eigensolver", solved)
	return f
}

func (d *drawing) guttman() *figure.Figure {
	f := figure.New("Items N", yLabel)
	items, ceiling := span(n, 1, n), make([]float64, n)
	for i, count := range items {
		ceiling[i] = math.Log(count)
	}
	dashed := figure.Style{Color: figure.Grey, Line: 1.2, Dashed: true}
	f.Key("Guttman scale", line(0))
	f.Key("eigensolver", solved)
	f.Key("ln N", dashed)
	f.Plot(items, ceiling, dashed)
	d.curve(f, line(0), items, append([]float64{2, 3, 5}, span(10, 10, n)...),
		func(count float64) (entropy.Spectrum, error) { return entropy.Guttman(int(count)) },
		func(count float64) (entropy.Spectrum, error) {
			triangle := mat.NewDense(int(count)+1, int(count), nil)
			for i := range int(count) + 1 {
				floats.AddConst(1, triangle.RawRowView(i)[:i])
			}
			return entropy.FromData(triangle, entropy.Pearson)
		})
	return f
}
