// Package outlier finds volumes and scans that are far from anything in real data.
// It only names them; what to do with them is the user's choice.
//
// [Volumes] takes series with a row for each volume and a column for each region, in any unit. It judges a volume by
// its share of the z-scored series' sum of squares, against a limit that was set on published tables. [Entropies]
// takes values in nats, and judges each by its distance from their median, in median absolute deviations.
package outlier

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fcentropy/fcentropy/internal/numeric/denoise"
	"github.com/fcentropy/fcentropy/internal/numeric/stats"
)

// In 625 published tables from six studies, no volume held over 8.1% of the sum of squares.
const (
	// A volume stands out if it holds more than this share, and also this many times the share of an average volume.
	leastShare    = 0.15
	leastMultiple = 10
	// Several dummy scans in a row can each stay under leastShare. They stand out if together they hold this much.
	leastJointShare = 0.5
)

// Volumes returns the rows of series that hold far more of the variance than any real volume,
// in rising order, and the share that they hold together. Each column is z-scored first, and must be finite.
//
// One such row can hide another, so the search is repeated without the rows that were found.
func Volumes(series *mat.Dense) (rows []int, share float64) {
	total, _ := series.Dims()
	isFound := make([]bool, total)
	for {
		more := standingOut(sharesWithout(series, isFound), total-len(rows))
		if len(more) == 0 {
			break
		}
		for _, row := range more {
			isFound[row] = true
		}
		rows = append(rows, more...)
	}
	if len(rows) == 0 {
		return nil, 0
	}

	slices.Sort(rows)
	shares := sharesWithout(series, make([]bool, total))
	for _, row := range rows {
		share += shares[row]
	}
	return rows, share
}

// sharesWithout returns each row's share of the sum of squares, with some rows left out and given 0.
func sharesWithout(series *mat.Dense, isLeftOut []bool) []float64 {
	kept := denoise.Kept(series, isLeftOut)
	denoise.Standardize(kept)
	shares := make([]float64, len(isLeftOut))
	next := 0
	for row := range shares {
		if !isLeftOut[row] {
			values := kept.RawRowView(next)
			shares[row] = floats.Dot(values, values)
			next++
		}
	}
	if sum := floats.Sum(shares); sum > 0 {
		floats.Scale(1/sum, shares)
	}
	return shares
}

// standingOut returns the rows whose share, of a sum over the given number of volumes, is too large.
func standingOut(shares []float64, volumes int) []int {
	var large, veryLarge []int
	joint := 0.0
	for row, share := range shares {
		if share <= leastMultiple/float64(volumes) {
			continue
		}
		large = append(large, row)
		joint += share
		if share > leastShare {
			veryLarge = append(veryLarge, row)
		}
	}
	if joint > leastJointShare {
		return large
	}
	return veryLarge
}

// The median absolute deviation of normal data, times this, is their standard deviation.
const deviationsPerMAD = 1.4826

// Entropies returns the positions of the values, in nats, that are far from the others, and the median
// of all. Far is over half a nat and over four robust standard deviations. Fewer than eight values have none.
func Entropies(values []float64) (far []int, center float64) {
	const (
		fewestValues    = 8
		leastNats       = 0.5
		leastDeviations = 4
	)
	if len(values) < fewestValues {
		return nil, 0
	}
	center = stats.Median(values)
	distances := distancesFrom(center, values)
	limit := max(leastNats, leastDeviations*deviationsPerMAD*stats.Median(distances))
	for i, distance := range distances {
		if distance > limit {
			far = append(far, i)
		}
	}
	return far, center
}
