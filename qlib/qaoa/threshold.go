package qaoa

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"qonvoy/qlib/internal/words"
)

// ThresholdResult is the best state of threshold QAOA, whose phase is e^(−iγ) on
// the costs up to a threshold and 1 on the rest, with the Grover mixer.
type ThresholdResult struct {
	Metrics
	Threshold float64 // the greatest cost that is marked
	// Angles has each γ in radians, as it turns a mark and not a cost. They are not for [Model.Evaluate].
	Angles       Angles
	Distribution Distribution
}

// String writes the depth, the threshold and the metrics.
func (r ThresholdResult) String() string {
	return fmt.Sprintf("threshold QAOA at depth %d, marking the costs up to %s\n%v", len(r.Angles.Gamma), words.Number(r.Threshold), r.Metrics)
}

// Threshold returns threshold QAOA (Golden et al., arXiv:2106.13860) on the model's spectrum,
// with the threshold and the angles that give the least energy at that depth. Nothing is
// searched for: each threshold's best state has a closed form, and all are compared.
func (m *Model) Threshold(ctx context.Context, depth int) (ThresholdResult, error) {
	if err := m.checkSpectrum(ctx, "threshold QAOA"); err != nil {
		return ThresholdResult{}, err
	}
	if depth < 1 || depth > maxDepth {
		return ThresholdResult{}, fmt.Errorf("the depth is %d; it must be from 1 to %d", depth, maxDepth)
	}
	best := m.bestThreshold(depth)
	d := Distribution{Costs: slices.Clone(m.costs), Before: slices.Clone(m.before), After: make([]float64, len(m.costs))}
	for k, weight := range m.before {
		if k <= best.level {
			d.After[k] = min(1, weight/best.share*best.chance)
		} else if best.chance < 1 {
			d.After[k] = weight / (1 - best.share) * (1 - best.chance)
		}
	}
	turns := slices.Repeat([]float64{best.angle}, depth)
	return ThresholdResult{
		Metrics: Metrics{
			Energy: m.floor + best.excess, Optimum: m.optimum, Gap: m.gap(best.excess), OptimalityRatio: d.After[0],
			FeasibilityRatio: 1, Engine: Spectrum, Coverage: m.coverage, Qubits: m.qubits,
		},
		Threshold: m.costs[best.level], Angles: Angles{turns, slices.Clone(turns)}, Distribution: d,
	}, nil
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
	excess        float64
}

func (m *Model) bestThreshold(depth int) marking {
	best := marking{excess: math.Inf(1)}
	var share, markedExcess float64
	for k, weight := range m.before {
		share, markedExcess = share+weight, markedExcess+weight*m.levels.excess[k]
		chance, angle := amplify(share, depth)
		excess := chance * markedExcess / share
		if chance < 1 {
			excess += (1 - chance) * (m.mean - markedExcess) / (1 - share)
		}
		if excess < best.excess {
			best = marking{k, share, chance, angle, excess}
		}
		if chance == 1 {
			break // a higher threshold only adds worse costs
		}
	}
	return best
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
