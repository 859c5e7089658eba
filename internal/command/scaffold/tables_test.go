package scaffold

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

// slowSeries returns a synthetic table with a row for each volume. Each value keeps a share of the one before.
func slowSeries(random *rand.Rand, volumes, regions int, kept float64) *mat.Dense {
	values := mat.NewDense(volumes, regions, nil)
	for region := range regions {
		value := 0.0
		for volume := range volumes {
			value = kept*value + random.NormFloat64()
			values.Set(volume, region, value)
		}
	}
	return values
}

func asCSV(values mat.Matrix) string {
	var b strings.Builder
	rows, _ := values.Dims()
	for i := range rows {
		var cells []string
		for _, value := range mat.Row(nil, i, values) {
			cells = append(cells, fmt.Sprintf("%.4f", value))
		}
		fmt.Fprintln(&b, strings.Join(cells, ","))
	}
	return b.String()
}

func TestRegionsIn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	// There are more regions than volumes, so that the shape alone would mislead.
	inColumns := asCSV(slowSeries(random, 40, 60, 0.8))
	inRows := asCSV(slowSeries(random, 40, 60, 0.8).T())
	unclear := asCSV(slowSeries(random, 40, 60, 0))
	const unsure = "do not show which way time runs"
	cases := []struct {
		name        string
		tables      []string
		want        string
		wantWarning string
	}{
		{name: "columns", tables: []string{inColumns, inColumns}, want: "columns"},
		{name: "rows", tables: []string{inRows, inRows}, want: "rows", wantWarning: "that gives 60 regions"},
		{name: "unfiltered", tables: []string{unclear, unclear}, wantWarning: unsure},
		{name: "both ways", tables: []string{inColumns, inRows}, wantWarning: "and P1.csv in columns"},
		{name: "one unclear, of the same shape", tables: []string{inColumns, unclear}, want: "columns"},
		{name: "one unclear, of another shape", tables: []string{inRows, unclear}, wantWarning: unsure},
		{name: "an unreadable first table", tables: []string{"", inColumns, inColumns}},
		{name: "names above", tables: []string{"a,b\n" + series, "a,b\n" + series}, want: "columns"},
		{
			name:        "names down the side",
			tables:      []string{"left,1,4,2\nright,3,1,7\n", "left,1,4,2\nright,3,1,7\n"},
			want:        "rows",
			wantWarning: "that gives 2 regions",
		},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			for i, content := range c.tables {
				testenv.Write(t, dir, fmt.Sprintf("P%d.csv", i+1), content)
			}
			file, warnings, err := Study(dir, nil)
			testenv.OK(t, err)
			_, rest, _ := strings.Cut(file, "\n  regions_in: ")
			if got, _, _ := strings.Cut(rest, " "); got != c.want {
				t.Errorf("regions_in is %q, want %q", got, c.want)
			}
			others := filter(warnings, func(warning string) bool { return !strings.Contains(warning, "filtered") })
			got := strings.Join(others, "\n")
			if !strings.Contains(got, c.wantWarning) || c.wantWarning == "" && got != "" {
				t.Errorf("warnings %q, want %q", got, c.wantWarning)
			}
		})
	}
}

func TestTablesThatCannotBeReadAreNamed(t *testing.T) {
	dir := t.TempDir()
	testenv.Write(t, dir, "P1_pre.csv", "1,2\n3,x\n5,6\n")
	_, _, err := Study(dir, nil)
	testenv.WantError(t, err, "has tables", "P1_pre.csv")
}

func TestTwoDatesForOneScanAreNotSaidToBeLeftOut(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"P1_pre_20210301", "P1_pre_20210302", "P1_post_20210401", "P2_pre_20210501"} {
		testenv.Write(t, dir, name+".csv", matrix)
	}
	_, warnings, err := Study(dir, nil)
	testenv.OK(t, err)
	said := strings.Join(warnings, "\n")
	if !strings.Contains(said, "several files") || strings.Contains(said, "not used") {
		t.Errorf("warnings %q, want one that a scan has several files", warnings)
	}
}
