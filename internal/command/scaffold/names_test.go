package scaffold

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

// Whatever the files are called, init must give an error or sound YAML, and never panic.
func TestFoldersWithRandomNames(t *testing.T) {
	const folders, mostFiles, mostPieces = 150, 12, 6
	pieces := []string{
		"sub", "sub-", "01", "02", "3", "P1", "S2", "pre", "post", "rest", "restdeep", "run-", "ses-", "mean", "HC", "swr",
		"_", "_", "-", "/", " ", ".", "*", "**", "{run}", "$x", "\"", "\n", "é",
	}
	endings := []string{".csv", ".nii", ".npy", "_desc-preproc_bold.nii.gz", "_mask.nii", ".par"}
	random := rand.New(rand.NewPCG(5, 6))
	for range folders {
		dir := t.TempDir()
		ending := endings[random.IntN(len(endings))]
		content := []string{series, matrix, column}[random.IntN(3)]
		if ending == ".npy" {
			content = seriesStack(3, 20, 8)
		}
		for range 1 + random.IntN(mostFiles) {
			name := "x"
			for range random.IntN(mostPieces) {
				name += pieces[random.IntN(len(pieces))]
			}
			path := filepath.Join(dir, name[random.IntN(2):]+ending)
			testenv.OK(t, os.MkdirAll(filepath.Dir(path), 0o755))
			testenv.OK(t, os.WriteFile(path, []byte(content), 0o644))
		}
		file, _, err := Study(dir, nil)
		if err != nil {
			continue
		}
		var study map[string]any
		if err := yaml.Unmarshal([]byte(file), &study); err != nil {
			t.Fatalf("%v in\n%s", err, file)
		}
	}
}
