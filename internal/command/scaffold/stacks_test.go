package scaffold

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/format/stack"
	"github.com/fcentropy/fcentropy/internal/stage/discover"
	"github.com/fcentropy/fcentropy/internal/testenv"
)

// npy returns a NumPy file of doubles, whose last index runs fastest.
func npy(values []float64, shape ...int) string {
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }\n",
		strings.Join(strings.Fields(strings.Trim(fmt.Sprint(shape), "[]")), ", "))
	file := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	file = append(file, header...)
	file, _ = binary.Append(file, binary.LittleEndian, values)
	return string(file)
}

// npz returns an archive of NumPy files.
func npz(t *testing.T, arrays map[string]string) string {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		w, err := archive.Create(name + ".npy")
		testenv.OK(t, err)
		_, err = w.Write([]byte(arrays[name]))
		testenv.OK(t, err)
	}
	testenv.OK(t, archive.Close())
	return file.String()
}

// seriesStack returns synthetic scans of volumes by regions, after any leading axes. A scan's regions share a signal.
func seriesStack(shape ...int) string {
	random := rand.New(rand.NewPCG(3, 4))
	volumes, regions := shape[len(shape)-2], shape[len(shape)-1]
	scans := 1
	for _, length := range shape[:len(shape)-2] {
		scans *= length
	}
	var values []float64
	for range scans {
		own := slowSeries(random, volumes, regions, 0.8)
		shared := slowSeries(random, volumes, 1, 0.8)
		for volume := range volumes {
			for region := range regions {
				values = append(values, own.At(volume, region)+shared.At(volume, 0))
			}
		}
	}
	return npy(values, shape...)
}

// matrixStack returns correlation matrices, with the subjects on the last axis.
func matrixStack(regions, subjects int) string {
	var values []float64
	for i := range regions {
		for j := range regions {
			for subject := range subjects {
				distance := float64((i - j) * (i - j))
				values = append(values, 1/(1+distance*float64(subject+1)))
			}
		}
	}
	return npy(values, regions, regions, subjects)
}

// A folderCase is some files, and what Study should make of them.
type folderCase struct {
	name  string
	files map[string]string
	// argument is the path that Study is given, from the folder.
	argument string

	wantText   []string
	wantAbsent string
	// wantWarnings has a part of each warning, apart from the usual ones about series.
	wantWarnings []string
	wantRuns     int
}

func testFolders(t *testing.T, cases []folderCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			for name, content := range c.files {
				testenv.Write(t, dir, name, content)
			}
			file, warnings, err := Study(filepath.Join(dir, c.argument), nil)
			testenv.OK(t, err)
			c.checkText(t, strings.ReplaceAll(file, filepath.ToSlash(dir), "DIR"), warnings)

			study, err := config.Parse("elsewhere/study.yaml", []byte(file))
			testenv.OK(t, err)
			var stacks stack.Files
			defer stacks.Close()
			found, _, err := discover.Find(study, &stacks)
			testenv.OK(t, err)
			if len(found.Runs) != c.wantRuns {
				t.Errorf("%d runs, want %d, from\n%s", len(found.Runs), c.wantRuns, file)
			}
			_, _, err = discover.Participants(study, found)
			testenv.OK(t, err)
		})
	}
}

func (c folderCase) checkText(t *testing.T, file string, warnings []string) {
	for _, text := range c.wantText {
		if !strings.Contains(file, text) {
			t.Errorf("%q is not in\n%s", text, file)
		}
	}
	if c.wantAbsent != "" && strings.Contains(file, c.wantAbsent) {
		t.Errorf("%q is in\n%s", c.wantAbsent, file)
	}
	warnings = filter(warnings, func(warning string) bool {
		return !strings.HasPrefix(warning, "the series are taken") && !strings.HasPrefix(warning, "the tables do not show")
	})
	if !slices.EqualFunc(warnings, c.wantWarnings, strings.Contains) {
		t.Errorf("warnings %q, want %q", warnings, c.wantWarnings)
	}
}

func TestStacks(t *testing.T) {
	six := seriesStack(6, 40, 12)
	five := seriesStack(5, 40, 12)
	one := seriesStack(40, 12)
	const axes = "the axis of 6 as the subjects"
	testFolders(t, []folderCase{
		{
			name:         "one stack, beside another",
			files:        map[string]string{"all.npy": six, "old.npy": five},
			argument:     "all.npy",
			wantText:     []string{`"DIR/all.npy"`, `"[{subject}, :, :]"  # a guess`, "regions_in: columns  # a guess"},
			wantWarnings: []string{axes},
			wantRuns:     6,
		},
		{
			name:         "more subjects than regions",
			files:        map[string]string{"all.npy": seriesStack(30, 80, 12)},
			wantText:     []string{`"[{subject}, :, :]"`, "# denoise: {regress: [region_mean]}"},
			wantWarnings: []string{"the axis of 30 as the subjects"},
			wantRuns:     30,
		},
		{
			name:         "more subjects than the matrices have regions",
			files:        map[string]string{"all.npy": matrixStack(6, 9)},
			wantText:     []string{"matrix: ", `"[:, :, {subject}]"`},
			wantAbsent:   "region_mean",
			wantWarnings: []string{"the axis of 9 as the subjects"},
			wantRuns:     9,
		},
		{
			name:         "an axis of conditions",
			files:        map[string]string{"all.npy": seriesStack(2, 6, 40, 12)},
			wantText:     []string{`"[{condition}, {subject}, :, :]"`, "conditions: {scan1: 1, scan2: 2}  # a guess"},
			wantWarnings: []string{axes, "name them"},
			wantRuns:     12,
		},
		{
			name:         "a file for each condition",
			files:        map[string]string{"ts_pre.npy": six, "ts_post.npy": six},
			wantText:     []string{"ts_{condition}.npy", `["pre", "post"]`},
			wantWarnings: []string{"same people in the same order", axes},
			wantRuns:     12,
		},
		{
			name:         "conditions that cannot be paired",
			files:        map[string]string{"ts_pre.npy": five, "ts_post.npy": six},
			wantText:     []string{"ts_{group}.npy"},
			wantWarnings: []string{"groups of different people", "control group", axes},
			wantRuns:     11,
		},
		{
			name: "groups in files and conditions in variables",
			files: map[string]string{
				"controls.npz": npz(t, map[string]string{"ts_pre": six, "ts_post": six, "SC": matrixStack(12, 6)}),
				"patients.npz": npz(t, map[string]string{"ts_pre": five, "ts_post": five}),
			},
			wantText:     []string{"{group}.npz", "ts_{condition}[{subject}, :, :]", `control_group: "controls"`},
			wantWarnings: []string{"same people in the same order", axes},
			wantRuns:     22,
		},
		{
			name: "numbered variables",
			files: map[string]string{
				"all.npz": npz(t, map[string]string{"FC1": matrixStack(8, 6), "FC2": matrixStack(8, 6), "mean": one}),
			},
			wantText:     []string{"FC{group}[:, :, {subject}]"},
			wantWarnings: []string{"groups of different people", "control group", axes},
			wantRuns:     12,
		},
		{
			name:         "variants are not groups",
			files:        map[string]string{"all.npz": npz(t, map[string]string{"ts_raw": six, "ts_clean": six})},
			wantText:     []string{`"ts_clean[{subject}, :, :]"`},
			wantWarnings: []string{`"clean" was taken`, axes},
			wantRuns:     6,
		},
		{
			name:         "series beside matrices",
			files:        map[string]string{"all.npz": npz(t, map[string]string{"fc": matrixStack(12, 6), "ts": six})},
			wantText:     []string{`"ts[{subject}, :, :]"`},
			wantWarnings: []string{"ts was taken, and not fc", axes},
			wantRuns:     6,
		},
		{
			name: "a variable for each scan",
			files: map[string]string{"all.npz": npz(t, map[string]string{
				"sub-01_pre": one, "sub-01_post": one, "sub-02_pre": one, "sub-02_post": one,
			})},
			wantText:     []string{`"sub-{subject}_{condition}"`},
			wantWarnings: []string{"were taken as the subjects"},
			wantRuns:     4,
		},
		{
			name:         "names with no pattern",
			files:        map[string]string{"awake.npy": six, "deep_sleep.npy": five},
			wantText:     []string{`subject: "deep-sleep-5"`, `group: "awake"`, `variable: "[5, :, :]"`},
			wantWarnings: []string{"the scans are listed", axes, "control group"},
			wantRuns:     11,
		},
		{
			name:         "a summary beside the subjects' tables",
			files:        map[string]string{"all.npy": seriesStack(2, 40, 12), "P1/ts.npy": one, "P2/ts.npy": one},
			wantText:     []string{"{subject}/ts.npy", "# Another reading, of all.npy"},
			wantWarnings: []string{"and not all.npy"},
			wantRuns:     2,
		},
	})
}

func TestAFileForEachSubject(t *testing.T) {
	one := seriesStack(40, 12)
	each := func(extension, content string) map[string]string {
		return map[string]string{"sub-01" + extension: content, "sub-02" + extension: content}
	}
	testFolders(t, []folderCase{
		{name: "one matrix", files: each(".npy", one), wantAbsent: "variable", wantRuns: 2},
		{name: "one of the files", files: each(".npy", one), argument: "sub-02.npy", wantRuns: 1},
		{
			name:         "several variables",
			files:        each(".npz", npz(t, map[string]string{"extra": seriesStack(50, 30), "signals": one})),
			wantText:     []string{`variable: "signals"`, "regions_in: columns"},
			wantWarnings: []string{"signals was taken, and not extra"},
			wantRuns:     2,
		},
		{
			name:     "conditions in variables",
			files:    each(".npz", npz(t, map[string]string{"pre": one, "post": one})),
			wantText: []string{`variable: "{condition}"`, `["pre", "post"]`},
			wantRuns: 4,
		},
		{
			name:         "conditions on an axis",
			files:        each(".npy", seriesStack(3, 40, 12)),
			wantText:     []string{`"[{condition}, :, :]"`},
			wantWarnings: []string{"the axis of 3 as the conditions", "name them"},
			wantRuns:     6,
		},
	})
}

func TestCellsAndStructs(t *testing.T) {
	// ../../format/matlab/testdata/generate.py describes these.
	for _, version := range []string{"v7.mat", "v73.mat"} {
		f := &folder{root: filepath.Join("..", "..", "format", "matlab", "testdata"), stacks: new(stack.Files)}
		got := distinct(f.placesIn(version), func(s source) string { return s.selector(s.indices("")) })
		f.stacks.Close()
		want := []string{
			"cube[{subject}, :, :]", "data.s2", "data.s10", "subjects[{subject}].rest", "tc[{subject}, {condition}]",
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", version, got, want)
		}
	}
}
