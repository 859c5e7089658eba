package wavelet

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// maxLevel keeps 2^level within an int on any platform.
const maxLevel = 30

// A Component is one term of a multiresolution analysis.
type Component struct {
	Level  int
	Smooth bool // SJ rather than Dj
}

// ParseComponent reads a name such as "D3" or "S4".
func ParseComponent(name string) (Component, error) {
	if upper := strings.ToUpper(name); strings.HasPrefix(upper, "D") || strings.HasPrefix(upper, "S") {
		if level, err := strconv.Atoi(upper[1:]); err == nil && level >= 1 && level <= maxLevel {
			return Component{level, upper[0] == 'S'}, nil
		}
	}
	return Component{}, fmt.Errorf("%q is no wavelet component; write a detail such as D3 or a smooth such as S4", name)
}

func (c Component) String() string {
	if c.Smooth {
		return "S" + strconv.Itoa(c.Level)
	}
	return "D" + strconv.Itoa(c.Level)
}

// Band returns the nominal edges of c, in Hz, for samples dt seconds apart.
func (c Component) Band(dt float64) (low, high float64) {
	edge := math.Ldexp(1/dt, -c.Level-1)
	if c.Smooth {
		return 0, edge
	}
	return edge, 2 * edge
}

// ForBand returns the details whose geometric centres lie from low to high Hz, for
// samples dt seconds apart. Octaves cannot hit arbitrary edges, so their Band is
// what really passes. It returns an error if there are none.
func ForBand(low, high, dt float64) ([]Component, error) {
	if valid := 0 < low && low < high && dt > 0; !valid {
		return nil, fmt.Errorf("a band needs 0 < low < high and a positive sampling interval, not %g–%g Hz at %g s", low, high, dt)
	}
	var keep []Component
	for j := 1; j <= maxLevel; j++ {
		if centre := math.Ldexp(1/dt, -j) / math.Sqrt2; low <= centre && centre <= high {
			keep = append(keep, Component{Level: j})
		}
	}
	if keep == nil {
		return nil, fmt.Errorf("no wavelet level is centred in %g–%g Hz with samples %g s apart (the highest centre is %.3g Hz); widen the band",
			low, high, dt, 1/dt/2/math.Sqrt2)
	}
	return keep, nil
}
