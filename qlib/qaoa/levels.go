package qaoa

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/internal/work"
)

const (
	// chunk is the number of levels that one core takes at a time. It is fixed,
	// so that sums are added in the same order on any number of cores.
	chunk     = 1 << chunkBits
	chunkBits = 13
	// A spectrum is condensed to its lowest levels, as they are, and two levels for each bin of the rest.
	exactLevels   = 128
	condensedBins = 256
)

// levels is a cost spectrum as the Grover engine needs it.
type levels struct {
	excess  []float64 // each level's cost above the optimum, rising; the rest is a global phase
	weights []float64 // each level's share of the encodings
}

// newLevels keeps counts, and turns them into weights.
func newLevels(ctx context.Context, costs, counts []float64) (levels, error) {
	l, total := levels{excess: make([]float64, len(costs)), weights: counts}, floats.SumCompensated(counts)
	return l, eachChunk(ctx, len(costs), func(low, high int) {
		for k := low; k < high; k++ {
			l.excess[k], l.weights[k] = costs[k]-costs[0], counts[k]/total
		}
	})
}

// eachChunk shares n levels out among the cores.
func eachChunk(ctx context.Context, n int, do func(low, high int)) error {
	return work.For(ctx, (n+chunk-1)/chunk, func(i int) { do(i*chunk, min((i+1)*chunk, n)) })
}

// spread returns the greatest cost above the optimum.
func (l levels) spread() float64 { return l.excess[len(l.excess)-1] }

func (l levels) slice(low, high int) levels { return levels{l.excess[low:high], l.weights[low:high]} }

func (l *levels) add(excess, weight float64) {
	l.excess, l.weights = append(l.excess, excess), append(l.weights, weight)
}

// moments returns the levels' total weight, and their costs' mean, standard deviation and skewness.
func (l levels) moments() (weight, mean, deviation, skewness float64) {
	for k, w := range l.weights {
		weight += w
		mean += w * l.excess[k]
	}
	mean /= weight
	width := l.spread() - l.excess[0] // the unit in which powers neither overflow nor vanish
	if width == 0 {
		return weight, l.excess[0], 0, 0
	}
	var second, third float64
	for k, w := range l.weights {
		x := (l.excess[k] - mean) / width
		second += w / weight * x * x
		third += w / weight * x * x * x
	}
	return weight, mean, width * math.Sqrt(second), third / math.Pow(second, 1.5)
}

// resolving condenses the levels, but so little in the lower tail that a schedule of that depth cannot tell.
func (l levels) resolving(ctx context.Context, depth int, deviation float64) (levels, error) {
	const (
		shallow      = 32 // up to this depth the tail is no finer than the rest
		tailWeight   = 16 // divided by the depth, it lies above all costs that are worth a resonance
		layersPerBin = 3  // for a bin of one σ
	)
	if depth <= shallow || len(l.excess) <= exactLevels+2*condensedBins {
		return l.condensed(ctx, condensedBins)
	}
	edge := l.quantile(tailWeight / float64(depth))
	split := sort.SearchFloat64s(l.excess, edge)
	low, err := l.slice(0, split).condensed(ctx, max(condensedBins/2, int(edge/deviation*float64(depth)/layersPerBin)))
	if err != nil {
		return levels{}, err
	}
	high, err := l.slice(split, len(l.excess)).condensed(ctx, condensedBins/2)
	return levels{slices.Concat(low.excess, high.excess), slices.Concat(low.weights, high.weights)}, err
}

// condensed returns a spectrum of at most 128 levels, and two for each bin, with nearly the same
// energies. Each bin becomes its two-point Gaussian quadrature, which keeps
// its moments up to the third, so the error goes as (bin width × γ)⁴.
func (l levels) condensed(ctx context.Context, bins int) (levels, error) {
	if len(l.excess) <= exactLevels+2*bins {
		return l, nil
	}
	var c levels
	for k := range exactLevels {
		c.add(l.excess[k], l.weights[k])
	}
	low, from := exactLevels, l.excess[exactLevels]
	for bin := 1; bin <= bins && ctx.Err() == nil; bin++ {
		// Edges are set off a little, so that rounding cannot move evenly spaced costs across them.
		edge := from + (l.spread()-from)*(float64(bin)+1e-6)/float64(bins)
		high := sort.Search(len(l.excess), func(k int) bool { return l.excess[k] > edge })
		if high-low <= 2 {
			for k := low; k < high; k++ {
				c.add(l.excess[k], l.weights[k])
			}
		} else {
			weight, mean, deviation, skewness := l.slice(low, high).moments()
			root := math.Hypot(skewness/2, 1)
			below, above := skewness/2-root, skewness/2+root
			c.add(mean+deviation*below, weight*above/(2*root))
			c.add(mean+deviation*above, weight*-below/(2*root))
		}
		low = high
	}
	return c, work.Err(ctx)
}

// inUnitsOf divides the costs by a unit. It keeps 30 bits of each number, so that
// the same instance in another unit of distance nearly always gives the very same levels.
func (l levels) inUnitsOf(unit float64) levels {
	shorten := func(x float64) float64 {
		fraction, exponent := math.Frexp(x)
		return math.Ldexp(math.Round(fraction*(1<<30)), exponent-30)
	}
	var scaled levels
	for k, excess := range l.excess {
		scaled.add(shorten(excess/unit), shorten(l.weights[k]))
	}
	return scaled
}
