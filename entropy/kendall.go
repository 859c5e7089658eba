package entropy

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/mat"
)

// signs holds a bit for each of many pairs of observations of one variable: whether it
// rises, and whether it changes at all.
type signs struct {
	rises, changes []uint64
	pairs, ties    int
}

// kendall returns tau-b between the rows of z.
//
// Tau-b is the cosine between two variables' vectors of pairwise signs. Packed in
// bits, their product takes a population count or two for 64 pairs.
func kendall(z *mat.Dense) *mat.SymDense {
	const blockWords = 256 // Pairs are taken in blocks that stay in the cache.
	variables, n := z.Dims()
	sum := mat.NewSymDense(variables, nil)
	block := make([]signs, variables)
	for first := range n - 1 {
		for v := range block {
			row := z.RawRowView(v)
			block[v].add(row[first], row[first+1:])
		}
		if len(block[0].rises) < blockWords && first < n-2 {
			continue
		}
		for a := range block {
			for b := a; b < variables; b++ {
				sum.SetSym(a, b, sum.At(a, b)+float64(concordance(&block[a], &block[b])))
			}
			block[a] = signs{rises: block[a].rises[:0], changes: block[a].changes[:0]}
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

// add appends the pairs of one observation with each later one.
func (s *signs) add(from float64, later []float64) {
	for ; len(later) > 0; later = later[min(64, len(later)):] {
		word := later[:min(64, len(later))]
		var rises, falls uint64
		for _, v := range word {
			rises = 2*rises + bit(v > from)
			falls = 2*falls + bit(from > v)
		}
		s.rises, s.changes = append(s.rises, rises), append(s.changes, rises|falls)
		s.pairs += len(word)
		s.ties += len(word) - bits.OnesCount64(rises|falls)
	}
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// concordance returns the number of concordant less discordant pairs.
func concordance(a, b *signs) (n int) {
	if a.ties == 0 && b.ties == 0 {
		return a.pairs - 2*differingBits(a.rises, b.rises)
	}
	for i, rises := range a.rises {
		untied := a.changes[i] & b.changes[i]
		n += bits.OnesCount64(untied) - 2*bits.OnesCount64(untied&(rises^b.rises[i]))
	}
	return n
}

func differingBits(a, b []uint64) (n int) {
	b = b[:len(a)]
	for i, word := range a {
		n += bits.OnesCount64(word ^ b[i])
	}
	return n
}
