package qaoa

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/internal/work"
)

const (
	// sampleSize is the number of uniform encodings that stand in for the spectrum, in a search and in a distribution.
	sampleSize = 1 << 20
	// A sample's costs are merged where they differ by less than its range divided by sampleLevels.
	sampleLevels = 1 << 14
)

// sampledLevels returns an estimate of the spectrum, which is the same for every seed. Its level 0 is the
// optimum, with its exact weight. Each other level has the least cost that was drawn in its narrow range.
func (m *Model) sampledLevels(ctx context.Context) (levels, error) {
	if l := m.sample.Load(); l != nil {
		return *l, nil
	}
	drawn := make([]float64, sampleSize)
	err := eachChunk(ctx, sampleSize, func(low, high int) {
		rng := stream(uniformSample, 0, low)
		for i := low; i < high; i++ {
			drawn[i] = m.function.Draw(rng).Excess
		}
	})
	if err != nil {
		return levels{}, err
	}
	top, others := slices.Max(drawn), 0.0
	least, counts := slices.Repeat([]float64{math.Inf(1)}, sampleLevels+1), make([]float64, sampleLevels+1)
	for _, excess := range drawn {
		if excess > 0 {
			k := int(math.Round(excess / top * sampleLevels))
			least[k], counts[k], others = min(least[k], excess), counts[k]+1, others+1
		}
	}
	var l levels
	l.add(0, m.function.OptimalShare)
	for k, count := range counts {
		last, weight := len(l.excess)-1, (1-m.function.OptimalShare)*count/others
		switch {
		case count == 0:
		case last > 0 && least[k]-l.excess[last] <= 1e-14*(m.optimum+top): // one cost, rounded two ways
			l.weights[last] += weight
		default:
			l.add(least[k], weight)
		}
	}
	m.sample.Store(&l)
	return l, nil
}

// estimateDistribution weighs the sample by the exact gain, so that only the sample is in error.
func (m *Model) estimateDistribution(ctx context.Context, w *waves) (Distribution, error) {
	l, err := m.sampledLevels(ctx)
	if err != nil {
		return Distribution{}, err
	}
	d := Distribution{Costs: slices.Clone(l.excess), Before: slices.Clone(l.weights), After: make([]float64, len(l.excess)), Samples: sampleSize}
	floats.AddConst(m.optimum, d.Costs)
	if err := work.For(ctx, len(d.After), func(k int) { d.After[k] = l.weights[k] * w.gain(l.excess[k]) }); err != nil {
		return Distribution{}, err
	}
	d.After[0] = min(1, d.After[0])
	if others := floats.Sum(d.After[1:]); others > 0 {
		floats.Scale((1-d.After[0])/others, d.After[1:])
	}
	return d, nil
}

// correct moves a minimum of the sample's loss to that of the exact one, for the price of one exact
// gradient. The two slopes differ by nearly a constant there, so it descends the sample's, tilted by that.
func (s *search) correct(ctx context.Context, exact *waves, found Angles) (Angles, error) {
	sample, x := newGrover(s.terrain.(groverTerrain).levels), slices.Clone(s.best.x)
	tilt, sampled := make([]float64, len(x)), make([]float64, len(x))
	before, err := exact.gradient(ctx, s.goal, found, unpack(tilt), nil)
	if err != nil {
		return Angles{}, err
	}
	if _, err := sample.gradient(ctx, s.goal, unpack(x), unpack(sampled), nil); err != nil {
		return Angles{}, err
	}
	floats.Scale(1/s.goal.unit(s.deviation), tilt)
	floats.Scale(1/s.deviation, unpack(tilt).Gamma)
	floats.Sub(tilt, sampled)
	level := floats.Dot(tilt, x)
	p := descend(func(x, gradient []float64) (float64, error) {
		excess, err := sample.gradient(ctx, s.goal, unpack(x), unpack(gradient), nil)
		floats.Add(gradient, tilt)
		return excess + floats.Dot(tilt, x) - level, err
	}, x, thorough)
	normalize(unpack(p.x), Grover)
	corrected := inUnits(p.x, 1/s.deviation)
	after, err := s.goal.evaluate(ctx, exact, corrected)
	if after.loss < before {
		return corrected, err
	}
	return found, err
}
