package entropy

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/mat"
)

// signs holds, for 64 pairs of observations of one variable, whether it rises and
// whether it changes at all.
type signs struct{ rises, changes uint64 }

// kendall returns tau-b between the rows of z.
//
// Tau-b is the cosine between two variables' vectors of pairwise signs. Packed in
// bits, their product takes two population counts for 64 pairs.
func kendall(z *mat.Dense) *mat.SymDense {
	const blockWords = 256 // Pairs are taken in blocks that stay in the cache.
	variables, n := z.Dims()
	sum := mat.NewSymDense(variables, nil)
	block := make([][]signs, variables)
	for first := range n - 1 {
		for v := range block {
			row := z.RawRowView(v)
			block[v] = appendSigns(block[v], row[first], row[first+1:])
		}
		if len(block[0]) < blockWords && first < n-2 {
			continue
		}
		for a := range block {
			for b := a; b < variables; b++ {
				sum.SetSym(a, b, sum.At(a, b)+float64(concordance(block[a], block[b])))
			}
			block[a] = block[a][:0]
		}
	}
	tau := mat.NewSymDense(variables, nil)
	for a := range variables {
		for b := a; b < variables; b++ {
			tau.SetSym(a, b, sum.At(a, b)/math.Sqrt(sum.At(a, a)*sum.At(b, b)))
		}
	}
	return tau
}

func appendSigns(dst []signs, from float64, later []float64) []signs {
	for ; len(later) > 0; later = later[min(64, len(later)):] {
		var s signs
		for _, v := range later[:min(64, len(later))] {
			s.rises = s.rises<<1 | bit(v > from)
			s.changes = s.changes<<1 | bit(v != from)
		}
		dst = append(dst, s)
	}
	return dst
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// concordance returns the number of concordant less discordant pairs.
func concordance(a, b []signs) (n int) {
	b = b[:len(a)]
	for i, s := range a {
		untied := s.changes & b[i].changes
		n += bits.OnesCount64(untied) - 2*bits.OnesCount64(untied&(s.rises^b[i].rises))
	}
	return n
}
