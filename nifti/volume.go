package nifti

// A Volume is one 3D image. It converts voxels only when they are asked for,
// since most of a scan is outside the brain.
type Volume struct {
	raw              []byte
	codec            codec
	slope, intercept float64
}

// Values returns the value of every voxel, in dst if that has room.
func (v *Volume) Values(dst []float64) []float64 {
	n := len(v.raw) / v.codec.size
	if cap(dst) < n {
		dst = make([]float64, n)
	}
	v.codec.decode(dst[:n], v.raw)
	v.scale(dst[:n])
	return dst[:n]
}

// Gather sets dst[i] to the value of the voxel with index voxels[i].
// It panics if dst is too short or an index is outside the volume.
func (v *Volume) Gather(dst []float64, voxels []int32) {
	v.codec.gather(dst, v.raw, voxels)
	v.scale(dst[:len(voxels)])
}

func (v *Volume) scale(values []float64) {
	if v.slope == 0 || v.slope == 1 && v.intercept == 0 {
		return
	}
	for i, x := range values {
		values[i] = v.slope*x + v.intercept
	}
}
