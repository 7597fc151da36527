package qaoa

import (
	"cmp"
	"context"
	"math"
	"slices"

	"qonvoy/qlib/internal/work"
)

// CVaR returns the conditional value at risk of the angles' state: the mean cost of the cheapest share alpha of its
// shots, with the penalties of a QUBO. At alpha 1 it is the energy. It is exact, and so the [Characteristic] engine
// refuses it. With Options.BinWidth it is APPROXIMATE, being that of the rounded distances.
func (m *Model) CVaR(ctx context.Context, angles Angles, alpha float64) (float64, error) {
	if err := cmp.Or(m.checkCall(ctx, angles), checkAlpha(alpha)); err != nil {
		return 0, err
	}
	if m.function != nil {
		return 0, errNoCVaR
	}
	e, _, err := m.prepare(ctx, angles)
	if err != nil {
		return 0, err
	}
	defer release(e)
	t, err := m.cheapest(ctx, e, alpha)
	if err != nil {
		return 0, err
	}
	return m.floor + t.mean(), nil
}

// tail gathers the cheapest share alpha of a distribution of costs above the floor.
type tail struct {
	alpha       float64
	taken, paid float64 // the probability of the costs taken whole, and their sum weighed by it
	cut         float64 // the cost that makes up the rest of alpha
}

// take adds the next dearer costs, unless they would reach alpha.
func (t *tail) take(probability, paid float64) bool {
	if t.taken+probability >= t.alpha {
		return false
	}
	t.taken, t.paid = t.taken+probability, t.paid+paid
	return true
}

func (t tail) mean() float64 { return t.paid/t.alpha + (1-t.taken/t.alpha)*t.cut }

// cheapestLevels takes costs in rising order. One of no probability may stand anywhere.
func cheapestLevels(ctx context.Context, excess []float64, probability func(level int) float64, alpha float64) (tail, error) {
	t := tail{alpha: alpha}
	for k, cost := range excess {
		if k%chunk == 0 && ctx.Err() != nil {
			return t, work.Err(ctx)
		}
		if p := probability(k); p > 0 {
			if t.cut = cost; !t.take(p, p*cost) {
				break
			}
		}
	}
	return t, nil
}

// cheapest returns the tail of the engine's state.
func (m *Model) cheapest(ctx context.Context, e engine, alpha float64) (tail, error) {
	if g, ok := e.(*grover); ok {
		return cheapestLevels(ctx, g.excess, g.probability, alpha)
	}
	if m.qubo != nil {
		return m.cheapestStrings(ctx, e, alpha)
	}
	byLevel := make([]float64, len(m.costs))
	if err := m.basis.tally(ctx, e, byLevel); err != nil {
		return tail{}, err
	}
	return cheapestLevels(ctx, m.levels.excess, func(k int) float64 { return byLevel[k] }, alpha)
}

// band is a range of costs, with their probability and their sum weighed by it.
type band struct{ least, most, probability, paid float64 }

// cheapestStrings needs no table of a QUBO's costs. It splits their range into bands,
// then the band that holds the cut, and so on until that band is one cost.
func (m *Model) cheapestStrings(ctx context.Context, e engine, alpha float64) (tail, error) {
	t, open := tail{alpha: alpha}, band{least: -m.spread, most: 2 * m.spread}
	for open.least < open.most {
		bands, err := m.splitBand(ctx, e, open)
		if err != nil {
			return t, err
		}
		for i, b := range bands {
			if open = b; i == len(bands)-1 || !t.take(b.probability, b.paid) {
				break
			}
		}
	}
	t.cut = open.least
	return t, nil
}

// splitBand returns the parts of a band that hold any string, in rising order.
func (m *Model) splitBand(ctx context.Context, e engine, whole band) ([]band, error) {
	const parts = 256
	bands := slices.Repeat([]band{{least: math.Inf(1), most: math.Inf(-1)}}, parts+1)
	buffer := costBuffers.Get().(*[chunk]float64)
	defer costBuffers.Put(buffer)
	for low, size := 0, m.system.size(); low < size && ctx.Err() == nil; low += chunk {
		costs := buffer[:min(chunk, size-low)]
		m.system.excess(low, costs)
		for k, cost := range costs {
			if cost >= whole.least && cost <= whole.most {
				b, p := &bands[int((cost-whole.least)/(whole.most-whole.least)*parts)], e.probability(low+k)
				*b = band{min(b.least, cost), max(b.most, cost), b.probability + p, b.paid + p*cost}
			}
		}
	}
	return slices.DeleteFunc(bands, func(b band) bool { return b.least > b.most }), work.Err(ctx)
}
