package wavelet_test

import (
	"fmt"
	"log"
	"math"

	"github.com/fcentropy/fcentropy/wavelet"
)

func Example() {
	const dt = 1.7 // seconds
	keep, err := wavelet.ForBand(0.01, 0.1, dt)
	if err != nil {
		log.Fatal(err)
	}
	filter := wavelet.Filter{Wavelet: wavelet.D4, Boundary: wavelet.Reflection, Keep: keep}

	// A slow wave on a large offset.
	x := make([]float64, 150)
	for t := range x {
		x[t] = 1000 + math.Cos(2*math.Pi*0.03*dt*float64(t-75))
	}
	y, err := filter.Apply(x)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v pass %.2f of a 0.03 Hz wave: %.0f becomes %.2f\n", keep, filter.Gain(0.03*dt), x[75], y[75])
	// Output: [D3 D4 D5] pass 0.96 of a 0.03 Hz wave: 1001 becomes 0.96
}
