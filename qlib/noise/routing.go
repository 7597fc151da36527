package noise

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/qaoa"
	"qonvoy/qlib/sim"
)

// Ansatz is a routing circuit at fixed angles: the arguments of [qaoa.Circuit].
type Ansatz struct {
	Instance *cvrp.Instance
	Options  qaoa.Options // for the encoding and the mixer
	Angles   qaoa.Angles
	// Circuit, if set, runs in place of the built-in one, and Angles is not used.
	// Its first qubits must be the registers x and y, or those of the QUBO.
	Circuit *circuit.Circuit
}

// AnsatzOf returns the circuit that a search ended on, with as many layers as the result's angles. It has the true
// distances, even if the search binned them.
func AnsatzOf(res *qaoa.Result) Ansatz {
	if res == nil {
		return Ansatz{}
	}
	return Ansatz{Instance: res.Instance, Options: res.Options, Angles: res.Angles}
}

func (a Ansatz) name() string {
	switch {
	case a.Circuit != nil:
		return cmp.Or(a.Circuit.Name(), "own circuit")
	case a.Options.Encoding == qaoa.QUBO:
		return fmt.Sprintf("QUBO, depth %d", len(a.Angles.Gamma))
	}
	return fmt.Sprintf("%s, depth %d", a.Options.Describe(), len(a.Angles.Gamma))
}

// Metrics measures a routing circuit under noise. Only the encoding's qubits are read, and no ancilla.
type Metrics struct {
	// Feasibility is the probability that a shot decodes to routes: that x is read
	// as a permutation matrix, or that a QUBO's string meets its constraints.
	Feasibility Estimate
	// Optimality is the probability that a shot is optimal. An infeasible one counts as a miss.
	Optimality Estimate
	// KeptOptimality is that probability once the infeasible shots are discarded: Optimality
	// over Feasibility. If no shot would be kept it is NaN, with the interval from 0 to 1.
	KeptOptimality Estimate
	// Guess is the optimality of a feasible string drawn at random, which takes no quantum computer.
	// It is 0 only for a QUBO with too few vehicles or steps to express the optimum.
	Guess   float64
	Setting Setting
}

const missesOptimum = "\nwarning: no feasible string of this QUBO is optimal; it needs more vehicles or steps"

func (m Metrics) warning() string {
	if m.Guess == 0 && m.Setting.Gates > 0 {
		return missesOptimum
	}
	return ""
}

// String writes the metrics and the setting as a table.
func (m Metrics) String() string {
	if m == (Metrics{}) {
		return "empty metrics"
	}
	return words.Table(append([]words.Row{
		{Label: "feasibility", Value: m.Feasibility.String()},
		{Label: "optimality", Value: m.Optimality.String()},
		{Label: "  of feasible shots", Value: m.KeptOptimality.String()},
		{Label: "  of a feasible guess", Value: fmt.Sprintf("%.4g", m.Guess)},
	}, m.Setting.rows()...)) + m.warning()
}

// Evaluate estimates the feasibility and the optimality of an ansatz of up to 7 customers under noise.
func Evaluate(ctx context.Context, a Ansatz, model Model, opts Options) (Metrics, error) {
	points, err := evaluateAll(ctx, a, []Model{model}, opts)
	if err != nil {
		return Metrics{}, err
	}
	return points[0], nil
}

// evaluateAll returns the models that it finished, even with an error.
func evaluateAll(ctx context.Context, a Ansatz, models []Model, opts Options) ([]Metrics, error) {
	p, t, err := a.prepare(ctx, opts)
	if err != nil {
		return nil, err
	}
	runs, steps := make([]*noisy, len(models)), 0
	for i, model := range models {
		if runs[i], err = p.under(model); err != nil {
			return nil, err
		}
		steps += runs[i].steps()
	}
	task := progress.Start(ctx, taskLabel, steps)
	defer task.Finish()
	feasible, optimal := column(feasibility, 0, 1), column(optimality, 0, float64(min(1, len(t.optimal.strings))))
	var points []Metrics
	for i, n := range runs {
		r, err := n.read(ctx, ratios, task, t.reader(models[i].Readout))
		if err != nil {
			return points, err
		}
		m := Metrics{
			Feasibility: r.estimate(feasible), Optimality: r.estimate(optimal),
			KeptOptimality: r.share(optimal, feasible, func() bool { return ctx.Err() != nil }),
			Guess:          t.optimal.share() / t.feasible.share(), Setting: r.setting,
		}
		if err := work.Err(ctx); err != nil {
			return points, err
		}
		points = append(points, m)
	}
	return points, nil
}

func (a Ansatz) prepare(ctx context.Context, opts Options) (*program, *targets, error) {
	if a.Instance == nil {
		return nil, nil, errors.New("the ansatz has no routing instance: set it, or use noise.AnsatzOf on a routing result; a qaoa.Problem has no circuit")
	}
	err := cmp.Or(work.Err(ctx), a.Instance.Validate())
	if err != nil {
		return nil, nil, err
	}
	var t *targets
	switch a.Options.Encoding {
	case qaoa.QUBO:
		t, err = quboTargets(ctx, a.Instance, a.Options.QUBO)
		opts.Engine = cmp.Or(opts.Engine, sim.Dense)
	case qaoa.Permutation, "":
		t, err = permutationTargets(ctx, a.Instance)
		opts.Engine = cmp.Or(opts.Engine, sim.Sparse)
	default:
		err = fmt.Errorf("unknown encoding %q (available: %s, %s)", a.Options.Encoding, qaoa.Permutation, qaoa.QUBO)
	}
	c := a.Circuit
	if c == nil && err == nil {
		shape := qaoa.Options{Encoding: a.Options.Encoding, Mixer: a.Options.Mixer, QUBO: a.Options.QUBO}
		c, err = qaoa.Circuit(ctx, a.Instance, shape, a.Angles)
	}
	if err != nil {
		return nil, nil, err
	}
	p, err := newProgram(ctx, c, opts)
	if err == nil && p.qubits < t.optimal.width {
		err = fmt.Errorf("the circuit has %s, and the instance's encoding takes %d", words.Count(p.qubits, "qubit"), t.optimal.width)
	}
	return p, t, err
}
