// Package peek reads the header of an image, for code that needs none of its voxels.
package peek

import "github.com/fcentropy/fcentropy/nifti"

// Header returns the header of the NIfTI image at a path, and closes the file again.
func Header(path string) (nifti.Header, error) {
	reader, err := nifti.Open(path)
	if err != nil {
		return nifti.Header{}, err
	}
	defer reader.Close()
	return reader.Header(), nil
}
