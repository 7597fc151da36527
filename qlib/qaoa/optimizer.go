package qaoa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/progress"
)

// objective is the function that an optimizer sees. It is safe for concurrent use, as a user's method may need.
type objective struct {
	*run
	terms     int
	gammaUnit float64
	stop      func() // ends the optimizer's run

	mu      sync.Mutex
	failure error // which an optim.Problem has no way to return
}

// runOptimizer runs Options.Optimizer once, with the values of the model's own engine.
func (r *run) runOptimizer(ctx context.Context) error {
	m := r.model
	if err := m.opts.Start.check(m.spread); err != nil {
		return fmt.Errorf("the start: %w", err)
	}
	start, err := r.cheap.startingPoint(ctx, r.cheapest)
	if err != nil {
		return err
	}
	o := &objective{run: r, terms: len(start.Gamma), gammaUnit: cmp.Or(m.opts.GammaUnit, 1/cmp.Or(m.deviation, 1))}
	r.res.Options.Start, r.res.Options.GammaUnit = start, o.gammaUnit
	x := slices.Concat(start.Gamma, start.Beta)
	floats.Scale(1/o.gammaUnit, unpack(x).Gamma)

	running, stop := context.WithCancel(ctx)
	defer stop()
	o.stop = stop
	quiet := progress.With(ctx, nil)
	problem := optim.Problem{Func: func(x []float64) float64 { return o.value(quiet, x) }}
	if m.opts.ObjectiveShots == 0 {
		problem.Gradient = func(x []float64) []float64 { return o.gradient(quiet, x) }
	}
	found, err := m.opts.Optimizer.Minimize(running, problem, x)
	return o.conclude(ctx, found, err)
}

// conclude takes the optimizer's answer, and lets no late call of its touch the result.
func (o *objective) conclude(ctx context.Context, found *optim.Result, err error) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	err, o.failure = cmp.Or(work.Err(ctx), o.failure, err), errors.New("the run has ended")
	if o.res.Status = optim.Stopped; err != nil {
		return err
	}
	if found == nil {
		return errors.New("the optimizer returned neither a result nor an error")
	}
	x := found.X
	if o.model.opts.ObjectiveShots > 0 && found.Method == "SPSA" && len(found.History) > 0 {
		x = found.History[len(found.History)-1].X // where it arrived; X is only the luckiest draw
	}
	if o.res.Angles, o.res.Parameters, err = o.angles(x); err != nil {
		return fmt.Errorf("the optimizer's result: %w", err)
	}
	o.res.Status = found.Status
	return nil
}

// startingPoint returns angles, or a schedule's parameters.
func (m *Model) startingPoint(ctx context.Context, e structured) (Angles, error) {
	if len(m.opts.Start.Gamma) > 0 {
		return m.opts.Start.clone(), nil
	}
	if m.opts.Schedule != Free {
		return m.guessParameters(ctx, e)
	}
	s, err := m.newSearch(ctx, e)
	if err != nil || s.done() {
		return unpack(make([]float64, 2*m.opts.Depth)), err
	}
	x, err := s.terrain.guess(ctx, m.opts.Depth)
	return inUnits(x, 1/s.deviation), err
}

// angles converts a point. One of the wrong length also ends the run.
func (o *objective) angles(x []float64) (a, parameters Angles, err error) {
	opts := o.model.opts
	switch {
	case len(x) == 2*o.terms:
	case opts.Schedule == Free:
		return a, parameters, o.fail(fmt.Errorf("the optimizer gave %s, but depth %d has %d", words.Count(len(x), "angle"), opts.Depth, 2*o.terms))
	default:
		return a, parameters, o.fail(fmt.Errorf("the optimizer gave %s, but the schedule has %d", words.Count(len(x), "parameter"), 2*o.terms))
	}
	if a = inUnits(x, o.gammaUnit); opts.Schedule != Free {
		a, parameters = opts.Schedule.expand(opts.Depth, a), a
	}
	return a, parameters, a.check(o.model.spread)
}

func (o *objective) fail(err error) error {
	if err != nil {
		o.failure = cmp.Or(o.failure, err)
		o.stop()
	}
	return err
}

// value is NaN at angles that mean nothing, from which the optimizers turn away.
func (o *objective) value(ctx context.Context, x []float64) float64 {
	o.mu.Lock()
	defer o.mu.Unlock()
	m := o.model
	a, parameters, err := o.angles(x)
	if err != nil || o.failure != nil || o.fail(o.checkHistory()) != nil {
		return math.NaN()
	}
	found, err := m.judge(ctx, o.own, a, len(o.res.History))
	if o.fail(err) != nil {
		return math.NaN()
	}
	step := m.step(a, found)
	o.res.History = append(o.res.History, step)
	if o.offer(ctx, m, o.own, a, parameters, found); m.opts.ObjectiveShots == 0 {
		step.Value = o.best.value
	}
	o.plot("evaluation", len(o.res.History), step)
	if m.opts.Objective == Optimality {
		return found.loss
	}
	return m.floor + found.loss
}

// checkHistory gives the history leave to double each time that it has.
func (o *objective) checkHistory() error {
	count := len(o.res.History)
	if more := float64(count) * 16 * float64(o.model.opts.Depth); count&(count-1) == 0 && !memory.Fits(more) {
		return fmt.Errorf("after %d evaluations, a longer history needs %s; allow the optimizer fewer", count, memory.Shortage(more))
	}
	return nil
}

func (o *objective) gradient(ctx context.Context, x []float64) []float64 {
	o.mu.Lock()
	defer o.mu.Unlock()
	a, _, err := o.angles(x)
	byAngles := unpack(make([]float64, 2*len(a.Gamma)))
	if err == nil && o.failure == nil && o.fail(o.noGradient) == nil {
		_, err = o.cheapest.gradient(ctx, o.cheap.goal(), a, byAngles, nil)
		err = o.fail(err)
	}
	if err != nil || o.failure != nil {
		return slices.Repeat([]float64{math.NaN()}, len(x))
	}
	gradient := make([]float64, len(x))
	o.model.opts.Schedule.pullBack(byAngles, unpack(gradient))
	floats.Scale(o.gammaUnit, unpack(gradient).Gamma)
	return gradient
}
