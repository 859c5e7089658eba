// Package nifti reads and writes NIfTI-1 and NIfTI-2 images, one volume at a time.
//
// Byte order, gzip, storage type and scaling end here: callers see float64 values
// and a grid in millimetres. Within a volume the voxel (i, j, k) has the index
// i + nx*(j + ny*k).
package nifti
