package qaoa

import (
	"cmp"
	"context"

	"qonvoy/qlib/internal/work"
)

// groverTerrain is the Grover mixer on a condensed spectrum, where scans have closed forms.
type groverTerrain struct {
	levels levels
	goal   goal
}

func (t groverTerrain) starts(ctx context.Context, depth int, b *beam) ([][]float64, error) {
	appended, random := 1, 0
	if depth <= wideDepth {
		// Few levels make a rugged landscape, and cheap starts.
		appended, random = 3, min(128/depth, 16384/(depth*len(t.levels.excess)))
	}
	if depth == 1 {
		appended, random = 2*beamWidth, 0 // the scan covers one layer's whole landscape
	}
	var starts [][]float64
	for _, p := range b.points {
		extended, err := appendLayer(ctx, t.levels, t.goal, unpack(p.x), appended)
		if err != nil {
			return nil, err
		}
		starts = append(starts, extended...)
		if depth > 1 {
			starts = append(starts, interpolate(unpack(p.x)))
		}
	}
	if depth == 2 && !b.seeded {
		scanned, err := scanTwoLayers(ctx, t.levels, t.goal, 4*beamWidth)
		return append(starts, scanned...), err
	}
	for range random {
		starts = append(starts, randomAngles(b.rng, depth, Grover))
	}
	return starts, nil
}

func (t groverTerrain) descend(ctx context.Context, starts [][]float64) ([]point, error) {
	minima := make([]point, len(starts))
	return minima, work.For(ctx, len(starts), func(i int) {
		g := newGrover(t.levels)
		minima[i] = descend(func(x, gradient []float64) (float64, error) {
			return g.gradient(ctx, t.goal, unpack(x), unpack(gradient), nil)
		}, starts[i], thorough)
		normalize(unpack(minima[i].x), Grover)
	})
}

// guess scans the first two layers together, and each further one alone. For
// the optimality ratio, whose scans of one layer reach farther, it also tries each alone.
func (t groverTerrain) guess(ctx context.Context, depth int) ([]float64, error) {
	x, err := t.scanLayers(ctx, depth, true)
	if err != nil || t.goal.objective != Optimality {
		return x, err
	}
	other, err := t.scanLayers(ctx, depth, false)
	if err != nil {
		return nil, err
	}
	e := newGrover(t.levels)
	paired, err := t.goal.evaluate(ctx, e, unpack(x))
	alone, otherErr := t.goal.evaluate(ctx, e, unpack(other))
	if alone.loss < paired.loss {
		x = other
	}
	return x, cmp.Or(err, otherErr)
}

func (t groverTerrain) scanLayers(ctx context.Context, depth int, pairFirst bool) (x []float64, err error) {
	for len(x) < 2*depth {
		var best [][]float64
		if x == nil && depth >= 2 && pairFirst {
			best, err = scanTwoLayers(ctx, t.levels, t.goal, 1)
		} else {
			best, err = appendLayer(ctx, t.levels, t.goal, unpack(x), 1)
		}
		if err != nil {
			return nil, err
		}
		x = best[0]
	}
	normalize(unpack(x), Grover)
	return x, nil
}
