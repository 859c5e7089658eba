// Package atlas divides a scan into the regions of a label image, and averages them.
//
// The scan is never resampled. Each of its voxels takes the label nearest to its
// centre, through both affines, so the two may have any grids and orientations.
package atlas
