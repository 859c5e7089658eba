package figure

import (
	"bytes"
	"image/png"
	"os/exec"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

func TestEveryFormatHasTheFirstRowOnTop(t *testing.T) {
	files, err := Matrix(mat.NewDense(2, 2, []float64{1, 1, -1, -1}), nil, Diverging("Δr", 1), 100).Files()
	testenv.OK(t, err)
	for ext, renderer := range map[string][]string{
		".png": {"cat"},
		".pdf": {testenv.Program(t, "pdftoppm", "poppler-utils"), "-png"},
		".svg": {testenv.Program(t, "rsvg-convert", "librsvg2-bin")},
	} {
		cmd := exec.Command(renderer[0], renderer[1:]...)
		cmd.Stdin = bytes.NewReader(files[ext])
		out, err := cmd.Output()
		testenv.OK(t, err)
		img, err := png.Decode(bytes.NewReader(out))
		testenv.OK(t, err)
		size := img.Bounds().Size()
		for _, x := range []float64{0.5, 0.84} { // the matrix and its colour bar
			for y, wantRed := range map[float64]bool{0.15: true, 0.7: false} {
				if r, _, b, _ := img.At(int(x*float64(size.X)), int(y*float64(size.Y))).RGBA(); r == b || r > b != wantRed {
					t.Errorf("%s: at (%g, %g) red is %d and blue %d", ext, x, y, r, b)
				}
			}
		}
	}
}
