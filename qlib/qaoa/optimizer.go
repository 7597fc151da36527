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

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/progress"
)

// objective is the energy as an optimizer sees it. It is safe for concurrent use, as a user's method may need.
type objective struct {
	model      *Model
	energies   engine
	gradients  structured
	gammaUnit  float64
	noGradient error  // why there is no room for one, which matters only if the optimizer asks
	stop       func() // ends the optimizer's run

	mu      sync.Mutex
	history []Step
	failure error // which an optim.Problem has no way to return
}

// runOptimizer runs Options.Optimizer once, with the energies of the model's own engine.
func (m *Model) runOptimizer(ctx context.Context, own engine, cheapest structured, res *Result) error {
	if err := m.opts.Start.check(m.spread); err != nil {
		return fmt.Errorf("the start: %w", err)
	}
	if err := m.checkSize(m.opts.Engine, m.opts.Depth, 1); err != nil {
		return err
	}
	o := &objective{model: m, energies: own, gradients: cheapest, gammaUnit: cmp.Or(m.opts.GammaUnit, 1/cmp.Or(m.deviation, 1))}
	o.noGradient = m.checkMemory(m.searchEngine(), m.gradientVectors(m.opts.Depth))
	start, err := m.startingAngles(ctx, cheapest)
	if err != nil {
		return err
	}
	x := slices.Concat(start.Gamma, start.Beta)
	floats.Scale(1/o.gammaUnit, unpack(x).Gamma)

	running, stop := context.WithCancel(ctx)
	defer stop()
	o.stop = stop
	quiet := progress.With(ctx, nil)
	found, err := m.opts.Optimizer.Minimize(running, optim.Problem{
		Func:     func(x []float64) float64 { return o.energy(quiet, x) },
		Gradient: func(x []float64) []float64 { return o.gradient(quiet, x) },
	}, x)

	o.mu.Lock()
	defer o.mu.Unlock()
	if err = cmp.Or(work.Err(ctx), o.failure, err); err != nil {
		return err
	}
	if found == nil {
		return errors.New("the optimizer returned neither a result nor an error")
	}
	if res.Angles, err = o.angles(found.X); err != nil {
		return fmt.Errorf("the optimizer's result: %w", err)
	}
	res.History, res.Status = o.history, found.Status
	res.Options.Start, res.Options.GammaUnit = start, o.gammaUnit
	return nil
}

func (m *Model) startingAngles(ctx context.Context, cheapest structured) (Angles, error) {
	if len(m.opts.Start.Gamma) > 0 {
		return m.opts.Start.clone(), nil
	}
	s, err := m.newSearch(ctx, cheapest)
	if err != nil || s.done() {
		return unpack(make([]float64, 2*m.opts.Depth)), err
	}
	x, err := s.terrain.guess(ctx, m.opts.Depth)
	return inUnits(x, 1/s.deviation), err
}

// angles converts a point. One of the wrong length also ends the run.
func (o *objective) angles(x []float64) (Angles, error) {
	if depth := o.model.opts.Depth; len(x) != 2*depth {
		return Angles{}, o.fail(fmt.Errorf("the optimizer gave %s, but depth %d has %d", words.Count(len(x), "angle"), depth, 2*depth))
	}
	a := inUnits(x, o.gammaUnit)
	return a, a.check(o.model.spread)
}

func (o *objective) fail(err error) error {
	if err != nil {
		o.failure = cmp.Or(o.failure, err)
		o.stop()
	}
	return err
}

// energy is NaN at angles that mean nothing, from which the optimizers turn away.
func (o *objective) energy(ctx context.Context, x []float64) float64 {
	o.mu.Lock()
	defer o.mu.Unlock()
	a, err := o.angles(x)
	if err != nil || o.failure != nil {
		return math.NaN()
	}
	excess, err := o.energies.energy(ctx, a)
	if o.fail(err) != nil {
		return math.NaN()
	}
	o.history = append(o.history, o.model.step(a, excess))
	return o.model.floor + excess
}

func (o *objective) gradient(ctx context.Context, x []float64) []float64 {
	o.mu.Lock()
	defer o.mu.Unlock()
	gradient := make([]float64, len(x))
	a, err := o.angles(x)
	if err == nil && o.fail(o.noGradient) == nil {
		_, err = o.gradients.gradient(ctx, a, unpack(gradient), nil)
		err = o.fail(err)
	}
	if err != nil || o.failure != nil {
		return slices.Repeat([]float64{math.NaN()}, len(x))
	}
	floats.Scale(o.gammaUnit, unpack(gradient).Gamma)
	return gradient
}
