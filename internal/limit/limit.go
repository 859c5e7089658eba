// Package limit states how large an input may be. Each limit is far above real
// use, and exists so that a damaged file is refused before it fills the memory.
package limit

// The limits, which docs/inputs.md repeats for users.
const (
	Voxels      = 1 << 27   // in one volume: 512³
	VolumeBytes = 512 << 20 // of one volume as stored, after inflation
	Volumes     = 100_000   // in one run
	Regions     = 5_000     // in an atlas, series or matrix
	Values      = 1 << 24   // in one table or array, and regions × volumes in one run
	FileBytes   = 256 << 20 // of a table, label, NPY or MAT file, after inflation
	StudyBytes  = 8 << 20   // of a study file
	StudyNodes  = 1 << 20   // keys and values in a study file, with aliases expanded
)
