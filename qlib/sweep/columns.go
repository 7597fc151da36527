package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"qonvoy/internal/table"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// A column is one of the CSV file's. Later releases may add some, at the end.
type column struct {
	name  string
	kind  columnKind
	value func(*Row) any // a string, a bool, an int or a float64; nil leaves the cell empty
	// bound gives the most by which binning can put the value off. It is nil if binning leaves the column exact.
	bound func(*Row) float64
}

type columnKind int

const (
	isNumber columnKind = 1 << iota
	isResult            // only a finished run has it
	isAxis              // a spec has a list of it
	isOption            // a spec has one value of it, so only rows that are joined from several sweeps differ in it

	measured = isNumber | isResult
)

const valueColumn = "value"

var columns = []column{
	{"instance", isAxis, func(r *Row) any { return r.Instance }, nil},
	{"customers", isNumber, func(r *Row) any { return r.Customers }, nil},
	{"depth", isAxis | isNumber, func(r *Row) any { return r.Depth }, nil},
	{"mixer", isAxis, func(r *Row) any { return string(r.Mixer) }, nil},
	{"optimizer", isAxis, func(r *Row) any { return r.Optimizer }, nil},
	{"objective", isAxis, func(r *Row) any { return string(r.Objective) }, nil},
	{"schedule", isAxis, func(r *Row) any { return string(r.Schedule) }, nil},
	{"seed", isAxis | isNumber, func(r *Row) any { return r.Seed }, nil},
	{"state", 0, func(r *Row) any { return string(r.State) }, nil},

	{"energy", measured, func(r *Row) any { return r.Energy }, func(r *Row) float64 { return r.Binning.EnergyError }},
	{"optimum", measured, func(r *Row) any { return r.Optimum }, nil},
	{"gap", measured, func(r *Row) any { return r.Gap }, func(r *Row) float64 { return r.Binning.GapError }},
	{"optimality_ratio", measured, func(r *Row) any { return r.OptimalityRatio }, func(r *Row) float64 { return r.Binning.RatioError }},
	{"feasibility_ratio", measured, func(r *Row) any { return r.FeasibilityRatio }, nil},
	{valueColumn, measured, func(r *Row) any { return r.Value }, valueBound},
	{"value_estimated", isResult, func(r *Row) any { return r.Options.ObjectiveShots > 0 }, nil},
	{"approximate", isResult, func(r *Row) any { return r.Binning.Width != 0 }, nil},
	{"energy_error", measured, func(r *Row) any { return ifBinned(r, r.Binning.EnergyError) }, nil},
	{"gap_error", measured, func(r *Row) any { return ifBinned(r, r.Binning.GapError) }, nil},
	{"optimality_ratio_error", measured, func(r *Row) any { return ifBinned(r, r.Binning.RatioError) }, nil},
	{"uniform_gap", measured, func(r *Row) any { return r.Before.Gap }, func(r *Row) float64 { return r.Before.Binning.GapError }},
	{"uniform_optimality_ratio", measured, func(r *Row) any { return r.Before.OptimalityRatio }, nil},
	{"gain", measured, func(r *Row) any { return known(r.baselines().Gain) }, func(r *Row) float64 { return r.Binning.RatioError / r.Before.OptimalityRatio }},
	{"gain_bound", measured, func(r *Row) any { return known(r.baselines().GainBound) }, nil},
	{"shots_99", measured, func(r *Row) any { return r.baselines().Shots99 }, func(*Row) float64 { return math.Inf(1) }},
	{"uniform_shots_99", measured, func(r *Row) any { return r.baselines().UniformShots99 }, nil},
	{"best_cost", measured, func(r *Row) any { return r.Best.Cost }, nil},
	{"best_routes", isResult, func(r *Row) any { return routesText(r) }, nil},
	{"gammas", isResult, func(r *Row) any { return listText(r.Angles.Gamma) }, nil},
	{"betas", isResult, func(r *Row) any { return listText(r.Angles.Beta) }, nil},
	{"qubits", measured, func(r *Row) any { return r.Qubits }, nil},
	{"engine", isResult, func(r *Row) any { return string(r.Engine) }, nil},
	{"pruned_norm", measured, func(r *Row) any { return ifSet(r.Pruned) }, nil},
	{"optimizer_status", isResult, func(r *Row) any { return string(r.Status) }, nil},
	{"evaluations", measured, func(r *Row) any { return ifSet(r.Evaluations) }, nil},

	{"encoding", 0, func(r *Row) any { return string(r.Options.Encoding) }, nil},
	{"shots", isOption | isNumber, func(r *Row) any { return r.Options.Shots }, nil},
	{"alpha", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.Alpha) }, nil},
	{"objective_shots", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.ObjectiveShots) }, nil},
	{"terms", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.Terms) }, nil},
	{"max_evaluations", isOption | isNumber, func(r *Row) any { return ifSet(r.MaxEvaluations) }, nil},
	{"bin_width", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.BinWidth) }, nil},
	{"start_gammas", isOption, func(r *Row) any { return startText(r.Options.Start.Gamma) }, nil},
	{"start_betas", isOption, func(r *Row) any { return startText(r.Options.Start.Beta) }, nil},
	{"gamma_unit", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.GammaUnit) }, nil},
	{"vehicles", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.QUBO.Vehicles) }, nil},
	{"steps", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.QUBO.Steps) }, nil},
	{"visit_penalty", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.QUBO.VisitPenalty) }, nil},
	{"step_penalty", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.QUBO.StepPenalty) }, nil},
	{"load_penalty", isOption | isNumber, func(r *Row) any { return ifSet(r.Options.QUBO.LoadPenalty) }, nil},

	{"warnings", isResult, func(r *Row) any { return strings.Join(r.Warnings(), "; ") }, nil},
	{"error", 0, func(r *Row) any { return r.Error }, nil},
	{"instance_hash", isOption, func(r *Row) any { return r.InstanceHash }, nil},
	{"key", 0, func(r *Row) any { return r.Key }, nil},
	{"version", isResult, func(r *Row) any { return r.Version }, nil},
}

func valueBound(r *Row) float64 {
	switch {
	case r.Options.ObjectiveShots > 0:
	case r.Objective == qaoa.Energy:
		return r.Binning.EnergyError
	case r.Objective == qaoa.Optimality:
		return r.Binning.RatioError
	}
	return math.Inf(1)
}

func (r *Row) baselines() qaoa.Baselines {
	return (&qaoa.Result{Metrics: r.Metrics, Before: r.Before, Angles: r.Angles, Options: r.Options}).Baselines()
}

func known(x float64) any {
	if math.IsNaN(x) {
		return nil
	}
	return x
}

func ifBinned(r *Row, bound float64) any {
	if r.Binning.Width == 0 {
		return nil
	}
	return bound
}

func ifSet[T int | float64](x T) any {
	if x == 0 {
		return nil
	}
	return x
}

// listText writes a JSON list.
func listText(list []float64) string {
	texts := make([]string, len(list))
	for i, x := range list {
		texts[i] = strconv.FormatFloat(x, 'g', -1, 64)
	}
	return "[" + strings.Join(texts, ",") + "]"
}

func startText(list []float64) any {
	if len(list) == 0 {
		return nil
	}
	return listText(list)
}

func routesText(r *Row) string {
	return strings.ReplaceAll(fmt.Sprint([][]int(r.Best.Routes)), " ", ",")
}

func (c column) is(kind columnKind) bool { return c.kind&kind != 0 }

func (c column) cell(r *Row) any {
	if c.is(isResult) && r.State != Done {
		return nil
	}
	return c.value(r)
}

func (c column) number(r *Row) float64 { return asNumber(c.cell(r)) }

func asNumber(cell any) float64 {
	switch x := cell.(type) {
	case int:
		return float64(x)
	case float64:
		return x
	}
	return math.NaN()
}

func (c column) approximate(r *Row) bool { return c.bound != nil && r.Binning.Width != 0 }

func (c column) estimated(r *Row) bool { return c.name == valueColumn && r.Options.ObjectiveShots > 0 }

// labelled puts before a name what a reader must know of its values.
func labelled(name string, approximate, estimated bool) string {
	if approximate {
		name = "approximate " + name
	}
	if estimated {
		name = "estimated " + name
	}
	return name
}

func findColumn(name string) (column, error) {
	if i := slices.IndexFunc(columns, func(c column) bool { return c.name == name }); i >= 0 {
		return columns[i], nil
	}
	return column{}, fmt.Errorf("unknown column %q (available: %s)", words.Line(name, 80), strings.Join(columnNames(columns), ", "))
}

func numberColumn(name string) (column, error) {
	c, err := findColumn(name)
	if err == nil && !c.is(isNumber) {
		err = fmt.Errorf("the column %q does not hold numbers", name)
	}
	return c, err
}

func columnNames(list []column) (names []string) {
	for _, c := range list {
		names = append(names, c.name)
	}
	return names
}

func (t *Table) layOut(list []column) *table.Table {
	cells := make([][]any, len(t.rows()))
	for i := range cells {
		cells[i] = make([]any, len(list))
		for k, c := range list {
			cells[i][k] = c.cell(&t.Rows[i])
		}
	}
	return table.New(columnNames(list), cells)
}

func (t *Table) has(test func(*Row) bool) bool {
	for i := range t.rows() {
		if test(&t.Rows[i]) {
			return true
		}
	}
	return false
}

// heading is the column's name with its labels, for the forms that have no columns for those.
func (t *Table) heading(c column) string {
	return labelled(c.name, t.has(c.approximate), t.has(c.estimated))
}
