package nifti

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/klauspost/compress/gzip"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

func readAll(r *Reader, err error) (h Header, volumes [][]float64, _ error) {
	if err != nil {
		return h, nil, err
	}
	defer r.Close()
	for {
		v, err := r.Next()
		if errors.Is(err, io.EOF) {
			return r.Header(), volumes, nil
		} else if err != nil {
			return h, nil, err
		}
		volumes = append(volumes, make([]float64, Grid{Dims: r.Header().Dims}.Len()))
		v.Values(volumes[len(volumes)-1], 0)
	}
}

// The reference values are from nibabel 5.0.
func TestRealFilesAgreeWithNibabel(t *testing.T) {
	var files map[string]struct {
		Shape   []int
		SForm   Space `json:"sform_code"`
		QForm   Space `json:"qform_code"`
		Affine  [][4]float64
		Pixdim4 float64
		Sums    []float64 `json:"volume_sums"`
		Voxel   []float64 `json:"voxel_3_4_1"`
	}
	testenv.OK(t, json.Unmarshal([]byte(testenv.Read(t, "testdata/nibabel.json")), &files))
	for name, want := range files {
		h, volumes, err := readAll(Open(testenv.Data(t, "samples/nifti/"+name)))
		testenv.OK(t, err)
		grid, placed := h.Grid()
		if shape := append(h.Dims[:], h.Volumes); !slices.Equal(shape, append(want.Shape, 1)[:4]) ||
			h.SForm.Space != want.SForm || h.QForm.Space != want.QForm || h.TR() != want.Pixdim4 || placed != (want.Affine != nil) {
			t.Errorf("%s: header %+v", name, h)
		}
		if placed {
			testenv.Near(t, name+" sform", grid.Displacement(Affine(want.Affine)), 0, 1e-5)
			testenv.Near(t, name+" qform", grid.Displacement(h.QForm.Affine), 0, 0.03)
		}
		for i, sum := range want.Sums {
			testenv.Near(t, name+" sum", floats.Sum(volumes[i]), sum, 1e-9*sum)
			testenv.Near(t, name+" voxel", volumes[i][grid.Nearest([3]float64{3, 4, 1})], want.Voxel[i], 1e-9*want.Voxel[i])
		}
	}
	_, err := Open(testenv.Data(t, "samples/nifti/row_major.dconn.nii"))
	testenv.WantError(t, err, "row_major.dconn.nii", "CIFTI")
}

func randomAffine(rng *rand.Rand) (a Affine) {
	turn := r3.NewRotation(2*math.Pi*rng.Float64(), r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}).Mat()
	for j := range 3 {
		size := (1 + rng.Float64()) * float64(1-2*rng.IntN(2))
		for i := range a {
			a[i][j], a[i][3] = turn.At(i, j)*size, 50*rng.NormFloat64()
		}
	}
	return a
}

func ramp(n int) []float64 { return floats.Span(make([]float64, n), 0, float64(n-1)) }

// Every kind of file that we write is read by nibabel and by us.
func TestWrittenFiles(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	written := map[string]Affine{}
	for _, datatype := range []Datatype{Uint8, Int8, Uint16, Int16, Uint32, Int32, Uint64, Int64, Float32, Float64} {
		for i := range 16 {
			h := Header{
				Version: 1 + i%2, BigEndian: i&2 != 0, Dims: [3]int{2, 3, 4}, Volumes: 2, Datatype: datatype,
				Slope: 0.5, Intercept: -3, QForm: Form{Scanner, randomAffine(rng)}, TimeStep: 800, TimeUnit: Milliseconds,
			}
			path := filepath.Join(dir, fmt.Sprint(datatype, "-", i, []string{".nii", ".nii.gz", ".hdr", ".img.gz"}[i/4]))
			w, err := Create(path, h)
			testenv.OK(t, err)
			testenv.OK(t, errors.Join(w.Write(ramp(48)[:24]), w.Write(ramp(48)[24:]), w.Close()))
			written[path] = h.QForm.Affine

			got, volumes, err := readAll(Open(path))
			testenv.OK(t, err)
			grid, _ := got.Grid()
			if !slices.Equal(slices.Concat(volumes...), ramp(48)) || got.TR() != 0.8 || grid.Displacement(h.QForm.Affine) > 1e-3 {
				t.Errorf("%s: read %+v, %v", path, got, volumes)
			}
		}
	}
	list, _ := json.Marshal(written)
	out := testenv.Python(t, "-c", `
import json, sys, nibabel, numpy as np
files = json.loads(sys.argv[1])
for path, affine in files.items():
    image = nibabel.load(path)
    assert (image.get_fdata().ravel("F") == np.arange(48)).all(), path
    assert np.allclose(image.affine[:3], affine, atol=1e-3), path
print(len(files), end="")`, string(list))
	if string(out) != "160" {
		t.Errorf("nibabel checked %s files", out)
	}
}

// small returns a little-endian NIfTI-1 file of two float32 volumes holding 0 to 15.
func small(t testing.TB) []byte {
	var buf bytes.Buffer
	w, err := NewWriter(&buf, Header{Dims: [3]int{2, 2, 2}, Volumes: 2, Datatype: Float32, SForm: Form{MNI152, Affine{{0: 2}, {1: 2}, {2: 2}}}})
	testenv.OK(t, err)
	testenv.OK(t, errors.Join(w.Write(ramp(16)[:8]), w.Write(ramp(16)[8:]), w.Close()))
	return buf.Bytes()
}

func patch(file []byte, offset int, value any) []byte {
	file = slices.Clone(file)
	_, _ = binary.Encode(file[offset:], binary.LittleEndian, value)
	return file
}

func zip(data []byte) []byte {
	var buf bytes.Buffer
	z := gzip.NewWriter(&buf)
	_, _ = z.Write(data)
	z.Close()
	return buf.Bytes()
}

// Offsets here and below are those of nifti1.h.
func TestOddButValidFiles(t *testing.T) {
	file, nan := small(t), float32(math.NaN())
	for name, data := range map[string][]byte{
		"NaN slope":          patch(file, 112, [2]float32{nan, nan}),
		"zero slope":         patch(file, 112, [2]float32{0, 7}),
		"trailing ones":      patch(file, 40, int16(7)),
		"zero offset":        patch(file, 108, float32(0)),
		"extension":          slices.Concat(patch(file[:352], 108, float32(384)), make([]byte, 32), file[352:]),
		"gzip by magic only": zip(file),
		"several members":    slices.Concat(zip(file[:100]), zip(file[100:370]), zip(file[370:])),
	} {
		_, volumes, err := readAll(Open(testenv.Write(t, t.TempDir(), "a.nii", string(data))))
		if err != nil || !slices.Equal(slices.Concat(volumes...), ramp(16)) {
			t.Errorf("%s: %v, %v", name, volumes, err)
		}
	}
}

func TestBadFiles(t *testing.T) {
	file := small(t)
	packed := zip(file)
	for _, c := range []struct {
		want string
		data []byte
	}{
		{"complex", patch(file, 70, int16(32))},
		{"RGB", patch(file, 70, int16(128))},
		{"ANALYZE", patch(file, 344, int32(0))},
		{"over the limit", patch(file, 42, [4]int16{30000, 30000, 30000, 30000})},
		{"cut off", zip(patch(file, 42, [4]int16{500, 500, 500, 30000}))},
		{"several values", patch(file, 40, [6]int16{5, 2, 2, 2, 1, 2})},
		{"flat", patch(file, 280, float32(0))},
		{"cut off", file[:400]},
		{"cut off", file[:200]},
		{"cut off", packed[:len(packed)-3]},
		{"cut off in volume 2", zip(file[:400])},
		{"checksum", patch(packed, len(packed)-8, int32(0))},
		{"not a NIfTI", []byte("subject,condition")},
		{"git lfs pull", []byte("version https://git-lfs.github.com/spec/v1\n")},
		{"datalad get", []byte("/annex/objects/MD5E-s1--0.nii.gz\n")},
	} {
		_, _, err := readAll(Open(testenv.Write(t, t.TempDir(), "bad.nii", string(c.data))))
		testenv.WantError(t, err, "bad.nii", c.want)
	}
	link := filepath.Join(t.TempDir(), "link.nii.gz")
	testenv.OK(t, os.Symlink("../.git/annex/objects/absent", link))
	_, err := Open(link)
	testenv.WantError(t, err, "datalad get")
}

func TestALyingHeaderAllocatesLittle(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _, err := readAll(NewReader(bytes.NewReader(patch(small(t), 42, [3]int16{500, 500, 500}))))
	runtime.ReadMemStats(&after)
	testenv.WantError(t, err, "cut off")
	if n := after.TotalAlloc - before.TotalAlloc; n > 10<<20 {
		t.Errorf("allocated %d bytes", n)
	}
}

func TestPairThatStartsLikeGzip(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.img")
	w, err := Create(path, Header{Dims: [3]int{3, 1, 1}, Volumes: 1, Datatype: Uint8})
	testenv.OK(t, err)
	testenv.OK(t, errors.Join(w.Write([]float64{0x1f, 0x8b, 8}), w.Close()))
	if _, volumes, err := readAll(Open(path)); err != nil || !slices.Equal(volumes[0], []float64{0x1f, 0x8b, 8}) {
		t.Error(volumes, err)
	}
}

func TestPairWithAnOffset(t *testing.T) {
	header := patch(patch(small(t)[:size1], 344, []byte("ni1")), 108, float32(352))
	_, want, err := readAll(NewReader(bytes.NewReader(small(t))))
	testenv.OK(t, err)
	for name, voxels := range map[string][]byte{"that counts": small(t), "left over from a .nii": small(t)[352:]} {
		dir := t.TempDir()
		testenv.Write(t, dir, "a.hdr", string(header))
		_, got, err := readAll(Open(testenv.Write(t, dir, "a.img", string(voxels))))
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestLongDouble(t *testing.T) {
	head := patch(patch(small(t)[:352], 40, [5]int16{3, 3, 1, 1, 1}), 70, int16(Float128))
	// -2.5 as binary128, -2.5 as x87, and zero.
	file, _ := binary.Append(head, binary.LittleEndian, []uint64{0, 0xc000_4000 << 32, 0xa << 60, 0xc000, 0, 0})
	if _, volumes, err := readAll(NewReader(bytes.NewReader(file))); err != nil || !slices.Equal(volumes[0], []float64{-2.5, -2.5, 0}) {
		t.Error(volumes, err)
	}
}

func TestWriterRefusesWhatItCannotStore(t *testing.T) {
	h := Header{Dims: [3]int{1, 1, 1}, Volumes: 2, Datatype: Uint8}
	w, err := NewWriter(io.Discard, h)
	testenv.OK(t, err)
	testenv.WantError(t, w.Write([]float64{256}), "cannot hold")
	testenv.WantError(t, w.Close(), "0 of 2")
	h.QForm = Form{Scanner, Affine{{1, 1}, {1: 1}, {2: 1}}}
	_, err = NewWriter(io.Discard, h)
	testenv.WantError(t, err, "sheared")
}

func TestInverse(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	identity := Grid{[3]int{9, 9, 9}, Affine{{0: 1}, {1: 1}, {2: 1}}}
	for range 100 {
		a := randomAffine(rng).Mul(randomAffine(rng))
		inv, _ := a.Inverse()
		testenv.Near(t, "round trip", identity.Displacement(inv.Mul(a)), 0, 1e-11)
	}
}

func FuzzReader(f *testing.F) {
	f.Add(small(f))
	f.Add(zip(small(f)))
	second, _ := encodeHeader(Header{Version: 2, BigEndian: true, Dims: [3]int{1, 1, 2}, Volumes: 1, Datatype: Int16, QForm: Form{Scanner, Affine{{0: 1}, {1: 1}, {2: 1}}}}, false)
	f.Add(append(second, 1, 2, 3, 4))
	f.Fuzz(func(t *testing.T, data []byte) {
		h, volumes, err := readAll(NewReader(bytes.NewReader(data)))
		if grid, _ := h.Grid(); err == nil && (len(volumes) != h.Volumes || len(volumes[0]) != grid.Len()) {
			t.Errorf("%d volumes for %+v", len(volumes), h)
		}
	})
}
