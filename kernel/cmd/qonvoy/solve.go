package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"slices"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

const solveUsage = `
Usage: qonvoy solve FILE [flags]

Optimizes the angles of the ansatz for a VRPLIB, JSON or CSV instance, and prints
the final state's metrics and the best of the shots drawn from it.

By default it searches from many starts, adding one layer at a time. With
another --optimizer, or with --gammas and --betas as the start, it makes one run.
For depths in the thousands, give a --schedule. Ctrl-C prints the best so far.`

// searchOptimizer is the method of qaoa.Solve's own search.
const searchOptimizer = "lbfgs"

// solveReport is the JSON that solve prints.
type solveReport struct {
	evalReport
	Stopped        bool           `json:"stopped,omitempty"`
	Objective      qaoa.Objective `json:"objective"`
	Alpha          float64        `json:"alpha,omitempty"`
	ObjectiveShots int            `json:"objective_shots,omitempty"`
	Value          *float64       `json:"value"`
	Estimated      bool           `json:"value_is_estimate,omitempty"`
	Optimizer      string         `json:"optimizer"`
	Seed           int            `json:"seed"`
	Shots          int            `json:"shots"`
	Best           shotReport     `json:"best"`
	Before         metricsReport  `json:"before"`
	Run            *runReport     `json:"run,omitempty"`
}

// shotReport has null for the cost and routes of an infeasible shot, and the rest for a QUBO only.
type shotReport struct {
	Cost   *float64    `json:"cost"`
	Routes cvrp.Routes `json:"routes"`
	Energy *float64    `json:"energy,omitempty"`
}

// runReport tells of an optimizer's single run.
type runReport struct {
	Status      optim.Status `json:"status"`
	StartGammas []float64    `json:"start_gammas"`
	StartBetas  []float64    `json:"start_betas"`
	Energies    []float64    `json:"energies"`
	Values      []float64    `json:"values,omitempty"` // of the objective, if they are not the energies
}

func newSolveReport(res *qaoa.Result, optimizer string) solveReport {
	report := solveReport{
		evalReport:     newEvalReport(res.Instance, res.InstanceHash, res.Options, res.Angles, res.Metrics),
		Stopped:        res.Stopped,
		Objective:      res.Options.Objective,
		Alpha:          res.Options.Alpha,
		ObjectiveShots: res.Options.ObjectiveShots,
		Value:          nullIfInfinite(res.Value),
		Estimated:      res.Options.ObjectiveShots > 0,
		Optimizer:      optimizer,
		Seed:           res.Options.Seed,
		Shots:          res.Options.Shots,
		Best:           shotReport{Cost: nullIfInfinite(res.Best.Cost), Routes: res.Best.Routes},
		Before:         newMetricsReport(res.Before),
	}
	report.scheduleReport, report.Warnings = newScheduleReport(res.Options.Schedule, res.Parameters), res.Warnings()
	if res.Options.Encoding == qaoa.QUBO {
		report.Best.Energy = nullIfInfinite(res.Best.Energy)
	}
	if res.Options.Optimizer != nil {
		report.Run = &runReport{Status: res.Status, StartGammas: res.Options.Start.Gamma, StartBetas: res.Options.Start.Beta}
		for _, step := range res.History {
			report.Run.Energies = append(report.Run.Energies, step.Energy)
			if report.Objective != qaoa.Energy || report.Estimated {
				report.Run.Values = append(report.Run.Values, step.Value)
			}
		}
	}
	return report
}

// searchFlags holds the flags that say how to look for angles.
type searchFlags struct {
	fs                 *flag.FlagSet
	depth, seed, shots *int
	optimizer          *string
	objective          *objectiveFlags
	start              *anglesFlags
	maxEvaluations     int
}

func addSearchFlags(fs *flag.FlagSet) *searchFlags {
	others := slices.DeleteFunc(optim.Names(), func(name string) bool { return name == searchOptimizer })
	f := &searchFlags{
		fs:        fs,
		depth:     wholeNumberFlag(fs, "depth", 1, "the number `P` of layers"),
		seed:      wholeNumberFlag(fs, "seed", 0, "the seed `S` of the random starts and the shots"),
		shots:     wholeNumberFlag(fs, "shots", 1024, "the number `N` of measurements of the final state"),
		objective: addObjectiveFlags(fs),
		optimizer: choiceFlag(fs, "optimizer", "how to optimize it", append([]string{searchOptimizer}, others...)...),
		start:     addAnglesFlags(fs),
	}
	countFlag(fs, &f.maxEvaluations, "max-evaluations", "the most evaluations `N` of a single run (default 1000 for each angle or parameter, or 10000 with cmaes)")
	return f
}

func (f *searchFlags) apply(opts *qaoa.Options) (err error) {
	if err := cmp.Or(f.start.check(false), f.objective.apply(opts)); err != nil {
		return err
	}
	byDefault := opts.ObjectiveShots > 0 && !given(f.fs, "optimizer")
	if byDefault {
		*f.optimizer = "spsa"
	}
	layers := len(f.start.Gamma)
	singleRun := layers > 0 || *f.optimizer != searchOptimizer || opts.ObjectiveShots > 0
	if opts.Schedule != qaoa.Free { // then the lists are its parameters
		layers = 0
	}
	switch {
	// In qaoa.Options a zero asks for the default, which nobody means by typing it.
	case *f.depth < 1:
		return usageErrorf("--depth is %d; it must be at least 1", *f.depth)
	case *f.shots < 1:
		return usageErrorf("--shots is %d; it must be at least 1", *f.shots)
	case layers > 0 && layers != *f.depth && given(f.fs, "depth"):
		return usageErrorf("--depth is %d, but --gammas and --betas have %d each", *f.depth, layers)
	case f.maxEvaluations > 0 && !singleRun:
		return usageErrorf("--max-evaluations needs a single run: another --optimizer, or --gammas and --betas")
	}
	opts.Depth, opts.Seed, opts.Shots, opts.Start = cmp.Or(layers, *f.depth), *f.seed, *f.shots, f.start.Angles
	if singleRun && (!byDefault || f.maxEvaluations > 0) { // or else qaoa sets its own SPSA up
		opts.Optimizer, err = optim.Named(*f.optimizer, optim.Settings{MaxEvaluations: f.maxEvaluations, Seed: *f.seed})
	}
	return err
}

func solveCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	fs := newFlags("solve", solveUsage, stderr)
	input, ansatz, engine, search := addInstanceFlags(fs), addAnsatzFlags(fs), addEngineFlags(fs), addSearchFlags(fs)
	if err := input.parse(fs, args); err != nil {
		return err
	}
	opts, err := ansatz.options()
	if err = cmp.Or(err, search.apply(&opts), engine.apply(&opts)); err != nil {
		return err
	}
	inst, err := input.read()
	if err != nil {
		return err
	}
	res, stop := qaoa.Solve(withTerminalProgress(ctx, stderr), inst, opts)
	switch {
	case res == nil:
	case input.json:
		err = printReport(stdout, newSolveReport(res, *search.optimizer))
	default:
		_, err = fmt.Fprintln(stdout, res)
	}
	return cmp.Or(err, stop)
}
