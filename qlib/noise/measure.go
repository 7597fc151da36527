package noise

import (
	"context"
	"fmt"
	"math"
	"slices"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/pauli"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/sim"
)

// maxMeasured bounds a marginal, which lists every outcome.
const maxMeasured = 16

// Distribution is the probability of each outcome of a noisy measurement.
type Distribution struct {
	Qubits []int // the first is bit 0 of an outcome
	// Probabilities and Perfect are indexed by outcome. Perfect is without noise.
	Probabilities []Estimate
	Perfect       []float64
	Setting       Setting
}

// String lists the first 32 outcomes, bit 0 last, and the setting.
func (d Distribution) String() string {
	const shown = 32
	var rows []words.Row
	for outcome, p := range d.Probabilities[:min(shown, len(d.Probabilities))] {
		rows = append(rows, words.Row{Label: fmt.Sprintf("%0*b", len(d.Qubits), outcome), Value: p.String()})
	}
	if hidden := len(d.Probabilities) - shown; hidden > 0 {
		rows = append(rows, words.Row{Label: "…", Value: fmt.Sprintf("and %d more", hidden)})
	}
	return words.Table(append(rows, d.Setting.rows()...))
}

// Mean is the expectation of an observable under noise.
type Mean struct {
	Estimate
	Setting Setting
}

// String writes the estimate and the setting as a table.
func (m Mean) String() string {
	return words.Table(append([]words.Row{{Label: "expectation", Value: m.Estimate.String()}}, m.Setting.rows()...))
}

func newNoisy(ctx context.Context, c *circuit.Circuit, model Model, opts Options) (*noisy, error) {
	p, err := newProgram(ctx, c, opts)
	if err != nil {
		return nil, err
	}
	return p.under(model)
}

func readCircuit(ctx context.Context, c *circuit.Circuit, model Model, opts Options, quantities int, read reader) (*readings, error) {
	n, err := newNoisy(ctx, c, model, opts)
	if err != nil {
		return nil, err
	}
	task := progress.Start(ctx, taskLabel, n.steps())
	defer task.Finish()
	return n.read(ctx, quantities, task, read)
}

// Marginal estimates the probability of each outcome of measuring 1 to 16 qubits at the end of the circuit.
func Marginal(ctx context.Context, c *circuit.Circuit, qubits []int, model Model, opts Options) (Distribution, error) {
	if len(qubits) < 1 || len(qubits) > maxMeasured {
		return Distribution{}, fmt.Errorf("a marginal is of 1 to %d qubits, not %d; noise.Sample measures any number", maxMeasured, len(qubits))
	}
	d := Distribution{Qubits: slices.Clone(qubits)}
	r, err := readCircuit(ctx, c, model, opts, 1<<len(qubits), func(ctx context.Context, state *sim.State, into []float64) error {
		outcomes, err := state.Marginal(ctx, qubits)
		for _, o := range outcomes {
			into[o.Bits.Index()] = o.Probability
		}
		if d.Perfect == nil { // the perfect run is read first, and alone
			d.Perfect = slices.Clone(into)
		}
		misread(into, model.Readout)
		return err
	})
	if err != nil {
		return Distribution{}, err
	}
	d.Setting, d.Probabilities = r.setting, make([]Estimate, len(r.perfect))
	if err := work.For(ctx, len(r.perfect), func(k int) { d.Probabilities[k] = r.estimate(column(k, 0, 1)) }); err != nil {
		return Distribution{}, err
	}
	return d, nil
}

// misread flips each bit of an outcome with some probability.
func misread(probabilities []float64, rate float64) {
	for bit := 1; bit < len(probabilities); bit *= 2 {
		for k, zero := range probabilities {
			if k&bit == 0 {
				one := probabilities[k|bit]
				probabilities[k], probabilities[k|bit] = (1-rate)*zero+rate*one, rate*zero+(1-rate)*one
			}
		}
	}
}

// Expectation estimates an observable at the end of the circuit. Each term is
// measured in its own basis: the change of basis is perfect, and the readout is not.
func Expectation(ctx context.Context, c *circuit.Circuit, observable pauli.Sum, model Model, opts Options) (Mean, error) {
	seen := slices.Clone(observable)
	var constant, reach float64
	for i, term := range seen {
		qubits := len(term.X) + len(term.Y) + len(term.Z)
		if seen[i].Weight *= math.Pow(1-2*model.Readout, float64(qubits)); qubits == 0 {
			constant += term.Weight
		} else {
			reach += math.Abs(seen[i].Weight)
		}
	}
	r, err := readCircuit(ctx, c, model, opts, 1, func(ctx context.Context, state *sim.State, into []float64) (err error) {
		into[0], err = state.Expectation(ctx, seen)
		return err
	})
	if err != nil {
		return Mean{}, err
	}
	return Mean{r.estimate(column(0, constant-reach, constant+reach)), r.setting}, nil
}
