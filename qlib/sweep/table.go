package sweep

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

// State tells whether a row has a result.
type State string

const (
	// Done marks a finished run.
	Done State = "done"
	// Failed marks a run that was refused, panicked, or lost its Slurm task.
	Failed State = "failed"
	// Pending marks a run that a stopped sweep did not finish, or that a detached one has left in Slurm's queue.
	Pending State = "pending"
)

// Row is one run of a sweep. Unless its State is Done, its metrics are NaN.
type Row struct {
	Instance  string // its name, with the start of its hash if another instance has the same
	Customers int
	Depth     int
	Mixer     qaoa.Mixer
	Optimizer string
	Objective qaoa.Objective
	Schedule  qaoa.Schedule
	Seed      int

	State State
	Error string // why it failed

	// These are as in a [qaoa.Result].
	qaoa.Metrics
	Before             qaoa.Metrics
	Value              float64 // an ESTIMATE if Options.ObjectiveShots is set
	Angles, Parameters qaoa.Angles
	Best               cvrp.Solution // of the shots; its cost is +Inf if none was feasible
	Status             optim.Status
	Evaluations        int // of an optimizer's single run

	Options        qaoa.Options // with which [qaoa.Solve] gives the whole result
	MaxEvaluations int          // that the Optimizer was given, or 0 for its default
	InstanceHash   string
	Key            string // names the run's file in the sweep's folder
	Version        string // of the program that computed it
}

// String sums the run up in one line.
func (r Row) String() string {
	text := r.describe() + ": "
	if r.State != Done {
		return text + cmp.Or(r.Error, string(r.State))
	}
	return text + r.describeMetrics()
}

// Table is the rows of a sweep, in the order of its lists: by instance, depth, mixer, optimizer, objective, schedule and seed.
type Table struct {
	Rows []Row
	// Reused counts the rows that were stored before the call.
	Reused int
	// Notes tell of damaged files, and of Slurm tasks that were lost before the call. They are shown with the table.
	Notes []string
}

func (g *grid) table() *Table {
	t := &Table{Rows: make([]Row, len(g.rows)), Notes: g.notes}
	nan := math.NaN()
	unknown := qaoa.Metrics{Energy: nan, Optimum: nan, Gap: nan, OptimalityRatio: nan, FeasibilityRatio: nan}
	for i, j := range g.rows {
		in := j.inputs
		t.Rows[i] = Row{
			Instance: j.name, Customers: j.inst.Customers(), Depth: in.Depth, Mixer: in.Mixer, Optimizer: cmp.Or(in.Optimizer, searchName),
			Objective: in.Objective, Schedule: in.Schedule, Seed: in.Seed,
			State: Pending, Metrics: unknown, Before: unknown, Value: nan, Best: cvrp.Solution{Cost: nan},
			Options: in.options(), MaxEvaluations: in.MaxEvaluations, InstanceHash: in.Instance, Key: j.key,
		}
		switch row := &t.Rows[i]; {
		case j.outcome != nil:
			if j.outcome.fill(row); j.reused {
				t.Reused++
			}
		case j.failure != "":
			row.State, row.Error = Failed, j.failure
		}
	}
	return t
}

func (t *Table) rows() []Row {
	if t == nil {
		return nil
	}
	return t.Rows
}

// Count returns the number of rows in that state.
func (t *Table) Count(state State) (n int) {
	for i := range t.rows() {
		if t.Rows[i].State == state {
			n++
		}
	}
	return n
}

// Where returns a table of the rows that keep accepts.
func (t *Table) Where(keep func(Row) bool) *Table {
	return &Table{Rows: slices.DeleteFunc(slices.Clone(t.rows()), func(r Row) bool { return keep != nil && !keep(r) })}
}

// Column returns a column of numbers, named as in the CSV file. It has NaN where a run has no such value.
func (t *Table) Column(name string) ([]float64, error) {
	c, err := numberColumn(name)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(t.rows()))
	for i := range values {
		values[i] = c.number(&t.Rows[i])
	}
	return values, nil
}

// Save writes all columns to a CSV file, with every digit. It replaces the file whole, or not at all.
func (t *Table) Save(path string) error {
	if t == nil {
		return errors.New("the table is nil")
	}
	return t.layOut(columns).SaveCSV(path)
}
