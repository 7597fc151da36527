package qaoa

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"qonvoy/qlib/internal/work"
)

// Problem is a minimization problem of your own, whose solutions are numbered from 0. The state starts as their
// equal superposition. Give either Costs, or Size and Cost. To maximize a value, negate it.
//
// A cost of +Inf leaves a solution out of the superposition, as if a circuit could prepare just the feasible ones.
// Costs that differ only by rounding, by a relative 1e-14, count as equal.
type Problem struct {
	Name string

	Costs []float64 // of each solution
	// Counts, if set, makes each entry of Costs stand for so many solutions. They are whole numbers.
	Counts []float64

	Size int // the number of solutions
	// Cost is called once for each solution, in order, on the caller's goroutine.
	Cost func(solution int) float64
}

// SolveProblem is [Solve] for a problem of your own. The result's Best.Index is the number of the best shot's solution.
func SolveProblem(ctx context.Context, p Problem, opts Options) (*Result, error) {
	if err := opts.checkSolvable(); err != nil {
		return nil, err
	}
	m, err := NewProblemModel(ctx, p, opts)
	if err != nil {
		return nil, err
	}
	return m.Solve(ctx)
}

// NewProblemModel is [NewModel] for a problem of your own, with the Grover mixer on the spectrum
// engine. Its Metrics.Qubits are those that number the solutions, without any ancillas.
func NewProblemModel(ctx context.Context, p Problem, opts Options) (*Model, error) {
	opts, err := opts.resolveForProblem()
	if err = cmp.Or(err, work.Err(ctx)); err != nil {
		return nil, err
	}
	table, err := newCostTable(ctx, p)
	if err != nil {
		return nil, err
	}
	m := &Model{opts: opts, problem: table, qubits: table.qubits()}
	if err := m.setUpLevels(ctx, table.costs, table.levelCounts()); err != nil {
		return nil, err
	}
	if m.basis = (tableBasis{levelBasis{m}}); m.deviation < leastDeviation {
		m.deviation = 0
	}
	return m, nil
}

// problemWith is [Model.With] for a problem's model, whose tables serve any options.
func (m *Model) problemWith(opts Options) (*Model, error) {
	opts, err := opts.resolveForProblem()
	if err != nil {
		return nil, err
	}
	other := *m
	other.opts, other.basis = opts, tableBasis{levelBasis{&other}}
	return &other, nil
}

func (o Options) resolveForProblem() (Options, error) {
	o, err := o.resolve()
	switch {
	case err != nil:
		return o, err
	case o.Mixer != Grover:
		return o, fmt.Errorf("a problem of your own has only the grover mixer, not the %s", o.Describe())
	case o.Engine != Spectrum:
		return o, fmt.Errorf("a problem of your own has only the spectrum engine, not the %s engine", o.Engine)
	case o.BinWidth != 0:
		return o, errors.New("BinWidth rounds an instance's distances; for a problem of your own, round the costs")
	}
	return o, nil
}

// tableBasis has one outcome for each distinct cost of a problem.
type tableBasis struct{ levelBasis }

func (b tableBasis) shot(outcome, index int) (Shot, error) {
	m := b.model
	solution := m.problem.draw(outcome, stream(shotEncodings, m.opts.Seed, index))
	return Shot{Index: solution, Cost: m.costs[outcome], Energy: m.costs[outcome]}, nil
}
