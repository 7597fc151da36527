package qaoa

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
)

// ThresholdResult is the best state of threshold QAOA, whose phase is e^(−iγ) on
// the costs up to a threshold and 1 on the rest, with the Grover mixer.
type ThresholdResult struct {
	Metrics
	Threshold float64 // the greatest cost that is marked
	Objective string  // what the threshold is the best by, as in "CVaR at α = 0.1"
	Value     float64 // that objective's, which is exact
	// Angles has each γ in radians, as it turns a mark and not a cost. They are not for [Model.Evaluate].
	Angles       Angles
	Distribution Distribution
}

// String writes the depth, the threshold and the metrics.
func (r ThresholdResult) String() string {
	return fmt.Sprintf("threshold QAOA at depth %d, marking the costs up to %s, which gives the best %s: %s\n%v",
		len(r.Angles.Gamma), words.Number(r.Threshold), r.Objective, words.Number(r.Value), r.Metrics)
}

// Threshold returns threshold QAOA (Golden et al., arXiv:2106.13860) on the model's spectrum,
// with the threshold and the angles that are best by the model's Options.Objective at that depth. Nothing is
// searched for: each threshold's best state has a closed form, and all are compared.
func (m *Model) Threshold(ctx context.Context, depth int) (ThresholdResult, error) {
	if err := m.checkSpectrum(ctx, "threshold QAOA"); err != nil {
		return ThresholdResult{}, err
	}
	if depth < 1 || depth > maxDepth {
		return ThresholdResult{}, fmt.Errorf("the depth is %d; it must be from 1 to %d", depth, maxDepth)
	}
	if bytes := 5 * 8 * float64(len(m.costs)); !memory.Fits(bytes) {
		return ThresholdResult{}, fmt.Errorf("threshold QAOA on %d distinct costs needs %s", len(m.costs), memory.Shortage(bytes))
	}
	best, err := m.bestThreshold(ctx, depth)
	if err != nil {
		return ThresholdResult{}, err
	}
	d := Distribution{Costs: slices.Clone(m.costs), Before: slices.Clone(m.before), After: make([]float64, len(m.costs))}
	for k, weight := range m.before {
		if k <= best.level {
			d.After[k] = best.chance * (weight / best.share)
		} else if best.chance < 1 {
			d.After[k] = weight / (1 - best.share) * (1 - best.chance)
		}
	}
	turns := slices.Repeat([]float64{best.angle}, depth)
	return ThresholdResult{
		Metrics: Metrics{
			Energy: m.floor + best.excess, Optimum: m.optimum, Gap: m.gap(best.excess), OptimalityRatio: best.ratio,
			FeasibilityRatio: 1, Engine: Spectrum, Coverage: m.coverage, Qubits: m.qubits,
		},
		Threshold: m.costs[best.level], Objective: m.exactObjective(), Value: m.value(best.reading),
		Angles: Angles{turns, slices.Clone(turns)}, Distribution: d,
	}, nil
}

func (m *Model) exactObjective() string {
	return Options{Objective: m.opts.Objective, Alpha: m.opts.Alpha}.DescribeObjective()
}

// checkSpectrum refuses a model that does not hold the exact share of each cost.
func (m *Model) checkSpectrum(ctx context.Context, method string) error {
	if err := m.checkCall(ctx, Angles{}); err != nil {
		return err
	}
	switch {
	case m.qubo != nil:
		return errors.New(method + " needs the permutation encoding")
	case m.bins != nil:
		return errors.New(method + " needs the exact spectrum, and BinWidth gives an approximate one")
	case m.function != nil:
		return errors.New(method + " needs the spectrum, which the characteristic engine does not count; set Engine to qaoa.Spectrum")
	}
	return nil
}

// marking is the best state for one threshold.
type marking struct {
	level         int     // the last that is marked
	share, chance float64 // the probability of a marked cost, before and after the layers
	angle         float64 // every γ and β
	reading
}

// bestThreshold takes the least loss, and among equal ones the least energy.
func (m *Model) bestThreshold(ctx context.Context, depth int) (marking, error) {
	var uniform cheapestShares
	if m.opts.Objective == CVaR {
		uniform = newCheapestShares(m.levels)
	}
	var best marking
	var share, markedExcess float64
	for k, weight := range m.before {
		if k%chunk == 0 && ctx.Err() != nil {
			break
		}
		share, markedExcess = share+weight, markedExcess+weight*m.levels.excess[k]
		t := marking{level: k, share: share}
		t.chance, t.angle = amplify(share, depth)
		t.excess, t.ratio = t.chance*(markedExcess/share), t.chance*(m.before[0]/share)
		if t.chance < 1 {
			t.excess += (1 - t.chance) * (m.mean - markedExcess) / (1 - share)
		}
		switch t.loss = t.excess; m.opts.Objective {
		case Optimality:
			t.loss = -t.ratio
		case CVaR:
			t.loss = t.cvar(uniform, m.opts.Alpha)
		}
		if k == 0 || t.loss < best.loss || t.loss == best.loss && t.excess < best.excess {
			best = t
		}
		if t.chance == 1 {
			break // a higher threshold only adds worse costs
		}
	}
	return best, work.Err(ctx)
}

// cvar is above the floor. The layers scale all marked probabilities alike, and all the others.
func (t marking) cvar(uniform cheapestShares, alpha float64) float64 {
	if alpha <= t.chance {
		return uniform.mean(t.share * (alpha / t.chance))
	}
	marked, scale := uniform.mean(t.share), (1-t.chance)/(1-t.share)
	reach := t.share + (alpha-t.chance)/scale
	return (t.chance*marked + scale*(reach*uniform.mean(reach)-t.share*marked)) / alpha
}

// cheapestShares holds, for each level, the weight of those below it and their weighed sum.
type cheapestShares struct{ excess, below, paid []float64 }

func newCheapestShares(l levels) cheapestShares {
	c := cheapestShares{l.excess, make([]float64, len(l.excess)), make([]float64, len(l.excess))}
	for k, weight := range l.weights[:len(l.weights)-1] {
		c.below[k+1], c.paid[k+1] = c.below[k]+weight, c.paid[k]+weight*l.excess[k]
	}
	return c
}

// mean returns that of the cheapest share of the costs.
func (c cheapestShares) mean(share float64) float64 {
	k := sort.SearchFloat64s(c.below, share) - 1
	if k <= 0 {
		return 0
	}
	return tail{alpha: share, taken: c.below[k], paid: c.paid[k], cut: c.excess[k]}.mean()
}

// amplify returns the highest probability that so many layers can give to a marked share, and the angle of each. That is
// Grover's π until it would overshoot, and then the smaller one that lands on certainty (Long, quant-ph/0106071).
func amplify(share float64, depth int) (chance, angle float64) {
	turns, root := float64(2*depth+1), math.Sqrt(share)
	if enough := math.Sin(math.Pi / (2 * turns)); root >= enough {
		return 1, 2 * math.Asin(enough/root)
	}
	return groverChance(math.Asin(root), float64(depth)), math.Pi
}

// groverChance is the probability of a marked outcome after Grover iterations, if it was sin²θ before.
func groverChance(theta, iterations float64) float64 {
	amplitude := math.Sin((2*iterations + 1) * theta)
	return amplitude * amplitude
}
