package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Shape is the mark at a point.
type Shape int

// The shapes. Swatch is for the key of a shaded area.
const (
	NoShape Shape = iota
	Dot
	Ring
	Up
	Down
	Square
	Swatch
)

// CategoryShape returns the shape of the ith of several things, so that colour is not
// all that tells them apart.
func CategoryShape(i int) Shape { return []Shape{Dot, Up, Square, Down, Ring}[i%5] }

// A Style is a line, marks at its points, or both.
type Style struct {
	Color  color.NRGBA
	Line   float64 // width in points; 0 for none
	Dashed bool
	Shape  Shape
	Radius float64 // in points; 0 for the usual
}

func (s Style) stroke(c draw.Canvas, points ...vg.Point) {
	if s.Line == 0 || len(points) < 2 {
		return
	}
	line := draw.LineStyle{Color: s.Color, Width: vg.Length(s.Line)}
	if s.Dashed {
		line.Dashes = []vg.Length{3, 2}
	}
	c.StrokeLines(line, points)
}

func (s Style) mark(c draw.Canvas, p vg.Point) {
	r := vg.Length(s.Radius)
	if r == 0 {
		r = 2.6
	}
	polygon := func(xy ...vg.Length) {
		var corners []vg.Point
		for pair := range slices.Chunk(xy, 2) {
			corners = append(corners, vg.Point{X: p.X + r*pair[0], Y: p.Y + r*pair[1]})
		}
		c.FillPolygon(s.Color, corners)
	}
	glyph := draw.GlyphStyle{Color: s.Color, Radius: r, Shape: draw.CircleGlyph{}}
	switch s.Shape {
	case Dot:
		c.DrawGlyphNoClip(glyph, p)
	case Ring:
		c.DrawGlyphNoClip(glyph, p)
		glyph.Color, glyph.Radius = color.White, 0.6*r
		c.DrawGlyphNoClip(glyph, p)
	case Up:
		polygon(0, 1.4, -1.25, -0.85, 1.25, -0.85)
	case Down:
		polygon(0, -1.4, -1.25, 0.85, 1.25, 0.85)
	case Square:
		polygon(-0.9, -0.9, -0.9, 0.9, 0.9, 0.9, 0.9, -0.9)
	case Swatch:
		polygon(-2.6, -1.4, -2.6, 1.4, 2.6, 1.4, 2.6, -1.4)
	}
}

func (s Style) sample(c draw.Canvas, left vg.Point) {
	s.stroke(c, left, left.Add(vg.Point{X: 14}))
	s.mark(c, left.Add(vg.Point{X: 7}))
}

// A layer draws in data coordinates. An infinite one stands for the edge of the axes.
type layer func(c draw.Canvas, at func(x, y float64) vg.Point)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	l(c, func(x, y float64) vg.Point {
		// Hundredths of a point are finer than any print, and keep the files small.
		round := func(v vg.Length) vg.Length { return vg.Length(math.Round(float64(v)*100) / 100) }
		return vg.Point{X: round(toX(max(p.X.Min, min(x, p.X.Max)))), Y: round(toY(max(p.Y.Min, min(y, p.Y.Max))))}
	})
}

// add draws a layer, and widens the axes to its finite coordinates.
func (f *Figure) add(xs, ys []float64, l layer) {
	for axis, values := range map[*plot.Axis][]float64{&f.plot.X: xs, &f.plot.Y: ys} {
		for _, v := range values {
			if !math.IsNaN(v) && !math.IsInf(v, 0) {
				axis.Min, axis.Max = min(axis.Min, v), max(axis.Max, v)
			}
		}
	}
	f.plot.Add(l)
}

func points(xs, ys []float64, at func(x, y float64) vg.Point) (ps []vg.Point) {
	for i, x := range xs {
		if !math.IsNaN(x) && !math.IsNaN(ys[i]) {
			ps = append(ps, at(x, ys[i]))
		}
	}
	return ps
}

// Plot draws the points that have no NaN.
func (f *Figure) Plot(xs, ys []float64, s Style) {
	f.add(xs, ys, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		ps := points(xs, ys, at)
		s.stroke(c, ps...)
		for _, p := range ps {
			s.mark(c, p)
		}
	})
}

// Point draws one mark.
func (f *Figure) Point(x, y float64, s Style) { f.Plot([]float64{x}, []float64{y}, s) }

// Segment draws a straight line.
func (f *Figure) Segment(x0, y0, x1, y1 float64, s Style) {
	f.Plot([]float64{x0, x1}, []float64{y0, y1}, s)
}

// Edge is the coordinate of the upper end of an axis, and -Edge that of the lower.
var Edge = math.Inf(1)

// Level draws a line across the axes.
func (f *Figure) Level(y float64, s Style) { f.Segment(-Edge, y, Edge, y, s) }

// Shade fills the area between two curves.
func (f *Figure) Shade(xs, low, high []float64, fill color.NRGBA) {
	f.add(xs, slices.Concat(low, high), func(c draw.Canvas, at func(x, y float64) vg.Point) {
		top := points(xs, high, at)
		slices.Reverse(top)
		c.FillPolygon(fill, append(points(xs, low, at), top...))
	})
}

// Rectangle fills the area between two corners.
func (f *Figure) Rectangle(x0, y0, x1, y1 float64, fill color.NRGBA) {
	f.Shade([]float64{x0, x1}, []float64{y0, y0}, []float64{y1, y1}, fill)
}

// Box draws a box plot of values at x, with the values on it. Quartiles are
// interpolated, and whiskers reach the last value within 1.5 box lengths.
func (f *Figure) Box(x, width float64, values []float64, s Style) {
	if len(values) == 0 {
		return
	}
	sorted := slices.Sorted(slices.Values(values))
	quantile := func(p float64) float64 {
		i, share := math.Modf(p * float64(len(sorted)-1))
		return sorted[int(i)]*(1-share) + sorted[min(int(i)+1, len(sorted)-1)]*share
	}
	q1, median, q3 := quantile(0.25), quantile(0.5), quantile(0.75)
	low, high := q1, q3
	xs := make([]float64, len(values))
	for i, v := range values {
		if reach := 1.5 * (q3 - q1); v >= q1-reach && v <= q3+reach {
			low, high = min(low, v), max(high, v)
		}
		_, spread := math.Modf(0.5 + float64(i)*math.Phi) // even, and the same every time
		xs[i] = x + 0.7*width*(spread-0.5)
	}
	left, right, line := x-width/2, x+width/2, Style{Color: s.Color, Line: 0.8}
	f.Segment(x, low, x, high, line)
	f.Rectangle(left, q1, right, q3, Tint(s.Color, 0.15))
	s.Radius = Crowded(len(values))
	f.Plot(xs, values, s)
	f.Plot([]float64{left, right, right, left, left}, []float64{q1, q1, q3, q3, q1}, line)
	f.Segment(left, median, right, median, Style{Color: Ink, Line: 1.4})
}

// Crowded returns a radius for marks that leaves room for n of them.
func Crowded(n int) float64 { return max(0.8, min(2.6, 14/math.Sqrt(float64(n)))) }
