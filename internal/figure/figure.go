// Package figure draws single-panel plots in one style, about a journal column wide.
// Keys and colour bars go outside the axes, so that they hide no data.
package figure

import (
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Colours are from Okabe and Ito's palette, which colour-blind readers can tell apart.
var (
	Blue       = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	Vermilion  = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
	Green      = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	Grey       = color.NRGBA{0x80, 0x80, 0x80, 0xff}
	Ink        = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	categories = []color.NRGBA{Blue, Vermilion, Green, {0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}}
)

// Category returns the colour of the ith of several things.
func Category(i int) color.NRGBA { return categories[i%len(categories)] }

// Tint mixes a colour with white, keeping the given share of it.
func Tint(c color.NRGBA, share float64) color.NRGBA {
	return mix(color.NRGBA{255, 255, 255, 255}, c, share)
}

func mix(a, b color.NRGBA, share float64) color.NRGBA {
	channel := func(x, y uint8) uint8 { return uint8(math.Round(float64(x) + share*(float64(y)-float64(x)))) }
	return color.NRGBA{channel(a.R, b.R), channel(a.G, b.G), channel(a.B, b.B), 255}
}

const (
	width    vg.Length = 270
	fontSize vg.Length = 9
	margin   vg.Length = 5
)

// A Figure is a pair of axes and what is drawn on them.
type Figure struct {
	plot          *plot.Plot
	width, height vg.Length
	keys          []key
	bar           *colorBar
	square        bool
}

type key struct {
	label string
	style Style
}

// New returns an empty figure with the given axis labels.
func New(xLabel, yLabel string) *Figure {
	f := &Figure{plot: plot.New(), width: width, height: 200}
	for axis, label := range map[*plot.Axis]string{&f.plot.X: xLabel, &f.plot.Y: yLabel} {
		axis.Label.Text, axis.Label.TextStyle.Font, axis.Label.Padding = Shorten(label, 46), sans(fontSize), 3
		axis.Tick.Label.Font, axis.Tick.Length, axis.Tick.Marker = sans(fontSize-0.5), 3, plot.TickerFunc(roundTicks)
		axis.Padding = 0
	}
	f.plot.Title.TextStyle.Font, f.plot.Title.Padding = sans(fontSize+1), 3
	return f
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func labelStyle() text.Style {
	return text.Style{Color: color.Black, Font: sans(fontSize - 0.5), YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

// Shorten makes a user's name one line of at most n characters.
func Shorten(s string, n int) string {
	r := []rune(strings.Join(strings.FieldsFunc(s, func(r rune) bool { return r <= ' ' }), " "))
	if len(r) <= n {
		return string(r)
	}
	return string(r[:n-n/3-1]) + "…" + string(r[len(r)-n/3:])
}

// Title sets the text above the axes.
func (f *Figure) Title(title string) { f.plot.Title.Text = Shorten(title, 40) }

// Key explains a style, above the axes.
func (f *Figure) Key(label string, s Style) { f.keys = append(f.keys, key{Shorten(label, 44), s}) }

// Columns names the positions 0, 1, … of the x axis.
func (f *Figure) Columns(names []string) {
	x := &f.plot.X
	ticks, longest := nameTicks(names, 16)
	x.Tick.Marker, x.Min, x.Max = ticks, -0.4, float64(len(names))-0.6
	if longest+3 > (f.width-75)/vg.Length(len(names)) {
		x.Tick.Label.Rotation, x.Tick.Label.XAlign, x.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
		f.height += longest - fontSize
		for i := range ticks {
			ticks[i].Label += "\u00a0" // clear of the tick
		}
	}
}

// Rows names the positions 0, -1, … of the y axis, and makes the figure tall enough.
func (f *Figure) Rows(names []string) {
	ticks, _ := nameTicks(names, 28)
	for i := range ticks {
		ticks[i].Value *= -1
	}
	f.plot.Y.Tick.Marker, f.plot.Y.Min, f.plot.Y.Max = ticks, 0.6-float64(len(names)), 0.4
	f.height = 50 + 22*vg.Length(len(names))
}

func nameTicks(names []string, length int) (ticks plot.ConstantTicks, longest vg.Length) {
	for i, name := range names {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: Shorten(name, length)})
		longest = max(longest, labelStyle().Width(ticks[i].Label))
	}
	return ticks, longest
}

// LogY labels the y axis for values that are given as powers of ten.
func (f *Figure) LogY() {
	f.plot.Y.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		for power := math.Ceil(low); power <= high; power++ {
			ticks = append(ticks, plot.Tick{Value: power, Label: strconv.FormatFloat(math.Pow10(int(power)), 'f', -1, 64)})
		}
		return ticks
	})
}

// roundTicks places ticks at multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	rough := (high - low) / 6
	power := math.Floor(math.Log10(rough))
	step := math.Pow(10, power)
	switch ratio := rough / step; {
	case ratio > 5:
		step, power = 10*step, power+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	for i := range 8 {
		if v := (math.Ceil(low/step) + float64(i)) * step; v <= high {
			label := strconv.FormatFloat(v, 'f', max(0, int(-power)), 64)
			if len(label) > 9 {
				label = strconv.FormatFloat(v, 'g', 6, 64)
			}
			ticks = append(ticks, plot.Tick{Value: v, Label: strings.Replace(label, "-", "−", 1)})
		}
	}
	return ticks
}

func (f *Figure) size() (w, h vg.Length) {
	_, keyHeight := f.placeKeys()
	return f.width, f.height + keyHeight
}

// placeKeys returns where each key starts, from the top left, and their height.
func (f *Figure) placeKeys() (at []vg.Point, height vg.Length) {
	const indent, line = 14, 12
	x := f.width
	for _, k := range f.keys {
		w := 28 + labelStyle().Width(k.label)
		if x+w > f.width {
			x, height = indent, height+line
		}
		at, x = append(at, vg.Point{X: x, Y: line/2 - height}), x+w
	}
	if len(at) > 0 {
		height += 4
	}
	return at, height
}

func (f *Figure) draw(canvas vg.CanvasSizer) {
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -2*margin, margin, -margin)
	at, keyHeight := f.placeKeys()
	for i, k := range f.keys {
		p := at[i].Add(vg.Point{X: c.Min.X, Y: c.Max.Y + 2})
		k.style.sample(c, p)
		c.FillText(labelStyle(), p.Add(vg.Point{X: 17, Y: 1}), k.label)
	}
	c.Max.Y -= keyHeight

	p := *f.plot
	if f.bar == nil {
		pad(&p.X)
		pad(&p.Y)
		p.Draw(c)
		return
	}
	c.Max.X -= barRoom
	if area := p.DataCanvas(c).Size(); f.square {
		c.Min.Y += max(0, area.Y-area.X)
		c.Max.X -= max(0, area.X-area.Y)
	}
	p.Draw(c)
	f.bar.draw(c, p.DataCanvas(c).Rectangle)
}

// pad keeps marks off the edges of an axis, which may have one value or none.
func pad(axis *plot.Axis) {
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 0, 1
	}
	room := 0.05 * (axis.Max - axis.Min)
	if size := max(math.Abs(axis.Max), 1e-6); room < 1e-6*size {
		room = 0.05 * max(size, 0.1)
	}
	axis.Min, axis.Max = axis.Min-room, axis.Max+room
}
