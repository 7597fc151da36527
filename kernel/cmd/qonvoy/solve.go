package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"

	"qonvoy/internal/atomicfile"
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
	if !singleRun {
		return nil
	}
	// On shots, Solve fits SPSA's steps to the other options. If those are wrong, it will say so.
	resolved, _ := opts.Resolve()
	if fitted, ok := resolved.Optimizer.(optim.SPSA); ok && *f.optimizer == "spsa" {
		fitted.MaxEvaluations = f.maxEvaluations
		opts.Optimizer = fitted
		return nil
	}
	opts.Optimizer, err = optim.Named(*f.optimizer, optim.Settings{MaxEvaluations: f.maxEvaluations, Seed: *f.seed})
	return err
}

func solveCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	fs := newFlags("solve", solveUsage, stderr)
	input, ansatz, engine, search := addInstanceFlags(fs), addAnsatzFlags(fs), addEngineFlags(fs), addSearchFlags(fs)
	save := fs.String("save", "", "also store the whole result in `FILE`, for qaoa.Load")
	if err := input.parse(fs, args); err != nil {
		return err
	}
	opts, err := ansatz.options()
	if err = cmp.Or(err, search.apply(&opts), engine.apply(&opts)); err != nil {
		return err
	}
	inst, err := input.read()
	if err == nil && *save != "" {
		err = checkSave(*save, input.path)
	}
	if err != nil {
		return err
	}
	res, stop := qaoa.Solve(withTerminalProgress(ctx, stderr), inst, opts)
	switch {
	case res == nil:
		return stop
	case input.json:
		err = printReport(stdout, newSolveReport(res, *search.optimizer))
	default:
		_, err = fmt.Fprintln(stdout, res)
	}
	if *save != "" {
		err = errors.Join(err, res.Save(*save))
	}
	return cmp.Or(err, stop)
}

// checkSave fails before a long search, and not after it.
func checkSave(path, instancePath string) error {
	target, _ := os.Stat(path)
	if instance, _ := os.Stat(instancePath); os.SameFile(target, instance) {
		return usageErrorf("--save would replace the instance file %s", instancePath)
	}
	return atomicfile.Check(path)
}
