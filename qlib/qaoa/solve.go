package qaoa

import (
	"context"
	"slices"

	"qonvoy/internal/version"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/progress"
)

// Solve finds angles of low energy at opts.Depth, and measures the state that they prepare.
//
// Its own search grows the depth one layer at a time, running L-BFGS on exact
// gradients from several starts at each. It never runs gates, whatever opts.Engine.
// It does not depend on the unit of distance, and with the same seed a greater
// depth never gives a higher energy. It finds good local minima, which need not
// be the global one. Its time grows with the square of the depth, or on the [Characteristic] engine with the cube.
//
// With opts.Optimizer or opts.Start, one run of that optimizer on opts.Engine takes the search's place.
func Solve(ctx context.Context, inst *cvrp.Instance, opts Options) (*Result, error) {
	m, err := NewModel(ctx, inst, opts)
	if err != nil {
		return nil, err
	}
	return m.Solve(ctx)
}

// Solve is the function [Solve] for the model's instance and options, without the work of making the model.
func (m *Model) Solve(ctx context.Context) (*Result, error) {
	err := m.checkCall(ctx, Angles{})
	if err != nil {
		return nil, err
	}
	// Where the cheapest engine is the model's own, one state serves from start to finish.
	cheapest := m.newStructured(m.searchEngine())
	var own engine = cheapest
	if m.opts.Engine != m.searchEngine() {
		own = m.newEngine(m.opts.Engine)
	}
	res := &Result{Instance: m.inst.Clone(), Options: m.Options(), Version: version.String()}
	if res.InstanceHash, err = m.inst.Hash(); err != nil {
		return nil, err
	}
	if m.opts.Optimizer != nil {
		err = m.runOptimizer(ctx, own, cheapest, res)
	} else {
		err = m.runSearch(ctx, cheapest, res)
	}
	if err == nil {
		err = m.finish(ctx, own, res)
	}
	if err != nil {
		return nil, err
	}
	return res, nil
}

// runSearch takes the search's proposal at each depth only if the exact energy
// confirms it. Otherwise it keeps the shallower angles, and adds an idle layer.
func (m *Model) runSearch(ctx context.Context, e structured, res *Result) error {
	depth := m.opts.Depth
	if err := m.checkSearch(depth); err != nil {
		return err
	}
	task := progress.Start(ctx, "Optimizing angles", depth*(depth+1)/2)
	defer task.Finish()

	s, err := m.newSearch(ctx, e)
	if err != nil {
		return err
	}
	var best Angles
	least, err := e.energy(ctx, best)
	if err != nil {
		return err
	}
	for d := 1; d <= depth; d++ {
		best = unpack(slices.Concat(best.Gamma, []float64{0}, best.Beta, []float64{0}))
		if !s.done() {
			proposal, err := s.deepen(ctx)
			if w, ok := e.(*waves); ok && err == nil {
				proposal, err = s.correct(ctx, w, proposal)
			}
			if err != nil {
				return err
			}
			excess, err := e.energy(ctx, proposal)
			if err != nil {
				return err
			}
			if excess < least && proposal.check(m.spread) == nil {
				best, least = proposal, excess
			}
		}
		res.History = append(res.History, m.step(best, least))
		task.Add(d)
	}
	res.Angles = best.clone()
	return nil
}

func (m *Model) step(a Angles, excess float64) Step {
	return Step{Angles: a, Energy: m.floor + excess, Gap: m.gap(excess), Value: m.floor + excess, Binning: m.binning(a.Gamma)}
}

// finish measures the state before any layer, and that of the result's angles.
func (m *Model) finish(ctx context.Context, e engine, res *Result) error {
	measure := func(a Angles) (Metrics, error) {
		excess, err := m.evolve(ctx, e, a)
		if err != nil {
			return Metrics{}, err
		}
		return m.measure(ctx, e, a, excess)
	}
	var err error
	if res.Before, err = measure(Angles{}); err != nil {
		return err
	}
	if res.Metrics, err = measure(res.Angles); err != nil {
		return err
	}
	if res.Distribution, err = m.distribution(ctx, e, res.Angles); err != nil {
		return err
	}
	res.Value = res.Energy
	res.Best, err = m.bestShot(ctx, e)
	return err
}
