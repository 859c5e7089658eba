package outlier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fcentropy/fcentropy/internal/numeric/denoise"
	"github.com/fcentropy/fcentropy/internal/numeric/stats"
)

// Each function here takes series with a row for each volume, whose values must be finite.

// Steps returns the rows at which the regions jump to other baselines and stay there, as where runs are joined,
// and the share of the variance that the baselines hold. It returns none unless that share is large.
func Steps(series *mat.Dense) (rows []int, share float64) {
	const (
		// A step moves the regions several times as far as a usual volume does, which no drift does.
		leastJump = 3 // times the median sum of squared changes
		// It also holds most of the variance of the volumes around it, which no spike does.
		reach           = 10 // volumes on each side
		leastLocalShare = 0.5
		leastWholeShare = 0.25
	)
	volumes, _ := series.Dims()
	if volumes < 2*reach {
		return nil, 0
	}
	z := mat.DenseCopyOf(series)
	denoise.Standardize(z)
	jumps := make([]float64, volumes)
	for row := 1; row < volumes; row++ {
		distance := floats.Distance(z.RawRowView(row), z.RawRowView(row-1), 2)
		jumps[row] = distance * distance
	}

	usual := stats.Median(jumps[1:])
	for row := reach; row <= volumes-reach; row++ {
		isLargest := jumps[row] == slices.Max(jumps[row-reach+1:row+reach])
		if !isLargest || jumps[row] <= leastJump*usual {
			continue
		}
		if shareOfBaselines(z, []int{row - reach, row, row + reach}) > leastLocalShare {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return nil, 0
	}
	share = shareOfBaselines(z, slices.Concat([]int{0}, rows, []int{volumes}))
	if share < leastWholeShare {
		return nil, 0
	}
	return rows, share
}

// shareOfBaselines returns the share of a region's variance, on average, that the means of some stretches hold.
// Each stretch runs from one bound up to the next.
func shareOfBaselines(series *mat.Dense, bounds []int) float64 {
	volumes, regions := series.Dims()
	column := make([]float64, volumes)
	sum := 0.0
	for region := range regions {
		mat.Col(column, region, series)
		total := sumOfSquares(column[bounds[0]:bounds[len(bounds)-1]])
		within := 0.0
		for i := range len(bounds) - 1 {
			within += sumOfSquares(column[bounds[i]:bounds[i+1]])
		}
		if total > 0 {
			sum += 1 - within/total
		}
	}
	return sum / float64(regions)
}

// sumOfSquares is taken about the mean.
func sumOfSquares(values []float64) float64 {
	return stat.PopVariance(values, nil) * float64(len(values))
}

// Stuck returns the first position of a long stretch in which a series does not change, or -1.
// Series that were saved with so few digits that they often repeat have none.
func Stuck(series []float64) int {
	const (
		shortestStretch = 10
		// Outside such stretches, fewer than one value in this many may repeat the last.
		rareRepeats = 10
	)
	first := -1
	others := 0
	repeats := 0
	for start := 0; start < len(series); {
		end := start + 1
		for end < len(series) && series[end] == series[start] {
			end++
		}
		length := end - start
		switch {
		case length < shortestStretch:
			others += length
			repeats += length - 1
		case first < 0:
			first = start
		}
		start = end
	}
	if rareRepeats*repeats >= others {
		return -1
	}
	return first
}

// Wild returns the position of the value that is furthest from the rest of a series, if it is too far to be real,
// or -1.
func Wild(series []float64) int {
	const (
		// In 145 published scans from five studies, no value lay 10 robust standard deviations from its median.
		leastDeviations = 15
		// Medians are slow, and a series whose values all lie within so many mean deviations has no wild one.
		safeMeanDeviations = 5
		fewestValues       = 20
	)
	if len(series) < fewestValues {
		return -1
	}
	distances := distancesFrom(stat.Mean(series, nil), series)
	if floats.Max(distances) < safeMeanDeviations*stat.Mean(distances, nil) {
		return -1
	}
	distances = distancesFrom(stats.Median(series), series)
	spread := deviationsPerMAD * stats.Median(distances)
	if spread == 0 || floats.Max(distances) < leastDeviations*spread {
		return -1
	}
	return floats.MaxIdx(distances)
}

func distancesFrom(center float64, values []float64) []float64 {
	distances := make([]float64, len(values))
	for i, value := range values {
		distances[i] = math.Abs(value - center)
	}
	return distances
}
