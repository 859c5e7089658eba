package nifti

import "math"

// fromQuaternion returns the qform for the header's b, c, d and offsets.
// pixdim[0] is negative when the third axis is mirrored.
func fromQuaternion(q [6]float64, pixdim [8]float64) Affine {
	b, c, d := q[0], q[1], q[2]
	var a float64
	if norm := b*b + c*c + d*d; 1-norm < 1e-7 {
		// A half turn, where rounding may leave a² negative.
		norm = math.Sqrt(norm)
		b, c, d = b/norm, c/norm, d/norm
	} else {
		a = math.Sqrt(1 - norm)
	}
	x, y, z := voxelSize(pixdim[1]), voxelSize(pixdim[2]), voxelSize(pixdim[3])
	if pixdim[0] < 0 {
		z = -z
	}
	return Affine{
		{x * (a*a + b*b - c*c - d*d), y * 2 * (b*c - a*d), z * 2 * (b*d + a*c), q[3]},
		{x * 2 * (b*c + a*d), y * (a*a + c*c - b*b - d*d), z * 2 * (c*d - a*b), q[4]},
		{x * 2 * (b*d - a*c), y * 2 * (c*d + a*b), z * (a*a + d*d - b*b - c*c), q[5]},
	}
}

// voxelSize mends the zero and negative sizes that old converters wrote.
func voxelSize(pixdim float64) float64 {
	if size := math.Abs(pixdim); size > 0 {
		return size
	}
	return 1
}

// toQuaternion undoes fromQuaternion for an affine without shear.
func toQuaternion(m Affine) (q [6]float64, pixdim [8]float64) {
	size := Grid{Affine: m}.Spacing()
	pixdim = [8]float64{1, size[0], size[1], size[2]}
	q[3], q[4], q[5] = m[0][3], m[1][3], m[2][3]
	det := 0.0
	for j := range 3 {
		k, l := (j+1)%3, (j+2)%3
		det += m[0][j] * (m[1][k]*m[2][l] - m[1][l]*m[2][k])
	}
	if det < 0 {
		pixdim[0], size[2] = -1, -size[2]
	}
	for i := range m {
		for j := range size {
			m[i][j] /= size[j]
		}
	}
	// Each row is the quaternion (a, b, c, d) times four times one of its parts.
	// The row of the largest part is the best conditioned.
	rows := [4][4]float64{
		{1 + m[0][0] + m[1][1] + m[2][2], m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]},
		{m[2][1] - m[1][2], 1 + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0]},
		{m[0][2] - m[2][0], m[0][1] + m[1][0], 1 - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1]},
		{m[1][0] - m[0][1], m[0][2] + m[2][0], m[1][2] + m[2][1], 1 - m[0][0] - m[1][1] + m[2][2]},
	}
	best := 0
	for i := range rows {
		if rows[i][i] > rows[best][best] {
			best = i
		}
	}
	scale := math.Copysign(2*math.Sqrt(rows[best][best]), rows[best][0]) // The format needs a ≥ 0.
	for i := range 3 {
		q[i] = rows[best][i+1] / scale
	}
	return q, pixdim
}
