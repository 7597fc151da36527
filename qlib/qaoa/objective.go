package qaoa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
)

// Objective names what [Solve] optimizes.
type Objective string

const (
	// Energy is the expected cost, to be minimized.
	Energy Objective = "energy"
	// Optimality is the optimality ratio, to be maximized.
	Optimality Objective = "optimality"
	// CVaR is the mean cost of the cheapest share Options.Alpha of the shots, to be minimized.
	CVaR Objective = "cvar"
)

const (
	defaultAlpha = 0.1
	// leastRatio stands in for an optimality ratio of 0, which has no logarithm.
	leastRatio = 1e-200
)

// DescribeObjective names the objective, as in "CVaR at α = 0.1, estimated from 500 shots".
func (o Options) DescribeObjective() string {
	name := string(cmp.Or(o.Objective, Energy))
	switch o.Objective {
	case Optimality:
		name = "optimality ratio"
	case CVaR:
		name = fmt.Sprintf("CVaR at α = %g", cmp.Or(o.Alpha, defaultAlpha))
	}
	if o.ObjectiveShots > 0 {
		name += ", estimated from " + words.Count(o.ObjectiveShots, "shot")
	}
	return name
}

func (o *Options) resolveObjective() error {
	if err := checkName("objective", o.Objective, Energy, Optimality, CVaR); err != nil {
		return err
	}
	switch o.Objective = cmp.Or(o.Objective, Energy); {
	case o.ObjectiveShots < 0 || o.ObjectiveShots > maxShots:
		return fmt.Errorf("the objective's number of shots is %d; it must be from 1 to %d", o.ObjectiveShots, maxShots)
	case o.Objective == CVaR:
		o.Alpha = cmp.Or(o.Alpha, defaultAlpha)
		return checkAlpha(o.Alpha)
	case o.Alpha != 0:
		return errors.New("alpha needs the cvar objective")
	}
	return nil
}

func checkAlpha(alpha float64) error {
	if !(alpha > 0 && alpha <= 1) {
		return fmt.Errorf("alpha is %g; it must be above 0 and at most 1", alpha)
	}
	return nil
}

// needsSpectrum reports whether the objective is one that the characteristic engine cannot give.
func (o Options) needsSpectrum() bool { return o.Objective == CVaR && o.ObjectiveShots == 0 }

var errNoCVaR = errors.New("an exact CVaR needs the probability of every cost, which the characteristic engine lacks; " +
	"estimate it from shots, or take the spectrum engine, with a bin width if the costs are too many")

// checkObjective refuses an objective that the model cannot give, or that no angles can change.
func (m *Model) checkObjective() error {
	switch {
	case m.function != nil && m.opts.needsSpectrum():
		return errNoCVaR
	case m.opts.Objective == Optimality && m.coverage != encode.HoldsOptimum:
		return errors.New("the optimality ratio is 0 at all angles, for no feasible string of this QUBO is optimal; it needs more vehicles or steps")
	}
	return nil
}

// goal is an exact objective as a loss to minimize, which is 0 at best. That is the energy or the CVaR above the floor,
// or −ln of the optimality ratio, which stays well scaled however rare the optimum is. The zero goal is the energy.
type goal struct {
	objective Objective
	alpha     float64
	model     *Model
	// seen, if set, is shown each state that a statevector's gradient is about to use up.
	seen func(e engine, a Angles, r reading)
}

func (m *Model) goal() goal {
	return goal{objective: m.opts.Objective, alpha: m.opts.Alpha, model: m}
}

func (g goal) isEnergy() bool { return g.objective == "" || g.objective == Energy }

// unit returns that of the loss, for costs of a standard deviation.
func (g goal) unit(deviation float64) float64 {
	if g.objective == Optimality {
		return 1
	}
	return deviation
}

// reading is what a goal makes of a state.
type reading struct {
	excess, loss float64 // the first is the energy above the floor
	ratio        float64 // for Optimality
	cut          float64 // for CVaR, the dearest cost that counts, above the floor
}

// evaluate reads the angles' state, which for the energy the engine need not be left holding.
func (g goal) evaluate(ctx context.Context, e engine, a Angles) (reading, error) {
	if g.isEnergy() {
		excess, err := e.energy(ctx, a)
		return reading{excess: excess, loss: excess}, err
	}
	excess, err := e.evolve(ctx, a, nil)
	if err != nil {
		return reading{}, err
	}
	return g.read(ctx, e, excess)
}

// read takes the state that the engine holds, and its energy.
func (g goal) read(ctx context.Context, e engine, excess float64) (r reading, err error) {
	r.excess, r.loss = excess, excess
	switch g.objective {
	case Optimality:
		r.ratio, err = g.optimalityOf(ctx, e)
		r.loss = -math.Log(max(r.ratio, leastRatio))
	case CVaR:
		var t tail
		t, err = g.model.cheapest(ctx, e, g.alpha)
		r.loss, r.cut = t.mean(), t.cut
	}
	return r, err
}

func (g goal) optimalityOf(ctx context.Context, e engine) (float64, error) {
	levels, isGrover := e.(*grover)
	switch {
	case isGrover && g.probes():
		return g.model.bins.optimalShare * squaredAbs(levels.state[len(levels.state)-1]), nil
	case isGrover:
		return e.probability(0), nil
	}
	ratio, _, err := g.model.ratios(ctx, e)
	return ratio, err
}

// probes reports whether the goal reads the last of the levels, which in [bins] stands for the true optimum.
func (g goal) probes() bool { return g.objective == Optimality && g.model.bins != nil }

// price returns the derivative of the loss by the probability of an outcome, but for a constant.
// With these prices for costs, the gradient of the energy is that of the loss.
func (g goal) price(r reading, excess float64, optimal bool) float64 {
	switch {
	case g.objective == CVaR:
		return min(0, excess-r.cut) / g.alpha
	case g.objective != Optimality:
		return excess
	case optimal:
		return -1 / max(r.ratio, leastRatio)
	}
	return 0
}

// levelPrice is price for one of the levels.
func (g goal) levelPrice(r reading, l levels, k int) float64 {
	if g.probes() {
		return g.price(r, 0, k == len(l.excess)-1) * g.model.bins.optimalShare / probeWeight
	}
	return g.price(r, l.excess[k], k == 0)
}

// reprice turns the costs of a statevector's outcomes, from low on, into their prices.
func (g goal) reprice(r reading, low int, costs []float64) {
	for k, cost := range costs {
		costs[k] = g.price(r, cost, false)
	}
	if g.objective != Optimality {
		return
	}
	mark := func(outcome int) { costs[outcome-low] = g.price(r, 0, true) }
	switch b := g.model.basis.(type) {
	case *encodingBasis:
		for k, level := range b.levelOf[low:][:len(costs)] {
			if level == 0 {
				mark(low + k)
			}
		}
	case *stringBasis:
		for _, s := range b.clean {
			if s.level > 0 {
				break
			}
			if s.outcome >= low && s.outcome < low+len(costs) {
				mark(s.outcome)
			}
		}
	}
}

// value returns the objective as results show it.
func (m *Model) value(r reading) float64 {
	if m.opts.Objective == Optimality {
		return min(1, r.ratio)
	}
	return m.floor + r.loss
}
