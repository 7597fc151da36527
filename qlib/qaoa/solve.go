package qaoa

import (
	"cmp"
	"context"
	"math"
	"slices"

	"qonvoy/internal/version"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/progress"
)

const optimizingLabel = "Optimizing angles"

// Solve finds angles that are good by opts.Objective at opts.Depth, and measures the state that they prepare.
//
// Its own search grows the depth one layer at a time, running L-BFGS on exact
// gradients from several starts at each. It never runs gates, whatever opts.Engine.
// It does not depend on the unit of distance, and with the same seed a greater
// depth never gives a worse objective. It finds good local optima, which need not
// be the global one. Its time grows with the square of the depth, or on the [Characteristic] engine with the cube.
// With opts.Schedule it doubles the depth instead, and its time grows about as that of one evaluation.
//
// With opts.Optimizer, opts.Start or opts.ObjectiveShots, one run of an optimizer on opts.Engine takes the search's place.
//
// If ctx ends once the model is made, Solve returns the best result so far, marked as Stopped, beside the error.
func Solve(ctx context.Context, inst *cvrp.Instance, opts Options) (*Result, error) {
	if err := opts.checkSolvable(); err != nil {
		return nil, err
	}
	tables := newShared()
	tables.forSolve = true
	m, err := buildModel(ctx, inst, opts, tables)
	if err != nil {
		return nil, err
	}
	return m.Solve(ctx)
}

// Solve is the function [Solve] for the model's instance and options, without the work of making the model.
func (m *Model) Solve(ctx context.Context) (*Result, error) {
	err := m.checkCall(ctx, Angles{})
	if err == nil {
		err = m.checkSolve()
	}
	if err != nil {
		return nil, err
	}
	r := &run{model: m, own: m.newEngine(m.opts.Engine), res: &Result{Options: m.Options(), Version: version.String()}}
	if err := m.sign(r.res); err != nil {
		return nil, err
	}
	// Where the cheapest engine is the model's own, one state serves from start to finish.
	if r.cheap = m.onSearchEngine(); r.cheap == m {
		r.cheapest = r.own.(structured)
	} else {
		r.cheapest = m.newStructured(m.searchEngine())
	}
	if err := r.begin(ctx); err != nil {
		return nil, err
	}
	if err = r.optimize(ctx); err == nil {
		err = m.finish(ctx, r.own, r.res)
	}
	switch {
	case err == nil:
		return r.res, nil
	case ctx.Err() == nil:
		return nil, err
	}
	return r.salvage(ctx, err)
}

// sign records in a result what it was computed for.
func (m *Model) sign(res *Result) (err error) {
	if m.problem != nil {
		res.Problem, res.InstanceHash = m.problem.String(), m.problem.hash
		return nil
	}
	res.Instance = m.inst.Clone()
	res.InstanceHash, err = m.inst.Hash()
	return err
}

func (m *Model) checkSolve() error {
	if err := cmp.Or(m.opts.checkSolvable(), m.checkObjective()); err != nil {
		return err
	}
	if m.opts.Optimizer != nil {
		return m.checkSize(m.opts.Engine, m.opts.Depth, 1)
	}
	return m.checkSearch(m.opts.Depth)
}

// onSearchEngine returns the model as it would be on the cheapest engine that it has the tables for.
func (m *Model) onSearchEngine() *Model {
	if m.opts.Engine == m.searchEngine() {
		return m
	}
	cheap := *m
	if cheap.opts.Engine = m.searchEngine(); cheap.opts.Engine == Spectrum {
		cheap.basis = levelBasis{&cheap}
	}
	return &cheap
}

// run is one call of Solve.
type run struct {
	model, cheap *Model // the second is on the search's engine
	own          engine
	cheapest     structured
	res          *Result
	task         *progress.Task
	best         record
	noGradient   error // why there is no room for one, which matters only if an optimizer asks
}

// begin measures the state before any layer, which is the best so far.
func (r *run) begin(ctx context.Context) error {
	m := r.model
	if m.opts.Optimizer != nil { // asked before the state takes its share
		r.noGradient = m.checkMemory(m.searchEngine(), m.searchVectors(m.opts.Depth))
	}
	excess, err := m.evolve(ctx, r.own, Angles{})
	if err != nil {
		return err
	}
	r.res.Before, err = m.measure(ctx, r.own, Angles{}, excess)
	r.best = record{loss: math.Inf(1), metrics: r.res.Before, value: math.NaN()}
	if m.opts.Objective == Energy {
		r.best.value = r.res.Before.Energy
	}
	return err
}

func (r *run) optimize(ctx context.Context) (err error) {
	depth, optimize, steps := r.model.opts.Depth, r.runOptimizer, 0
	switch {
	case r.model.opts.Optimizer != nil: // which has a task of its own, so that this one only carries the curve
	case r.model.opts.Schedule == Free:
		optimize, steps = r.runSearch, depth*(depth+1)/2
	default:
		optimize = r.climb
		for _, rung := range rungs(depth) {
			steps += rung
		}
	}
	r.task = progress.Start(ctx, optimizingLabel, steps)
	defer r.task.Finish()
	if err := optimize(ctx); err != nil {
		return err
	}
	r.best.settled = true
	return nil
}

// runSearch takes the search's proposal at each depth only if the exact objective
// confirms it. Otherwise it keeps the shallower angles, and adds an idle layer.
func (r *run) runSearch(ctx context.Context) error {
	m, e := r.cheap, r.cheapest
	s, err := m.newSearch(ctx, e)
	if err != nil {
		return err
	}
	s.watch(r.watcher(ctx))
	var best Angles
	least, err := m.goal().evaluate(ctx, e, best)
	if err != nil {
		return err
	}
	for d := 1; d <= m.opts.Depth; d++ {
		best = unpack(slices.Concat(best.Gamma, []float64{0}, best.Beta, []float64{0}))
		if !s.done() {
			proposal, err := s.deepen(ctx)
			if w, ok := e.(*waves); ok && err == nil {
				proposal, err = s.correct(ctx, w, proposal)
			}
			if err != nil {
				return err
			}
			found, err := m.goal().evaluate(ctx, e, proposal)
			if err != nil {
				return err
			}
			if found.loss < least.loss && proposal.check(m.spread) == nil {
				best, least = proposal, found
				r.offer(ctx, m, e, best, Angles{}, found)
			}
		}
		r.reach(best, least)
	}
	r.res.Angles = best.clone()
	return nil
}

// reach records the best angles of a depth.
func (r *run) reach(a Angles, found reading) {
	step := r.model.step(a, found)
	r.res.History = append(r.res.History, step)
	r.plot("depth", len(a.Gamma), step)
	r.task.Add(len(a.Gamma))
}

// plot adds a step to the curve that a notebook shows while Solve runs.
func (r *run) plot(axis string, place int, step Step) {
	if opts := r.model.opts; r.task != nil {
		name := opts.DescribeObjective()
		if opts.BinWidth != 0 {
			name = "approximate " + name
		}
		r.task.Plot(axis, name, float64(place), step.Value)
	}
}

func (m *Model) step(a Angles, r reading) Step {
	return Step{Angles: a, Energy: m.floor + r.excess, Gap: m.gap(r.excess), Value: m.value(r), Binning: m.binning(a.Gamma)}
}

// finish measures the state of the result's angles. It leaves alone what it does not get to.
func (m *Model) finish(ctx context.Context, e engine, res *Result) error {
	excess, err := m.evolve(ctx, e, res.Angles)
	if err != nil {
		return err
	}
	metrics, err := m.measure(ctx, e, res.Angles, excess)
	if err != nil {
		return err
	}
	var final reading
	if m.opts.ObjectiveShots > 0 {
		final, err = m.estimate(ctx, e, excess, -1)
	} else {
		final, err = m.goal().read(ctx, e, excess)
	}
	if err != nil {
		return err
	}
	res.Metrics, res.Value = metrics, m.value(final)
	distribution, err := m.distribution(ctx, e, res.Angles)
	if err != nil {
		return err
	}
	best, err := m.bestShot(ctx, e)
	if err == nil {
		res.Distribution, res.Best = distribution, best
	}
	return err
}
