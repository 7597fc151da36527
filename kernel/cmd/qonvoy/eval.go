package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"math"

	"qonvoy/internal/version"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/qaoa"
)

const evalUsage = `
Usage: qonvoy eval FILE --gammas=A,B --betas=A,B [flags]

Prints the metrics of the state that the given angles prepare, for a VRPLIB,
JSON or CSV instance. They are exact unless --bin-width is given. Each layer
takes one gamma and one beta, unless a --schedule spreads them over a --depth.`

// deepestPlan is the most that qaoa.Options.Depth may be. In eval it only guides the choice of an engine.
const deepestPlan = 100_000

// evalReport is the JSON that eval prints.
type evalReport struct {
	Name     string        `json:"name"`
	Rounding cvrp.Rounding `json:"rounding"`
	Notes    []string      `json:"notes,omitempty"`
	Encoding qaoa.Encoding `json:"encoding"`
	Mixer    qaoa.Mixer    `json:"mixer"`
	Engine   qaoa.Engine   `json:"engine"`
	Qubits   int           `json:"qubits"`
	Depth    int           `json:"depth"`
	Gammas   []float64     `json:"gammas"`
	Betas    []float64     `json:"betas"`
	scheduleReport
	Optimum float64 `json:"optimum"`
	metricsReport
	CVaR       *cvarReport `json:"cvar,omitempty"`
	PrunedNorm *float64    `json:"pruned_norm,omitempty"` // on the sparse engine
	QUBO       *quboReport `json:"qubo,omitempty"`
	Warnings   []string    `json:"warnings,omitempty"`

	InstanceHash string `json:"instance_hash"`
	Version      string `json:"version"`
}

type cvarReport struct {
	Alpha float64 `json:"alpha"`
	Value float64 `json:"value"`
}

type quboReport struct {
	Vehicles      int             `json:"vehicles"`
	Steps         int             `json:"steps"`
	VisitPenalty  float64         `json:"visit_penalty"`
	StepPenalty   float64         `json:"step_penalty"`
	LoadPenalty   float64         `json:"load_penalty"`
	Coverage      encode.Coverage `json:"coverage"`
	WeakPenalties bool            `json:"weak_penalties"`
}

type metricsReport struct {
	Energy           float64  `json:"energy"`
	Gap              *float64 `json:"gap"`
	OptimalityRatio  *float64 `json:"optimality_ratio"`
	FeasibilityRatio *float64 `json:"feasibility_ratio"`

	Approximate bool           `json:"approximate,omitempty"`
	Binning     *binningReport `json:"binning,omitempty"`
}

// binningReport is a [qaoa.Binning] with JSON's names.
type binningReport struct {
	Width            float64  `json:"width"`
	CostError        float64  `json:"cost_error"`
	ProbabilityError float64  `json:"probability_error"`
	EnergyError      float64  `json:"energy_error"`
	GapError         *float64 `json:"gap_error"`
	RatioError       float64  `json:"optimality_ratio_error"`
}

func newEvalReport(inst *cvrp.Instance, hash string, opts qaoa.Options, angles qaoa.Angles, m qaoa.Metrics) evalReport {
	report := evalReport{
		Name: inst.Name, Rounding: inst.Rounding, Notes: inst.Notes,
		Encoding: opts.Encoding, Mixer: opts.Mixer, Engine: m.Engine, Qubits: m.Qubits,
		Depth: len(angles.Gamma), Gammas: append([]float64{}, angles.Gamma...), Betas: append([]float64{}, angles.Beta...),
		Optimum: m.Optimum, metricsReport: newMetricsReport(m), Warnings: m.Warnings(),
		InstanceHash: hash, Version: version.String(),
	}
	if m.Engine == qaoa.Sparse {
		report.PrunedNorm = &m.Pruned
	}
	if q := opts.QUBO; opts.Encoding == qaoa.QUBO {
		report.QUBO = &quboReport{
			Vehicles: q.Vehicles, Steps: q.Steps, VisitPenalty: q.VisitPenalty, StepPenalty: q.StepPenalty, LoadPenalty: q.LoadPenalty,
			Coverage: m.Coverage, WeakPenalties: m.WeakPenalties,
		}
	}
	return report
}

func newMetricsReport(m qaoa.Metrics) metricsReport {
	report := metricsReport{
		Energy: m.Energy, Gap: nullIfInfinite(m.Gap),
		OptimalityRatio: nullIfInfinite(m.OptimalityRatio), FeasibilityRatio: nullIfInfinite(m.FeasibilityRatio),
	}
	if b := m.Binning; b.Width != 0 {
		report.Approximate, report.Binning = true, &binningReport{
			Width: b.Width, CostError: b.CostError, ProbabilityError: b.ProbabilityError,
			EnergyError: b.EnergyError, GapError: nullIfInfinite(b.GapError), RatioError: b.RatioError,
		}
	}
	return report
}

// nullIfInfinite stands in for what JSON cannot say, which includes the NaN of what a stopped solve did not measure.
func nullIfInfinite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}

// printReport writes one line of JSON, so that the output of many runs is JSON Lines.
func printReport(stdout io.Writer, report any) error { return json.NewEncoder(stdout).Encode(report) }

// stateFlags holds the flags that say which state eval measures, and what of it.
type stateFlags struct {
	lists    *anglesFlags
	schedule *string
	depth    int
	alpha    float64
}

func addStateFlags(fs *flag.FlagSet) *stateFlags {
	f := &stateFlags{lists: addAnglesFlags(fs), schedule: addScheduleFlag(fs)}
	countFlag(fs, &f.depth, "depth", "the number `P` of layers that a --schedule makes")
	positiveFlag(fs, &f.alpha, "alpha", "also print the CVaR: the mean cost of the cheapest share `A` of the shots")
	return f
}

func (f *stateFlags) angles() (qaoa.Angles, error) {
	schedule := qaoa.Schedule(*f.schedule)
	switch err := cmp.Or(f.lists.check(true), checkAlphaFlag(f.alpha)); {
	case err != nil || f.depth == 0 && schedule == qaoa.Free:
		return f.lists.Angles, err
	case f.depth == 0:
		return qaoa.Angles{}, usageErrorf("--schedule %s needs a --depth", schedule)
	}
	angles, err := schedule.Angles(f.depth, f.lists.Angles)
	if err != nil {
		return angles, usageErrorf("%v", err)
	}
	return angles, nil
}

func evalCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	fs := newFlags("eval", evalUsage, stderr)
	input, ansatz, engine, state := addInstanceFlags(fs), addAnsatzFlags(fs), addEngineFlags(fs), addStateFlags(fs)
	if err := input.parse(fs, args); err != nil {
		return err
	}
	opts, err := ansatz.options()
	angles, badAngles := state.angles()
	if err = cmp.Or(err, badAngles, engine.apply(&opts)); err != nil {
		return err
	}
	if opts.Depth = min(len(angles.Gamma), deepestPlan); state.alpha != 0 {
		opts.Objective = qaoa.CVaR // so that the engine is one that has it
	}
	inst, err := input.read()
	if err != nil {
		return err
	}
	report, text, err := state.evaluate(withTerminalProgress(ctx, stderr), inst, opts, angles)
	switch {
	case err != nil:
	case input.json:
		err = printReport(stdout, report)
	default:
		_, err = fmt.Fprintln(stdout, text)
	}
	return err
}

func (f *stateFlags) evaluate(ctx context.Context, inst *cvrp.Instance, opts qaoa.Options, angles qaoa.Angles) (report evalReport, text string, err error) {
	model, err := qaoa.NewModel(ctx, inst, opts)
	if err != nil {
		return report, "", err
	}
	metrics, err := model.Evaluate(ctx, angles)
	if err != nil {
		return report, "", err
	}
	hash, err := inst.Hash()
	report = newEvalReport(inst, hash, model.Options(), angles, metrics)
	report.scheduleReport = newScheduleReport(qaoa.Schedule(*f.schedule), f.lists.Angles)
	text = fmt.Sprintf("%v\ndepth %d, %s\n%v", inst, len(angles.Gamma), model.Options().Describe(), metrics)
	if err != nil || f.alpha == 0 {
		return report, text, err
	}
	value, err := model.CVaR(ctx, angles, f.alpha)
	report.CVaR = &cvarReport{f.alpha, value}
	name := qaoa.Options{Objective: qaoa.CVaR, Alpha: f.alpha}.DescribeObjective()
	if report.Approximate {
		name = "approximate " + name
	}
	return report, fmt.Sprintf("%s\n%s: %.6g", text, name, value), err
}
