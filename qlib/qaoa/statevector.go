package qaoa

import (
	"context"
	"sync"

	"qonvoy/qlib/internal/simd"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/sim"
)

// system is a diagonal cost and a mixer, over outcomes that start out equally likely.
type system interface {
	size() int
	// outcome reads a basis state of the circuit, and reports whether that spells an outcome.
	outcome(qubits sim.Bits) (int, bool)
	// excess writes the costs, above the least, of the chunk that starts at low.
	excess(low int, costs []float64)
	// tabled returns the costs whose phases a layer needs.
	tabled() []float64
	// run applies a layer, or undoes and measures it.
	run(ctx context.Context, l *layer) (slopes, error)
	shelf() *shelf
}

// vectors is a state, with its adjoint on the way back.
type vectors struct{ state, adjoint []complex128 }

// statevector simulates a system with one amplitude an outcome. Amplitudes are
// relative to those at the start, whose modulus is 1.
type statevector struct {
	system system
	weight float64 // of each outcome at the start
	*workspace
	layer layer // here, so that it is allocated once
}

var costBuffers = sync.Pool{New: func() any { return new([chunk]float64) }}

func newStatevector(s system) *statevector {
	return &statevector{system: s, weight: 1 / float64(s.size())}
}

func (s *statevector) spare() engine {
	if s.system.size() > chunk {
		return nil
	}
	return newStatevector(s.system)
}

// sumWithCosts sums over the chunks, which it hands their costs.
func sumWithCosts(ctx context.Context, s system, part func(low int, costs []float64) float64) (float64, error) {
	return sumChunks(ctx, s.size(), func(low, high int) float64 {
		buffer := costBuffers.Get().(*[chunk]float64)
		defer costBuffers.Put(buffer)
		s.excess(low, buffer[:high-low])
		return part(low, buffer[:high-low])
	})
}

func (s *statevector) evolve(ctx context.Context, a Angles, task *progress.Task) (float64, error) {
	if err := s.runLayers(ctx, a, task); err != nil {
		return 0, err
	}
	total, err := sumWithCosts(ctx, s.system, s.partOfEnergy)
	return s.weight * total, err
}

func (s *statevector) partOfEnergy(low int, costs []float64) float64 {
	return real(simd.WeightedDot(simd.Active(), s.state[low:], s.state[low:], costs))
}

func (s *statevector) runLayers(ctx context.Context, a Angles, task *progress.Task) error {
	if s.workspace == nil {
		s.workspace = s.system.shelf().take()
	}
	err := provide(ctx, &s.state, s.system.size())
	if err == nil && len(a.Gamma) == 0 {
		return eachChunk(ctx, len(s.state), func(low, high int) { fill(s.state[low:high], 1) })
	}
	for i := 0; i < len(a.Gamma) && err == nil; i++ {
		_, err = s.runLayer(ctx, vectors{state: s.state}, i == 0, a.Gamma[i], a.Beta[i])
		task.Add(1)
	}
	return err
}

func (s *statevector) runLayer(ctx context.Context, v vectors, first bool, gamma, beta float64) (slopes, error) {
	costs, level := s.system.tabled(), simd.Active()
	if err := provide(ctx, &s.phases, len(costs)); err != nil {
		return 0, err
	}
	if err := eachChunk(ctx, len(costs), func(low, high int) { simd.Phases(level, s.phases[low:], costs[low:high], -gamma) }); err != nil {
		return 0, err
	}
	s.layer = layer{vectors: v, first: first, gamma: gamma, beta: beta, phases: s.phases, rotation: simd.NewRotation(beta), level: level}
	return s.system.run(ctx, &s.layer)
}

func (s *statevector) probability(outcome int) float64 {
	return s.weight * squaredAbs(s.state[outcome])
}

func (s *statevector) energy(ctx context.Context, a Angles) (float64, error) {
	return s.evolve(ctx, a, nil)
}

// gradient takes the state ψ and the adjoint λ = Cψ back through the layers, as [grover.gradient] does.
func (s *statevector) gradient(ctx context.Context, g goal, a, derivative Angles, task *progress.Task) (float64, error) {
	if err := s.runLayers(ctx, a, task); err != nil {
		return 0, err
	}
	if err := provide(ctx, &s.adjoint, len(s.state)); err != nil {
		return 0, err
	}
	found, err := s.startAdjoint(ctx, g)
	if err == nil && g.seen != nil {
		g.seen(s, a, found)
	}
	for i := len(a.Gamma) - 1; i >= 0 && err == nil; i-- {
		var by slopes
		by, err = s.runLayer(ctx, s.vectors, i == 0, -a.Gamma[i], -a.Beta[i])
		derivative.Gamma[i], derivative.Beta[i] = 2*s.weight*real(by), 2*s.weight*imag(by)
		task.Add(1)
	}
	return found.loss, err
}

func (s *statevector) startAdjoint(ctx context.Context, g goal) (reading, error) {
	found, err := g.read(ctx, s, 0)
	if err != nil {
		return reading{}, err
	}
	total, err := sumWithCosts(ctx, s.system, func(low int, costs []float64) float64 {
		part := s.partOfEnergy(low, costs)
		if !g.isEnergy() {
			g.reprice(found, low, costs)
		}
		state, adjoint := s.state[low:][:len(costs)], s.adjoint[low:][:len(costs)]
		for k, price := range costs {
			adjoint[k] = scale(price, state[k])
		}
		return part
	})
	if found.excess = s.weight * total; g.isEnergy() {
		found.loss = found.excess
	}
	return found, err
}

func fill(amplitudes []complex128, value complex128) {
	for k := range amplitudes {
		amplitudes[k] = value
	}
}
