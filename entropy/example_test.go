package entropy_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/fcentropy/fcentropy/entropy"
)

func Example() {
	// Two of three variables move as one, so the eigenvalues are 2/3, 1/3 and 0.
	x := mat.NewDense(4, 3, []float64{
		1, 10, 1,
		2, 20, -1,
		3, 30, -1,
		4, 40, 1,
	})
	s, err := entropy.FromData(x, entropy.Pearson)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("λ = %.3f, S = %.4f, S/ln N = %.4f\n", s, s.Entropy(), s.Normalized())
	// Output: λ = [0.667 0.333 0.000], S = 0.6365, S/ln N = 0.5794
}

func ExampleFromMatrix() {
	s, err := entropy.FromMatrix(mat.NewSymDense(2, []float64{1, 0.5, 0.5, 1}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", s)
	// Output: [0.75 0.25]
}

func ExampleGuttmanTable() {
	// The four intervals hold 2, 6, 1 and 3 values.
	x := mat.NewDense(4, 3, []float64{
		0.5, 1.1, 1.2,
		3.1, 1.3, 2.5,
		1.4, 3.2, 1.5,
		0.7, 1.0, 3.3,
	})
	table, err := entropy.GuttmanTable(x, []float64{1, 2, 3})
	if err != nil {
		log.Fatal(err)
	}
	for i := range 4 {
		fmt.Println(table.RawRowView(i))
	}
	// Output:
	// [0 0 0]
	// [1 0 0]
	// [1 1 0]
	// [1 1 1]
}
