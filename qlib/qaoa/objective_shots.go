package qaoa

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/internal/characteristic"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/optim"
)

// objectiveShots is the purpose of the shots that estimate an objective.
const objectiveShots purpose = 64

// defaultSPSA takes short steps from a guessed start. That is near an optimum, where the
// first slopes are mostly noise, and SPSA scales its moves by them. A deep schedule's basin is narrower still.
func (o Options) defaultSPSA() optim.SPSA {
	step := 0.2
	if o.Schedule != Free {
		step = min(step, 1/float64(max(o.Depth, 1)))
	}
	method := optim.SPSA{Step: step, Perturbation: step / 2, Seed: o.Seed}
	if len(o.Start.Gamma) == 0 {
		method.Step /= 10
	}
	return method
}

// judge reads the angles' state by the options' objective: exactly, or by the shots of the evaluation with that index.
func (m *Model) judge(ctx context.Context, e engine, a Angles, index int) (reading, error) {
	if m.opts.ObjectiveShots == 0 {
		return m.goal().evaluate(ctx, e, a)
	}
	excess, err := e.evolve(ctx, a, nil)
	if err != nil {
		return reading{}, err
	}
	return m.estimate(ctx, e, excess, index)
}

// estimate is [goal.read] from shots. Each index has its own.
func (m *Model) estimate(ctx context.Context, e engine, excess float64, index int) (reading, error) {
	shots, rng := m.opts.ObjectiveShots, stream(objectiveShots, m.opts.Seed, index)
	if m.opts.Objective == Optimality {
		ratio, err := m.goal().optimalityOf(ctx, e)
		hits := 0.0
		for range shots {
			if rng.Float64() < ratio {
				hits++
			}
		}
		// Half a hit more keeps the logarithm finite.
		return reading{excess: excess, ratio: hits / float64(shots), loss: math.Log((float64(shots) + 0.5) / (hits + 0.5))}, err
	}
	sampler := *m
	sampler.opts.Shots, sampler.opts.Seed = shots, rng.Int()
	costs, err := sampler.drawCosts(ctx, e)
	if err != nil {
		return reading{}, err
	}
	if m.opts.Objective == Energy {
		return reading{excess: excess, loss: floats.Sum(costs) / float64(shots)}, nil
	}
	slices.Sort(costs)
	t, err := cheapestLevels(ctx, costs, func(int) float64 { return 1 }, m.opts.Alpha*float64(shots))
	return reading{excess: excess, loss: t.mean()}, err
}

// drawCosts returns the cost of each shot above the floor, with the penalties of a QUBO.
func (m *Model) drawCosts(ctx context.Context, e engine) ([]float64, error) {
	costs := make([]float64, m.opts.Shots)
	if w, ok := e.(*waves); ok {
		return costs, m.drawWaves(ctx, w, func(i int, d characteristic.Drawn) { costs[i] = d.Excess })
	}
	err := m.draw(ctx, e, func(i, outcome int) {
		var level int
		if level, costs[i] = m.basis.rank(outcome); m.qubo == nil {
			costs[i] = m.levels.excess[level]
		}
	})
	if err != nil {
		return nil, err
	}
	return costs, work.Err(ctx)
}
