package nifti

import "math"

// An Affine maps one coordinate system to another: the first three rows of the
// usual 4×4 matrix.
type Affine [3][4]float64

// Apply returns the image of the point p.
func (a Affine) Apply(p [3]float64) (q [3]float64) {
	for i, row := range a {
		q[i] = row[0]*p[0] + row[1]*p[1] + row[2]*p[2] + row[3]
	}
	return q
}

// Mul returns the map that applies b and then a.
func (a Affine) Mul(b Affine) (c Affine) {
	for i := range c {
		for j := range c[i] {
			c[i][j] = a[i][0]*b[0][j] + a[i][1]*b[1][j] + a[i][2]*b[2][j]
		}
		c[i][3] += a[i][3]
	}
	return c
}

// Inverse returns the map that undoes a, if a is finite and has one.
func (a Affine) Inverse() (inv Affine, ok bool) {
	for i := range 3 {
		for j := range 3 {
			r, s, c, d := (j+1)%3, (j+2)%3, (i+1)%3, (i+2)%3
			inv[i][j] = a[r][c]*a[s][d] - a[r][d]*a[s][c]
		}
	}
	det := a[0][0]*inv[0][0] + a[0][1]*inv[1][0] + a[0][2]*inv[2][0]
	for i := range inv {
		for j := range 3 {
			inv[i][j] /= det
			inv[i][3] -= inv[i][j] * a[j][3]
		}
		// Anything not finite in a row has reached its offset.
		if math.IsNaN(inv[i][3]) || math.IsInf(inv[i][3], 0) {
			return Affine{}, false
		}
	}
	return inv, true
}

// A Grid places the voxels of a volume in the world.
type Grid struct {
	Dims [3]int
	// Affine maps (i, j, k) to millimetres right, anterior and superior.
	Affine Affine
}

// Len returns the number of voxels.
func (g Grid) Len() int { return g.Dims[0] * g.Dims[1] * g.Dims[2] }

// Voxel returns the (i, j, k) of the voxel with the given index.
func (g Grid) Voxel(index int) [3]float64 {
	row := index / g.Dims[0]
	return [3]float64{float64(index % g.Dims[0]), float64(row % g.Dims[1]), float64(row / g.Dims[1])}
}

// Nearest returns the index of the voxel nearest to the position (i, j, k), or -1
// if that is outside the grid. A position halfway goes to the higher voxel.
func (g Grid) Nearest(p [3]float64) int {
	// Ties are common (a 3 mm grid on a 2 mm atlas), so float32 noise in an affine
	// must not decide them. This equals rounding to 1e-4 first.
	const half = 0.5 + 0.5e-4
	i, j, k := p[0]+half, p[1]+half, p[2]+half
	if i >= 0 && i < float64(g.Dims[0]) && j >= 0 && j < float64(g.Dims[1]) && k >= 0 && k < float64(g.Dims[2]) {
		return int(i) + g.Dims[0]*(int(j)+g.Dims[1]*int(k))
	}
	return -1
}

// Spacing returns the distance between voxels along each axis.
func (g Grid) Spacing() (mm [3]float64) {
	for j := range mm {
		mm[j] = math.Hypot(g.Affine[0][j], math.Hypot(g.Affine[1][j], g.Affine[2][j]))
	}
	return mm
}

// Displacement returns the most, in millimetres, that a voxel of g would move
// if it were placed by other.
func (g Grid) Displacement(other Affine) (mm float64) {
	for corner := range 8 {
		var v [3]float64
		for axis := range v {
			v[axis] = float64((corner >> axis & 1) * (g.Dims[axis] - 1))
		}
		p, q := g.Affine.Apply(v), other.Apply(v)
		mm = max(mm, math.Hypot(p[0]-q[0], math.Hypot(p[1]-q[1], p[2]-q[2])))
	}
	return mm
}
