package qaoa

import (
	"cmp"
	"fmt"
	"math"

	"qonvoy/qlib/internal/characteristic"
	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
)

const (
	// maxUpdates bounds the amplitude updates of one call, to some hours on one core.
	maxUpdates = 1e12

	bytesPerAmplitude = 16
	// bytesPerLevel covers the most that a call allocates: two vectors and a distribution.
	bytesPerLevel = 56
	// On any machine the spectrum of surelyCounted customers fits, and the characteristic function of surelySummed.
	surelyCounted, surelySummed = 9, 18
	// stepsPerUpdate converts the characteristic engine's steps, and leastSteps is what even its smallest sum takes.
	stepsPerUpdate, leastSteps = 10, 1e4
)

// outcomes returns the number of encodings or strings, which may be more than an int holds.
func (m *Model) outcomes() float64 {
	if m.qubo != nil {
		return math.Ldexp(1, m.qubits)
	}
	if m.problem != nil {
		return m.problem.feasible
	}
	return countEncodings(m.inst.Customers())
}

// layerUpdates returns about how many amplitudes a layer updates, and at least how many for gates.
// For the characteristic engine it is the like of one sum.
func (m *Model) layerUpdates(name Engine) float64 {
	n := m.inst.Customers()
	switch {
	case name == Spectrum:
		return float64(len(m.costs))
	case name == Characteristic:
		return (leastSteps + m.function.Steps) / stepsPerUpdate
	case m.qubo != nil:
		return m.outcomes() * float64(2+m.qubits)
	}
	return m.outcomes() * float64(1+n+len(swappedSteps(m.opts.Mixer, n)))
}

// bytes returns the memory that an engine takes for that many vectors, and for the tables not yet made.
func (m *Model) bytes(name Engine, vectors int) float64 {
	switch name {
	case Spectrum:
		return bytesPerLevel * float64(len(m.costs))
	case Characteristic:
		return m.function.Bytes(1 + vectors)
	}
	perOutcome := 0.5 // the running totals for shots
	if n := m.inst.Customers(); m.qubo == nil && m.basis == nil {
		perOutcome += 4 + math.Ldexp(8*float64(n)*float64(n)/2, -n) // levels, and at most these swaps
	}
	switch {
	case !m.runsGates(name):
		return m.outcomes()*(perOutcome+bytesPerAmplitude*float64(vectors)) + bytesPerLevel*float64(len(m.costs))
	case name == Sparse:
		return m.outcomes() * (perOutcome + 8 + m.sparseGrowth()*(bytesPerAmplitude+float64(m.qubits)/7))
	}
	return m.outcomes()*(perOutcome+8) + math.Ldexp(bytesPerAmplitude, m.qubits)
}

// sparseGrowth estimates the sparse engine's peak, in amplitudes for each outcome. Within
// the Grover mixer U_S† spreads the state far beyond the permutations. The simulator checks as it grows, too.
func (m *Model) sparseGrowth() float64 {
	if m.opts.Mixer == Grover {
		return max(3, math.Ldexp(0.25, m.inst.Customers()))
	}
	return 3
}

// checkSize refuses a call that would take too long or not fit. A gradient has two vectors, and passes twice.
func (m *Model) checkSize(name Engine, depth, vectors int) error {
	if name == Characteristic {
		return m.checkSums(depth, vectors, func(depth int) float64 { return float64(vectors) * evaluationSums(depth) })
	}
	return cmp.Or(m.checkDepth(name, depth, maxUpdates/(float64(vectors)*m.layerUpdates(name))), m.checkMemory(name, vectors))
}

// checkSearch is checkSize for Solve's own search.
func (m *Model) checkSearch(depth int) error {
	name := m.searchEngine()
	switch {
	case m.opts.Schedule != Free:
		return m.checkClimb(name, depth)
	case name == Characteristic:
		return m.checkSums(depth, m.gradientVectors(depth), searchSums)
	}
	passes := 1.0 // over the exact state, at each depth
	if m.opts.Mixer != Grover && m.searchVectors(depth) > 1 {
		passes = descentPasses
	}
	return cmp.Or(m.checkDepth(name, depth, math.Sqrt(2*maxUpdates/(passes*m.layerUpdates(name)))), m.checkMemory(name, m.searchVectors(depth)))
}

// checkClimb is checkSearch for a schedule, whose rungs together have up to three times the layers of the last.
func (m *Model) checkClimb(name Engine, depth int) error {
	if name == Characteristic {
		return m.checkSums(depth, 1, func(depth int) float64 { return 3 * evaluationSums(depth) })
	}
	fit := maxUpdates / (3 * descentPasses * m.layerUpdates(name))
	if m.opts.Mixer == Grover { // which descends on about as many levels as it has layers, at most
		fit = min(maxUpdates/(4*m.layerUpdates(name)), max(fit, math.Sqrt(maxUpdates/(3*descentPasses))))
	}
	return cmp.Or(m.checkDepth(name, depth, fit), m.checkMemory(name, m.searchVectors(depth)))
}

// checkSums refuses a call on the characteristic engine, given its number of sums by depth.
func (m *Model) checkSums(depth, vectors int, sums func(depth int) float64) error {
	fit := 0
	for fit < min(depth, maxFreeDepth) && sums(fit+1)*m.layerUpdates(Characteristic) <= maxUpdates {
		fit++
	}
	if fit < depth {
		return fmt.Errorf("depth %d takes %.3g sums over routes on the characteristic engine, which is too many; depth %d would fit, "+
			"and the spectrum engine goes deeper if it holds the costs, as it may once they are rounded or binned", depth, sums(depth), fit)
	}
	return m.checkMemory(Characteristic, vectors)
}

func (m *Model) checkDepth(name Engine, depth int, fit float64) error {
	if float64(depth) <= fit {
		return nil
	}
	state := fmt.Sprintf("%.0f amplitudes", m.outcomes())
	if name == Spectrum {
		state = fmt.Sprintf("%d distinct costs", len(m.costs))
	}
	return fmt.Errorf("depth %d over %s would take many hours; depth %.0f would fit", depth, state, math.Floor(fit))
}

func (m *Model) checkMemory(name Engine, vectors int) error {
	bytes := m.bytes(name, vectors)
	switch {
	case memory.Fits(bytes):
		return nil
	case name == Spectrum:
		return fmt.Errorf("a state of %d distinct costs needs %s; %.0f costs would fit, and fewer customers or rounded distances have fewer",
			len(m.costs), memory.Shortage(bytes), memory.Available()/bytesPerLevel)
	}
	what, remedy := "a state", m.alternative(name)
	if vectors > 1 && m.bytes(name, 1) <= memory.Available() {
		what, remedy = "a gradient", "the state alone would fit, and is all that an optimizer such as COBYLA needs"
	}
	return fmt.Errorf("%s of %s on %d qubits needs, on the %s engine, %s; %s",
		what, words.Count(m.inst.Customers(), "customer"), m.qubits, name, memory.Shortage(bytes), remedy)
}

// alternative names what would serve where an engine does not.
func (m *Model) alternative(refused Engine) string {
	grover := "the spectrum engine would serve"
	switch n := m.inst.Customers(); {
	case n > characteristic.MaxCustomers:
		return "no engine holds so many customers, but their circuit can be built and counted"
	case refused == Characteristic:
		return "each customer fewer halves that"
	case n > surelySummed:
		grover = "the characteristic engine may serve"
	case n > surelyCounted:
		grover = "the characteristic engine would serve"
	}
	var serving string
	for _, name := range m.opts.engines() {
		if name == Spectrum || name == Characteristic {
			serving = grover
			continue
		}
		switch fits := name != refused && m.bytes(name, 1) <= memory.Available(); {
		case fits && serving == "":
			serving = fmt.Sprintf("the %s engine would serve", name)
		case fits && name == Sparse && m.runsGates(refused):
			serving += ", and the sparse engine would run the gates"
		}
	}
	switch {
	case serving != "":
		return serving
	case m.qubo != nil:
		return "no engine holds this QUBO, but " + grover + " the permutation encoding"
	}
	return fmt.Sprintf("no engine holds this with the %s mixer, but %s the grover mixer", m.opts.Mixer, grover)
}
