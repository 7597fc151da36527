package qaoa

import (
	"context"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

func (m *Model) setUpQUBO(ctx context.Context) (err error) {
	if m.qubo, err = encode.NewQUBO(m.inst, m.opts.QUBO); err != nil {
		return err
	}
	m.qubits, m.opts.QUBO = m.qubo.Qubits(), m.qubo.Options()
	if err := m.checkMemory(m.opts.Engine, 1); err != nil {
		return err
	}
	return m.shared.qubo.fill(ctx, m, m.opts.QUBO, func() error { return m.setUpStrings(ctx) }, m.adoptQUBO)
}

func (m *Model) setUpStrings(ctx context.Context) error {
	optimum, err := cvrp.SolveExact(ctx, m.inst)
	if err != nil {
		return err
	}
	m.optimum = optimum.Cost
	strings, err := newStringBasis(ctx, m)
	if err != nil {
		return err
	}
	cube, cheapest, err := newHypercube(ctx, m.qubo)
	if err != nil {
		return err
	}
	lowest, err := strings.shot(cheapest, 0)
	if err != nil {
		return err
	}
	m.basis, m.system, m.ising, m.floor = strings, cube, newIsing(cube), lowest.Energy
	m.mean, m.deviation, m.spread = m.ising.mean, m.ising.deviation, m.ising.spread
	m.weakPenalties = len(m.costs) > 0 && m.floor < m.costs[0] && !encode.SameCost(m.floor, m.costs[0])
	return nil
}

// quboEngine is a statevector that needs no state for no layers, nor for the energy of one.
type quboEngine struct {
	*statevector
	ising   *ising
	uniform bool // whether the last angles had no layers
}

func (e *quboEngine) spare() engine {
	if e.system.size() > chunk {
		return nil
	}
	return &quboEngine{statevector: newStatevector(e.system), ising: e.ising}
}

func (e *quboEngine) evolve(ctx context.Context, a Angles, task *progress.Task) (float64, error) {
	if e.uniform = len(a.Gamma) == 0; e.uniform {
		return e.ising.mean, work.Err(ctx)
	}
	return e.statevector.evolve(ctx, a, task)
}

func (e *quboEngine) probability(outcome int) float64 {
	if e.uniform {
		return e.weight
	}
	return e.statevector.probability(outcome)
}

func (e *quboEngine) energy(ctx context.Context, a Angles) (float64, error) {
	if len(a.Gamma) == 1 {
		return e.ising.oneLayer(a.Gamma[0])(a.Beta[0]), work.Err(ctx)
	}
	return e.evolve(ctx, a, nil)
}

// gradient differentiates one layer by a complex step: f(x + iε) = f(x) + iεf′(x)
// to the last bit for a tiny ε, since no difference is taken.
func (e *quboEngine) gradient(ctx context.Context, g goal, a, derivative Angles, task *progress.Task) (float64, error) {
	switch depth := len(a.Gamma); {
	case !g.isEnergy():
	case depth == 0:
		return e.evolve(ctx, a, task)
	case depth == 1:
		const step = 1e-20
		gamma, beta := complex(a.Gamma[0], 0), complex(a.Beta[0], 0)
		h := e.ising.harmonics(gamma)
		derivative.Gamma[0] = imag(e.ising.harmonics(gamma+complex(0, step/e.ising.spread)).at(beta)) / step * e.ising.spread
		derivative.Beta[0] = imag(h.at(beta+complex(0, step))) / step
		task.Add(2)
		return e.ising.mean + real(h.at(beta)), work.Err(ctx)
	}
	return e.statevector.gradient(ctx, g, a, derivative, task)
}
