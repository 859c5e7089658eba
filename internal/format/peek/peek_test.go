package peek

import (
	"path/filepath"
	"testing"

	"github.com/fcentropy/fcentropy/internal/testenv"
	"github.com/fcentropy/fcentropy/nifti"
)

func TestHeader(t *testing.T) {
	path := filepath.Join(t.TempDir(), "image.nii.gz")
	_, err := Header(path)
	if err == nil || err.Error() != path+" does not exist; check the path" {
		t.Errorf("a missing file gives the error %v", err)
	}

	dims := [3]int{2, 3, 4}
	writer, err := nifti.Create(path, nifti.Header{Dims: dims, Volumes: 1, Datatype: nifti.Uint8})
	testenv.OK(t, err)
	testenv.OK(t, writer.Write(make([]float64, 24)))
	testenv.OK(t, writer.Close())

	header, err := Header(path)
	testenv.OK(t, err)
	if header.Dims != dims {
		t.Errorf("the dimensions are %v, want %v", header.Dims, dims)
	}
}
