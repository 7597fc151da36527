package qaoa

import (
	"context"
	"math"

	"qonvoy/qlib/internal/simd"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

// fewLevels is the most that four customers have, as in the paper. So few are left to plain Go, which is quick
// enough. An optimizer's path, which can turn on a last bit, then does not depend on the processor's vectors.
const fewLevels = 73

// grover simulates the Grover mixer with one amplitude a level, in O(depth ×
// levels). Amplitudes are relative to those of |F⟩: they start at 1, and a
// level's probability is weight·|amplitude|². It is not safe for concurrent use.
type grover struct {
	levels
	vectors
	instructions      simd.Level
	prices, ownPrices []float64 // the first are those of the last gradient: the costs, or else the second
}

func newGrover(l levels) *grover {
	if len(l.excess) <= fewLevels {
		return &grover{levels: l, instructions: simd.Plain}
	}
	return &grover{levels: l, instructions: simd.Active()}
}

func (g *grover) spare() engine {
	if len(g.excess) > chunk {
		return nil
	}
	return newGrover(g.levels)
}

// sums are the totals that a pass over the levels collects.
type sums struct {
	state, adjoint complex128 // overlaps with |F⟩
	real           float64
}

// pass sums over the chunks of levels. It takes a method, and not a closure, so that a small pass allocates nothing.
func (g *grover) pass(ctx context.Context, s groverPass, over func(g *grover, s groverPass, low, high int) sums) (sums, error) {
	if n := len(g.excess); n <= chunk {
		return over(g, s, 0, n), work.Err(ctx)
	}
	parts := make([]sums, (len(g.excess)+chunk-1)/chunk)
	err := eachChunk(ctx, len(g.excess), func(low, high int) { parts[low/chunk] = over(g, s, low, high) })
	var total sums
	for _, part := range parts {
		total = sums{total.state + part.state, total.adjoint + part.adjoint, total.real + part.real}
	}
	return total, err
}

// groverPass is what a pass does. The mixer adds the same shift to every amplitude, which is left to the pass after it.
type groverPass struct {
	first                    bool // then the state is not yet written
	stateShift, adjointShift complex128
	angle                    float64
}

// evolve prepares the state, and returns its expected cost above the optimum.
func (g *grover) evolve(ctx context.Context, a Angles, task *progress.Task) (float64, error) {
	if err := provide(ctx, &g.state, len(g.excess)); err != nil {
		return 0, err
	}
	next := groverPass{first: true, stateShift: 1}
	for layer, gamma := range a.Gamma {
		next.angle = -gamma
		total, err := g.pass(ctx, next, (*grover).advance)
		if err != nil {
			return 0, err
		}
		next = groverPass{stateShift: (rotation(-a.Beta[layer]) - 1) * total.state}
		task.Add(1)
	}
	total, err := g.pass(ctx, next, (*grover).finish)
	return total.real, err
}

func (g *grover) advance(s groverPass, low, high int) sums {
	if s.first {
		clear(g.state[low:high])
	}
	return sums{state: simd.Advance(g.instructions, g.state[low:], g.excess[low:high], g.weights[low:], s.stateShift, s.angle)}
}

// finish applies the last shift, and sums the energy.
func (g *grover) finish(s groverPass, low, high int) (total sums) {
	if s.first {
		clear(g.state[low:high])
	}
	for k := low; k < high; k++ {
		g.state[k] += s.stateShift
		total.real += g.probability(k) * g.excess[k]
	}
	return total
}

func (g *grover) energy(ctx context.Context, a Angles) (float64, error) { return g.evolve(ctx, a, nil) }

// gradient takes the state ψ and the adjoint λ = Cψ back through the layers, C being the goal's prices; an angle
// with generator H has the derivative 2·Im⟨λ|H|ψ⟩. The state is used up.
func (g *grover) gradient(ctx context.Context, aim goal, a, derivative Angles, task *progress.Task) (float64, error) {
	excess, err := g.evolve(ctx, a, task)
	if err == nil {
		err = provide(ctx, &g.adjoint, len(g.excess))
	}
	if err != nil {
		return 0, err
	}
	found, err := aim.read(ctx, g, excess)
	if err != nil {
		return 0, err
	}
	if g.prices = g.excess; !aim.isEnergy() {
		g.reprice(aim, found)
	}
	total, err := g.pass(ctx, groverPass{}, (*grover).startAdjoint)
	for layer := len(a.Gamma) - 1; layer >= 0 && err == nil; layer-- {
		derivative.Beta[layer] = 2 * crossed(total.adjoint, total.state)
		unmix := rotation(a.Beta[layer]) - 1
		total, err = g.pass(ctx, groverPass{stateShift: unmix * total.state, adjointShift: unmix * total.adjoint, angle: a.Gamma[layer]}, (*grover).retreat)
		derivative.Gamma[layer] = 2 * total.real
		task.Add(1)
	}
	return found.loss, err
}

func (g *grover) reprice(aim goal, found reading) {
	if g.ownPrices == nil {
		g.ownPrices = make([]float64, len(g.excess))
	}
	g.prices = g.ownPrices
	for k := range g.prices {
		g.prices[k] = aim.levelPrice(found, g.levels, k)
	}
}

func (g *grover) startAdjoint(_ groverPass, low, high int) (total sums) {
	for k := low; k < high; k++ {
		g.adjoint[k] = scale(g.prices[k], g.state[k])
		total.state += scale(g.weights[k], g.state[k])
		total.adjoint += scale(g.weights[k], g.adjoint[k])
	}
	return total
}

// retreat takes both vectors back through a layer, and sums Im⟨λ|C|ψ⟩ on the way.
func (g *grover) retreat(s groverPass, low, high int) (total sums) {
	total.state, total.adjoint, total.real = simd.Retreat(g.instructions, g.state[low:], g.adjoint[low:],
		g.excess[low:high], g.weights[low:], s.stateShift, s.adjointShift, s.angle)
	return total
}

func (g *grover) probability(level int) float64 { return g.weights[level] * squaredAbs(g.state[level]) }

func rotation(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

func scale(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

func squaredAbs(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// crossed returns Im(λ̄ψ).
func crossed(lambda, psi complex128) float64 { return real(lambda)*imag(psi) - imag(lambda)*real(psi) }
