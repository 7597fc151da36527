package qaoa

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/optim"
)

// Distribution gives the probability of measuring each distinct cost. For a QUBO
// these are the lengths of the feasible strings' routes, whatever their slack.
type Distribution struct {
	Costs  []float64 // in rising order
	Before []float64 // before any layer, when every encoding is as likely
	After  []float64 // after the last layer

	InfeasibleBefore, InfeasibleAfter float64 // what Before and After lack of 1
	MissesOptimum                     bool    // set if Costs is empty or starts above the optimum

	// Samples is 0 if the distribution is exact. Otherwise it is an ESTIMATE from so many random encodings, in which
	// only the optimum's probabilities are exact. Costs that were not drawn are missing, and close ones are merged.
	Samples int
	// Binning is set if the Costs are those of rounded distances. The first is then not the optimum.
	Binning Binning
}

// String sums the distribution up in one line.
func (d Distribution) String() string {
	switch {
	case len(d.Costs) == 0 && d.MissesOptimum:
		return "no string is feasible"
	case len(d.Costs) == 0 || len(d.Before) == 0 || len(d.After) == 0:
		return "empty distribution"
	case d.Binning.Width != 0:
		return fmt.Sprintf("%s from %s to %s\nwarning: %s, a probability by %s", words.Count(len(d.Costs), "binned cost"),
			words.Number(d.Costs[0]), words.Number(d.Costs[len(d.Costs)-1]), d.Binning.describeCosts(), words.Bound(d.Binning.ProbabilityError))
	case d.Samples > 0:
		return fmt.Sprintf("an estimate from %d random encodings; exact is only that the optimum %s has probability %s before and %s after",
			d.Samples, words.Number(d.Costs[0]), words.Number(d.Before[0]), words.Number(d.After[0]))
	case d.InfeasibleBefore > 0:
		least := "the optimum"
		if d.MissesOptimum {
			least = "which is not the optimum"
		}
		return fmt.Sprintf("%s of feasible strings, from %s, %s; together they have probability %s before and %s after",
			words.Count(len(d.Costs), "distinct cost"), words.Number(d.Costs[0]), least, words.Number(floats.Sum(d.Before)), words.Number(floats.Sum(d.After)))
	}
	return fmt.Sprintf("%s; the optimum %s has probability %s before and %s after", words.Count(len(d.Costs), "distinct cost"),
		words.Number(d.Costs[0]), words.Number(d.Before[0]), words.Number(d.After[0]))
}

// Shot is one measurement of a state, decoded.
type Shot struct {
	Routes cvrp.Routes // nil if the shot is infeasible
	// Cost is that of the routes, or +Inf. It equals Metrics.Optimum to the last bit just when they are optimal.
	Cost     float64
	Encoding encode.Encoding // empty for a QUBO

	Energy float64 // the cost with a QUBO's penalties, which a feasible string pays too if its slack is wrong
	Bits   []bool  // a QUBO's string
	Index  int     // the number of the solution, for a [Problem]
}

// Feasible reports whether the shot is a solution, as any is but some of a QUBO.
func (s Shot) Feasible() bool { return !math.IsInf(s.Cost, 1) }

// String writes the routes and their cost.
func (s Shot) String() string {
	if math.IsInf(s.Energy, 1) {
		return "no shot"
	}
	if !s.Feasible() {
		return "infeasible (energy " + words.Number(s.Energy) + ")"
	}
	if s.Routes == nil {
		return fmt.Sprintf("solution %d (cost %s)", s.Index, words.Number(s.Cost))
	}
	return cvrp.Solution{Routes: s.Routes, Cost: s.Cost}.String()
}

// Step is a point on the way to a result. [Model.Evaluate] gives its other metrics.
type Step struct {
	Angles      Angles
	Energy, Gap float64
	Value       float64 // of the objective, as in [Result]
	Binning     Binning // set if they are approximate
}

// Result is what [Solve] found. It shares no memory with Solve's arguments.
type Result struct {
	Metrics        // of the final state
	Angles  Angles // that prepare the final state

	// Value is that of Options.Objective in the final state. With Options.ObjectiveShots it is an ESTIMATE, from new shots.
	Value float64
	// Parameters are those from which Options.Schedule makes the Angles. They are empty if the angles are [Free].
	Parameters Angles
	// Stopped marks the best result so far of a Solve that was stopped. It may have fewer layers than Options.Depth.
	// What there was no time to measure is left out: the Distribution is then empty, Best costs +Inf, and the ratios and Value may be NaN.
	Stopped bool

	// Best is the cheapest of the shots drawn from the final state. It is what
	// the quantum algorithm found, and may well cost more than the optimum.
	// If no shot of a QUBO is feasible, it is the one of least energy.
	Best Shot

	// History holds each evaluation of Options.Optimizer, and Status says why that
	// ended. Solve's own search leaves no Status, and its best at each depth: all from 1 up, or with
	// a schedule the powers of two and the last.
	History []Step
	Status  optim.Status

	Before       Metrics      // of the state before any layer: uniform sampling of the encodings
	Distribution Distribution // an estimate if its Samples is set, as on the Characteristic engine

	Instance *cvrp.Instance
	Problem  string  // names a [Problem], in place of an Instance
	Options  Options // with the defaults filled in

	InstanceHash string // see [cvrp.Instance.Hash]
	Version      string // of the program that computed the result
}

// Warnings is [Metrics.Warnings], headed by one for a result that was stopped.
func (r Result) Warnings() []string {
	if !r.Stopped {
		return r.Metrics.Warnings()
	}
	return append([]string{r.stopWarning()}, r.Metrics.Warnings()...)
}

func (r Result) stopWarning() string {
	text := fmt.Sprintf("stopped early, so this is only the best so far, with %d of %s", len(r.Angles.Gamma), words.Count(r.Options.Depth, "layer"))
	if math.IsNaN(r.OptimalityRatio + r.Value) {
		text += "; NaN stands for what there was no time to measure"
	}
	return text
}

// Provenance says in one line how the angles were found, and for which instance. It leaves out
// the Version, so that the same result reads the same whichever build computed it.
func (r *Result) Provenance() string {
	if r == nil {
		return ""
	}
	o, angles, method := r.Options, "free angles", "Solve's own search"
	if !o.Schedule.isFree() {
		angles = fmt.Sprintf("%s schedule of %s", o.Schedule, words.Count(2*cmp.Or(len(r.Parameters.Gamma), o.terms(o.Depth)), "parameter"))
	}
	if o.Optimizer != nil {
		name, known := strings.CutPrefix(strings.TrimPrefix(fmt.Sprintf("%T", o.Optimizer), "*"), "optim.")
		if method = name; !known {
			method = "your own optimizer"
		}
	}
	text := fmt.Sprintf("objective: %s; %s, by %s", o.DescribeObjective(), angles, method)
	if r.InstanceHash != "" {
		text += fmt.Sprintf("; instance hash %.12s", r.InstanceHash)
	}
	return text
}

// String writes the instance, the metrics, the angles and the best shot.
func (r *Result) String() string {
	if r == nil {
		return "no result"
	}
	gap, depth := "gap", r.Options.Depth
	if r.Stopped {
		depth = len(r.Angles.Gamma)
	}
	if r.Before.Binning.Width != 0 {
		gap = "approximate gap"
	}
	lines := []string{
		cmp.Or(r.Problem, r.Instance.String()),
		fmt.Sprintf("depth %d, %s, seed %d", depth, r.Options.Describe(), r.Options.Seed),
		r.Metrics.String(),
		fmt.Sprintf("before any layer: %s %s, optimality ratio %s", gap, words.Number(r.Before.Gap), words.Number(r.Before.OptimalityRatio)),
		r.Baselines().String(),
	}
	if r.Stopped {
		lines = slices.Insert(lines, 1, "warning: "+r.stopWarning())
	}
	if o := r.Options; o.Objective == CVaR || o.ObjectiveShots > 0 {
		name := o.DescribeObjective()
		if r.Binning.Width != 0 {
			name = "approximate " + name
		}
		lines = append(lines, name+": "+words.Number(r.Value))
	}
	if len(r.Parameters.Gamma) > 0 {
		lines = append(lines, "parameters: "+r.Parameters.String())
	} else {
		lines = append(lines, r.Angles.String())
	}
	lines = append(lines, r.Provenance())
	if r.Status != "" {
		lines = append(lines, fmt.Sprintf("optimizer: %s after %s", r.Status, words.Count(len(r.History), "evaluation")))
	}
	return strings.Join(append(lines, "best of "+words.Count(r.Options.Shots, "shot")+": "+r.verdict()), "\n")
}

func (r *Result) verdict() string {
	if r.Stopped && len(r.Distribution.Costs) == 0 && math.IsInf(r.Best.Energy, 1) {
		return "none were drawn"
	}
	if !r.Best.Feasible() {
		return "none is feasible"
	}
	verdict := "optimal"
	if r.Best.Cost > r.Optimum {
		verdict = words.Number(r.Best.Cost-r.Optimum) + " above the optimum"
	}
	found := r.Best.Routes.String()
	if r.Problem != "" {
		found = fmt.Sprintf("solution %d", r.Best.Index)
	}
	return fmt.Sprintf("cost %s, %s\n%s", words.Number(r.Best.Cost), verdict, found)
}
