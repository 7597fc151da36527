package qaoa

import (
	"context"

	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

// engine simulates a model's ansatz. Its energies are expected costs above the
// least cost of any outcome. An engine holds one state, and is not safe for concurrent use.
type engine interface {
	// evolve prepares the state, and returns its energy. Each layer advances the task.
	evolve(ctx context.Context, a Angles, task *progress.Task) (float64, error)
	// probability reads the state that evolve left. The model's basis numbers the outcomes.
	probability(outcome int) float64
	// energy is evolve that need not leave a state.
	energy(ctx context.Context, a Angles) (float64, error)
	// spare returns a new engine like this one if its state is one chunk at most, or else nil.
	spare() engine
}

// structured is an engine that knows the ansatz, and so has its gradient.
type structured interface {
	engine
	// gradient returns the goal's loss, and writes its exact derivative by each angle. Each layer advances the task by two.
	gradient(ctx context.Context, g goal, a, derivative Angles, task *progress.Task) (float64, error)
}

func (m *Model) runsGates(name Engine) bool { return name == Sparse || name == Dense && m.qubo == nil }

// newEngine returns an engine that allocates its state when it first needs it.
func (m *Model) newEngine(name Engine) engine {
	if m.runsGates(name) {
		return &gates{model: m}
	}
	return m.newStructured(name)
}

func (m *Model) newStructured(name Engine) structured {
	switch name {
	case Spectrum:
		if m.bins != nil {
			if m.goal().probes() {
				return newGrover(m.withProbe(m.levels, 1))
			}
			return newGrover(m.bins.levels)
		}
		return newGrover(m.levels)
	case Characteristic:
		return newWaves(m.function)
	case Subspace:
		return newStatevector(m.system)
	}
	return &quboEngine{statevector: newStatevector(m.system), ising: m.ising}
}

// searchEngine names the cheapest engine that the model has the tables for.
func (m *Model) searchEngine() Engine {
	if m.function != nil {
		return Characteristic
	}
	return m.opts.engines()[0]
}

// gradientEngine names the model's own engine, unless that runs gates.
func (m *Model) gradientEngine() Engine {
	if m.runsGates(m.opts.Engine) {
		return m.searchEngine()
	}
	return m.opts.Engine
}

// gradientVectors counts the state and its adjoint, which one layer of a QUBO does without.
func (m *Model) gradientVectors(depth int) int {
	if m.qubo != nil && depth <= 1 {
		return 1
	}
	return 2
}

// searchVectors is gradientVectors for the options' objective.
func (m *Model) searchVectors(depth int) int {
	if m.goal().isEnergy() {
		return m.gradientVectors(depth)
	}
	return 2
}

// basis says what an engine's outcomes mean. A level is an index into the model's distinct costs.
type basis interface {
	size() int
	// rank orders outcomes, the best shot first: by level, with the infeasible last, and then by energy.
	rank(outcome int) (level int, energy float64)
	// tally writes the probability of each level.
	tally(ctx context.Context, e engine, levels []float64) error
	// ratios returns the probabilities of an optimal and of a feasible outcome.
	ratios(ctx context.Context, e engine) (optimal, feasible float64, err error)
	// shot decodes an outcome. The index tells apart the shots of one sample.
	shot(outcome, index int) (Shot, error)
}

var (
	_ basis = levelBasis{}
	_ basis = (*encodingBasis)(nil)
	_ basis = (*stringBasis)(nil)
)

// sumParts adds up n parts, computed on all cores, in an order that does not depend on their number.
func sumParts[T float64 | complex128](ctx context.Context, n int, part func(i int) T) (total T, err error) {
	if n == 1 {
		return part(0), work.Err(ctx)
	}
	parts := make([]T, n)
	err = work.For(ctx, n, func(i int) { parts[i] = part(i) })
	for _, p := range parts {
		total += p
	}
	return total, err
}

// sumChunks is sumParts over the chunks of n amplitudes.
func sumChunks[T float64 | complex128](ctx context.Context, n int, part func(low, high int) T) (T, error) {
	return sumParts(ctx, (n+chunk-1)/chunk, func(i int) T { return part(i*chunk, min((i+1)*chunk, n)) })
}

// eachOnEngine does n jobs, which take turns on the engine. But a small state keeps
// only one core busy, so then they run side by side, each on a new engine of its kind.
func eachOnEngine[E engine](ctx context.Context, own E, n int, do func(i int, e E)) error {
	if own.spare() != nil {
		return work.For(ctx, n, func(i int) { do(i, own.spare().(E)) })
	}
	for i := 0; i < n && ctx.Err() == nil; i++ {
		do(i, own)
	}
	return work.Err(ctx)
}
