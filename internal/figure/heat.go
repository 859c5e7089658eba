package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Scale maps values to colours, and says what they are.
type Scale struct {
	Label     string
	Low, High float64
	colors    color.Palette
}

// Diverging returns a scale from blue at -limit through white to red.
func Diverging(label string, limit float64) Scale {
	return Scale{label, -limit, limit, ramp(color.NRGBA{8, 48, 107, 255}, color.NRGBA{72, 146, 198, 255}, color.NRGBA{250, 250, 250, 255},
		color.NRGBA{222, 104, 70, 255}, color.NRGBA{110, 8, 24, 255})}
}

// Greys returns a scale from black to white.
func Greys(label string, low, high float64) Scale {
	return Scale{label, low, high, ramp(color.NRGBA{0, 0, 0, 255}, color.NRGBA{255, 255, 255, 255})}
}

// ramp has few enough colours to compress well, and one for the middle.
func ramp(stops ...color.NRGBA) (colors color.Palette) {
	const steps = 48
	for i := range steps + 1 {
		stop, share := math.Modf(float64(i*(len(stops)-1)) / steps)
		colors = append(colors, mix(stops[int(stop)], stops[min(int(stop)+1, len(stops)-1)], share))
	}
	return colors
}

func (s Scale) index(v float64) uint8 {
	return uint8(math.Round(float64(len(s.colors)-1) * max(0, min((v-s.Low)/(s.High-s.Low), 1))))
}

// newImage has a last colour, after those of the scale, for what is not a value.
func (s Scale) newImage(w, h int, extra color.Color) *image.Paletted {
	return image.NewPaletted(image.Rect(0, 0, w, h), append(s.colors[:len(s.colors):len(s.colors)], extra))
}

// Heat fills the axes with m, its first row at the top, and adds a colour bar. NaN is
// white. Neighbouring cells are averaged if a side has more than maxSide.
func (f *Figure) Heat(m mat.Matrix, x0, y0, x1, y1 float64, s Scale, maxSide int) {
	rows, cols := m.Dims()
	w, h := min(cols, maxSide), min(rows, maxSide)
	img := s.newImage(w, h, color.White)
	for y := range h {
		for x := range w {
			sum, n := 0.0, 0.0
			for i := y * rows / h; i < (y+1)*rows/h; i++ {
				for j := x * cols / w; j < (x+1)*cols/w; j++ {
					sum, n = sum+m.At(i, j), n+1
				}
			}
			if img.SetColorIndex(x, y, uint8(len(s.colors))); !math.IsNaN(sum) {
				img.SetColorIndex(x, y, s.index(sum/n))
			}
		}
	}
	f.bar = &colorBar{s}
	f.add([]float64{x0, x1}, []float64{y0, y1}, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		c.DrawImage(vg.Rectangle{Min: at(x0, y0), Max: at(x1, y1)}, img)
	})
}

// A Block is a stretch of the regions along an axis.
type Block struct {
	Name string // may be shared with the next, which then only draws a line between them
	Size int
}

// Matrix returns a figure of a matrix of regions, divided into blocks.
func Matrix(m mat.Matrix, blocks []Block, s Scale, maxSide int) *Figure {
	n, _ := m.Dims()
	f := New("Region", "Region")
	f.Heat(m, 0, 0, float64(n), float64(n), s, maxSide)
	f.square, f.height = true, 232
	f.plot.X.Tick.Marker = f.divide(blocks, n, true)
	return f
}

// Carpet returns a figure of series, which have a row for each region, over time.
func Carpet(m mat.Matrix, blocks []Block, timeLabel string, duration float64, maxSide int) *Figure {
	n, _ := m.Dims()
	f := New(timeLabel, "Region")
	f.Heat(m, 0, 0, duration, float64(n), Greys("Signal (z score)", -2.5, 2.5), maxSide)
	f.divide(blocks, n, false)
	return f
}

// divide marks the blocks on the y axis, and returns their ticks for the x axis.
func (f *Figure) divide(blocks []Block, n int, across bool) (xTicks plot.ConstantTicks) {
	line, start := Style{Color: Ink, Line: 0.5}, 0
	for i, b := range blocks {
		if i > 0 {
			if f.Level(float64(n-start), line); across {
				f.Segment(float64(start), -Edge, float64(start), Edge, line)
			}
		}
		if i > 0 && b.Name == blocks[i-1].Name {
			xTicks[len(xTicks)-1].Value += float64(b.Size) / 2
		} else {
			xTicks = append(xTicks, plot.Tick{Value: float64(start) + float64(b.Size)/2, Label: b.Name})
		}
		start += b.Size
	}
	if len(blocks) < 2 {
		xTicks = plot.ConstantTicks{{Value: 0.5, Label: "first"}, {Value: float64(n) - 0.5, Label: "last"}}
	}
	// A small block goes unnamed rather than have its name run into the next.
	for i := len(xTicks) - 1; i > 0; i-- {
		if xTicks[i].Value-xTicks[i-1].Value < 0.22*float64(n) {
			xTicks = append(xTicks[:i], xTicks[i+1:]...)
		}
	}
	var yTicks plot.ConstantTicks
	for _, t := range xTicks {
		yTicks = append(yTicks, plot.Tick{Value: float64(n) - t.Value, Label: t.Label})
	}
	y := &f.plot.Y.Tick
	y.Marker, y.Label.Rotation, y.Label.XAlign, y.Label.YAlign = yTicks, math.Pi/2, draw.XCenter, draw.YBottom
	return xTicks
}

const barRoom vg.Length = 44

type colorBar struct{ Scale }

// draw puts the bar to the right of the area of the data.
func (b *colorBar) draw(c draw.Canvas, area vg.Rectangle) {
	img := b.newImage(1, len(b.colors), color.White)
	for i := range b.colors {
		img.SetColorIndex(0, len(b.colors)-1-i, uint8(i))
	}
	left := area.Max.X + 5
	c.DrawImage(vg.Rectangle{Min: vg.Point{X: left, Y: area.Min.Y}, Max: vg.Point{X: left + 7, Y: area.Max.Y}}, img)
	style := labelStyle()
	for _, tick := range roundTicks(b.Low, b.High) {
		y := area.Min.Y + area.Size().Y*vg.Length((tick.Value-b.Low)/(b.High-b.Low))
		c.FillText(style, vg.Point{X: left + 9, Y: y + 1}, tick.Label)
	}
	style.Rotation, style.XAlign = math.Pi/2, draw.XCenter
	c.FillText(style, vg.Point{X: left + 37, Y: (area.Min.Y + area.Max.Y) / 2}, b.Label)
}
