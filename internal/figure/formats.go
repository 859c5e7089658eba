package figure

import (
	"bytes"
	"image"
	"io"
	"strings"

	xdraw "golang.org/x/image/draw"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

var svgRepairs = strings.NewReplacer(
	"font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;", // They share their metrics.
	`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;`,
)

// SVG returns the figure with its text editable.
func (f *Figure) SVG() ([]byte, error) {
	c := vgsvg.New(f.size())
	f.draw(c)
	data, err := encode(c)
	return []byte(svgRepairs.Replace(string(data))), err
}

// PNG returns the figure at 300 dots an inch.
func (f *Figure) PNG() ([]byte, error) {
	c := vgimg.NewWith(vgimg.UseWH(f.size()), vgimg.UseDPI(300))
	f.draw(crisp{c})
	return encode(vgimg.PngCanvas{Canvas: c})
}

// PDF returns the figure with its text as outlines.
func (f *Figure) PDF() ([]byte, error) {
	c := vgpdf.New(f.size())
	f.draw(pdfCanvas{crisp{c}})
	return encode(c)
}

// Files returns the figure in each format, by file extension.
func (f *Figure) Files() (map[string][]byte, error) {
	files := map[string][]byte{}
	for ext, render := range map[string]func() ([]byte, error){".svg": f.SVG, ".pdf": f.PDF, ".png": f.PNG} {
		var err error
		if files[ext], err = render(); err != nil {
			return nil, err
		}
	}
	return files, nil
}

func encode(c io.WriterTo) ([]byte, error) {
	var buf bytes.Buffer
	_, err := c.WriteTo(&buf)
	return buf.Bytes(), err
}

// crisp enlarges images itself, as the canvases would blur their cells.
type crisp struct{ vg.CanvasSizer }

func (c crisp) DrawImage(r vg.Rectangle, img image.Image) {
	large := image.NewRGBA(image.Rect(0, 0, max(1, int(r.Size().X.Dots(300))), max(1, int(r.Size().Y.Dots(300)))))
	xdraw.NearestNeighbor.Scale(large, large.Rect, img, img.Bounds(), xdraw.Src, nil)
	c.CanvasSizer.DrawImage(r, large)
}

// A pdfCanvas mends what vgpdf gets wrong.
type pdfCanvas struct{ vg.CanvasSizer }

// DrawImage turns the image over, since vgpdf would draw it upside down.
func (c pdfCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: r.Min.Y + r.Max.Y})
	c.Scale(1, -1)
	c.CanvasSizer.DrawImage(r, img)
}

// FillString draws text as shapes, since vgpdf garbles all but ASCII, Δ included.
func (c pdfCanvas) FillString(face font.Face, pen vg.Point, s string) {
	const unitsPerEm = 1024
	var buf sfnt.Buffer
	var path vg.Path
	for i, r := range s {
		left := pen.X + face.Width(s[:i])
		at := func(p fixed.Point26_6) vg.Point {
			scale := face.Font.Size / 64 / unitsPerEm
			return vg.Point{X: left + vg.Length(p.X)*scale, Y: pen.Y - vg.Length(p.Y)*scale}
		}
		// A character that the font lacks gets its empty box.
		glyph, _ := face.Face.GlyphIndex(&buf, r)
		segments, _ := face.Face.LoadGlyph(&buf, glyph, fixed.I(unitsPerEm), nil)
		var last vg.Point
		for _, segment := range segments {
			switch p := at(segment.Args[0]); segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p)
				last = p
			case sfnt.SegmentOpLineTo:
				path.Line(p)
				last = p
			default: // TrueType has only quadratic curves, and PDF only cubic ones.
				end := at(segment.Args[1])
				path.CubeTo(last.Add(p.Sub(last).Scale(2.0/3)), end.Add(p.Sub(end).Scale(2.0/3)), end)
				last = end
			}
		}
	}
	c.Fill(path)
}
