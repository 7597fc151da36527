package viz

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/sim"
)

// maxAmplitudes bounds the states that are read with no context to stop it.
const maxAmplitudes = 1 << 18

// ProbabilityOptions label a plot of probabilities.
type ProbabilityOptions struct {
	Title string
	// Optimal tells the bitstrings to mark as optimal.
	Optimal func(sim.Bits) bool
}

// An outcome is a bitstring as it is plotted.
type outcome struct {
	bits                sim.Bits
	text                string
	probability         float64
	phase               float64 // NaN if there is none
	cost                float64
	optimal, infeasible bool
}

// A tally is outcomes in the order in which they are plotted.
type tally struct {
	outcomes []outcome
	shots    int // 0 for exact probabilities
	marked   bool
	decoded  bool
	notes    []string
}

// Probabilities plots the probability of each bitstring, and lists the likeliest. The outcomes are a *sim.State
// or a []sim.Amplitude, whose phases are shown too; a []sim.Outcome; or shots, as a []sim.Bits or a map[sim.Bits]int.
func Probabilities(outcomes any, opts ...ProbabilityOptions) (*Figure, error) {
	o, err := atMostOne(opts)
	if err != nil {
		return nil, err
	}
	t, err := tallyOf(context.Background(), outcomes)
	if err != nil {
		return nil, err
	}
	if t.marked = o.Optimal != nil; t.marked {
		for i := range t.outcomes {
			t.outcomes[i].optimal = o.Optimal(t.outcomes[i].bits)
		}
	}
	return t.figure(cmp.Or(o.Title, "Probabilities by bitstring")), nil
}

// Solutions is like [Probabilities] for bitstrings that start with the registers x and y of an instance.
// It orders them by the cost of their routes, and marks the optimal ones, for which it solves the instance exactly.
func Solutions(ctx context.Context, inst *cvrp.Instance, outcomes any) (*Figure, error) {
	if err := cmp.Or(work.Err(ctx), inst.Validate()); err != nil {
		return nil, err
	}
	t, err := tallyOf(ctx, outcomes)
	if err != nil {
		return nil, err
	}
	n := inst.Customers()
	width := n*n + n - 1
	if got := t.outcomes[0].bits.Len(); got < width {
		return nil, fmt.Errorf("the bitstrings have %s, but x and y take %d for %s", words.Count(got, "bit"), width, words.Count(n, "customer"))
	}
	best, err := cvrp.SolveExact(ctx, inst)
	if err != nil {
		return nil, err
	}
	for i := range t.outcomes {
		o := &t.outcomes[i]
		e, err := encode.FromBits(o.bits.Bools()[:width])
		if o.infeasible, o.cost = err != nil, math.Inf(1); o.infeasible {
			continue
		}
		solution, err := encode.Decode(inst, e)
		if err = cmp.Or(err, work.Err(ctx)); err != nil {
			return nil, err
		}
		o.cost, o.optimal = solution.Cost, encode.SameCost(solution.Cost, best.Cost)
	}
	slices.SortStableFunc(t.outcomes, func(a, b outcome) int { return cmp.Compare(a.cost, b.cost) })
	t.marked, t.decoded = true, true
	t.notes = append(t.notes, "The optimum is "+words.Number(best.Cost))
	return t.figure("Probabilities by encoding"), nil
}

func tallyOf(ctx context.Context, v any) (t tally, err error) {
	add := func(bits sim.Bits, probability, phase float64) {
		t.outcomes = append(t.outcomes, outcome{bits: bits, text: bits.String(), probability: probability, phase: phase})
	}
	switch v := v.(type) {
	case *sim.State:
		return tallyOfState(ctx, v)
	case []sim.Amplitude:
		for _, a := range v {
			add(a.Bits, real(a.Value)*real(a.Value)+imag(a.Value)*imag(a.Value), cmplx.Phase(a.Value))
		}
	case []sim.Outcome:
		for _, o := range v {
			add(o.Bits, o.Probability, math.NaN())
		}
	case []sim.Bits:
		counts := map[sim.Bits]int{}
		for _, bits := range v {
			counts[bits]++
		}
		return tallyOf(ctx, counts)
	case map[sim.Bits]int:
		for count := range maps.Values(v) {
			t.shots += count
		}
		for bits, count := range v {
			add(bits, float64(count)/math.Abs(float64(t.shots)), math.NaN())
		}
	default:
		return t, fmt.Errorf("a %T has no bitstrings: give a state, or its outcomes, amplitudes or shots", v)
	}
	slices.SortStableFunc(t.outcomes, func(a, b outcome) int { return strings.Compare(a.text, b.text) })
	return t, t.check()
}

func (t tally) check() error {
	if len(t.outcomes) == 0 {
		return errors.New("there are no outcomes to draw")
	}
	for _, o := range t.outcomes {
		if !(o.probability >= 0 && o.probability <= 1.001) {
			return fmt.Errorf("the outcome %.70s has the probability %g", o.text, o.probability)
		}
		if width := t.outcomes[0].bits.Len(); o.bits.Len() != width {
			return fmt.Errorf("the outcomes differ in length: %d bits and %d", width, o.bits.Len())
		}
	}
	return nil
}

func tallyOfState(ctx context.Context, state *sim.State) (t tally, err error) {
	count, err := state.NonZero(ctx)
	if err != nil {
		return t, err
	}
	if count > maxAmplitudes || count*state.NumQubits() > 256*maxAmplitudes {
		return t, fmt.Errorf("the state has %d amplitudes, which are too many to draw: draw a Marginal or a Sample of it", count)
	}
	amplitudes, err := state.Amplitudes(ctx)
	if err != nil {
		return t, err
	}
	t, err = tallyOf(ctx, amplitudes)
	if lost := state.Pruned().Probability; lost > 1e-16 { // less is below the rounding of their sum
		t.notes = append(t.notes, fmt.Sprintf("A probability of %.2g was pruned", lost))
	}
	if state.Precision() == sim.Single {
		t.notes = append(t.notes, "In single precision")
	}
	return t, err
}
