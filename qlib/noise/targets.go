package noise

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/sim"
)

// A target's strings are 64-bit numbers, which x and y fit up to this many customers.
const (
	maxCustomers = 7
	maxBits      = 64
)

// target is a set of strings on a circuit's first qubits. The other qubits may hold anything.
type target struct {
	width   int
	strings []uint64 // distinct, in rising order
}

func (t *target) mask() uint64 { return ^uint64(0) >> (maxBits - t.width) }

func (t *target) add(qubits []bool) {
	var s uint64
	for q, set := range qubits[:t.width] {
		if set {
			s |= 1 << q
		}
	}
	t.strings = append(t.strings, s)
}

// share is the probability that random bits hit the target.
func (t *target) share() float64 { return math.Ldexp(float64(len(t.strings)), -t.width) }

// chance returns the probability, for any true string, that what is read lies in the target. It serves one goroutine.
func (t *target) chance(readout float64) func(s uint64) float64 {
	mask := t.mask()
	if readout == 0 {
		return func(s uint64) float64 {
			if _, found := slices.BinarySearch(t.strings, s&mask); found {
				return 1
			}
			return 0
		}
	}
	var byFlips [maxBits + 1]float64
	for flips := range t.width + 1 {
		byFlips[flips] = math.Pow(readout, float64(flips)) * math.Pow(1-readout, float64(t.width-flips))
	}
	sum := func(s uint64) (p float64) {
		for _, wanted := range t.strings {
			p += byFlips[bits.OnesCount64(s&mask^wanted)]
		}
		return p
	}
	// A state holds each x with many values of y and the ancillas, so long sums are worth keeping.
	const fewStrings, mostKept = 64, 1 << 16
	if len(t.strings) <= fewStrings {
		return sum
	}
	kept := map[uint64]float64{}
	return func(s uint64) float64 {
		p, found := kept[s&mask]
		if !found {
			if p = sum(s); len(kept) < mostKept {
				kept[s&mask] = p
			}
		}
		return p
	}
}

// targets says which shots are feasible and which optimal, by the rules of package qaoa.
type targets struct{ feasible, optimal target }

// The quantities that targets read.
const (
	feasibility = iota
	optimality
	ratios
)

func (t *targets) reader(readout float64) reader {
	return func(ctx context.Context, state *sim.State, into []float64) error {
		feasible, optimal := t.feasible.chance(readout), t.optimal.chance(readout)
		var sums [ratios]float64
		err := state.Walk(ctx, func(a sim.Amplitude) error {
			p := real(a.Value)*real(a.Value) + imag(a.Value)*imag(a.Value)
			sums[feasibility] += p * feasible(a.Bits.Index())
			sums[optimality] += p * optimal(a.Bits.Index())
			return nil
		})
		copy(into, sums[:])
		return err
	}
}

func (t *targets) sorted() *targets {
	for _, set := range []*target{&t.feasible, &t.optimal} {
		slices.Sort(set.strings)
		set.strings = slices.Compact(set.strings)
	}
	return t
}

// permutationTargets takes any permutation matrix in x as feasible, whatever y and the ancillas hold.
func permutationTargets(ctx context.Context, inst *cvrp.Instance) (*targets, error) {
	n := inst.Customers()
	if n > maxCustomers {
		return nil, fmt.Errorf("noise is simulated gate by gate, for up to %d customers; this instance has %d", maxCustomers, n)
	}
	best, err := cvrp.SolveExact(ctx, inst)
	if err != nil {
		return nil, err
	}
	t := &targets{target{width: n * n}, target{width: n*n + n - 1}}
	for _, order := range combin.Permutations(n, n) {
		e := encode.Encoding{Order: order, Returns: make([]bool, n-1)}
		for i := range order {
			order[i]++
		}
		for asked := range 1 << (n - 1) {
			for i := range e.Returns {
				e.Returns[i] = asked>>i&1 == 1
			}
			qubits, errBits := e.Bits()
			decoded, errRoutes := encode.Decode(inst, e)
			if err := errors.Join(errBits, errRoutes, work.Err(ctx)); err != nil {
				return nil, err
			}
			if t.feasible.add(qubits); encode.SameCost(decoded.Cost, best.Cost) {
				t.optimal.add(qubits)
			}
		}
	}
	return t.sorted(), nil
}

// quboTargets ignores the slack of a feasible string, but an optimal one must pay no penalty.
func quboTargets(ctx context.Context, inst *cvrp.Instance, opts encode.QUBOOptions) (*targets, error) {
	qubo, err := encode.NewQUBO(inst, opts)
	if err != nil {
		return nil, err
	}
	if qubo.Qubits() > maxBits {
		return nil, fmt.Errorf("the QUBO has %d qubits, too many to simulate gate by gate", qubo.Qubits())
	}
	clean, err := qubo.FeasibleStrings(ctx)
	if err != nil {
		return nil, err
	}
	if len(clean) == 0 {
		return nil, errors.New("no string of this QUBO is feasible; it needs more vehicles or steps")
	}
	best, err := cvrp.SolveExact(ctx, inst)
	if err != nil {
		return nil, err
	}
	shape := qubo.Options()
	t := &targets{target{width: shape.Vehicles * shape.Steps * len(inst.Demands)}, target{width: qubo.Qubits()}}
	for _, qubits := range clean {
		decoded, err := qubo.Decode(qubits)
		if err != nil {
			return nil, err
		}
		if t.feasible.add(qubits); encode.SameCost(decoded.Cost, best.Cost) {
			t.optimal.add(qubits)
		}
	}
	return t.sorted(), nil
}
