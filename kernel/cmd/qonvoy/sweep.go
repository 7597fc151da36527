package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"qonvoy/internal/atomicfile"
	"qonvoy/qlib/sweep"
)

const sweepUsage = `
Usage: qonvoy sweep SPEC.json --out DIR [--slurm] [flags]

Solves every combination that the spec lists, prints the table and writes it to
DIR/results.csv. Paths in the spec are relative to it:

  {"instances": ["a.vrp", "b.json"], "depths": [1, 2, 4], "seeds": [1, 2, 3],
   "mixers": ["grover", "ring"], "optimizers": ["lbfgs", "cobyla"]}

Each finished run is stored in DIR, so the same command resumes a sweep, extends
it, or finds its Slurm jobs again. Ctrl-C cancels those. If a run fails, the
others go on, and the exit status is 1.`

// slurmOnly lists the flags that mean nothing without --slurm.
var slurmOnly = []string{"partition", "account", "time", "tasks", "sbatch", "program", "detach"}

func parseSweepFlags(args []string, stderr io.Writer) (specPath string, opts sweep.Options, err error) {
	var cluster sweep.Slurm
	fs := newFlags("sweep", sweepUsage, stderr)
	fs.StringVar(&opts.Dir, "out", "", "the folder `DIR` of the stored runs and of results.csv")
	fs.StringVar(&opts.Memory, "memory", "", "the `SIZE`, such as 8G, that all runs may take together, or with --slurm each task")
	countFlag(fs, &opts.Workers, "cores", "the most runs `N` at once (default all cores), or with --slurm the cores of each task")
	onSlurm := fs.Bool("slurm", false, "run as Slurm job arrays; the nodes must see DIR")
	fs.StringVar(&cluster.Partition, "partition", "", "Slurm's partition `NAME`")
	fs.StringVar(&cluster.Account, "account", "", "Slurm's account `NAME`")
	fs.StringVar(&cluster.Time, "time", "", "the time `LIMIT` of each task, as sbatch takes it")
	countFlag(fs, &cluster.Tasks, "tasks", "the most tasks `N` over which the runs are spread (default 100)")
	fs.Func("sbatch", "one more `OPTION` for sbatch, as in --sbatch=--qos=long; may be repeated", func(option string) error {
		cluster.Args = append(cluster.Args, option)
		return nil
	})
	fs.StringVar(&cluster.Program, "program", "", "the `PATH` of qonvoy on the nodes (default a copy of this one in DIR)")
	fs.BoolVar(&cluster.Detach, "detach", false, "leave the jobs in the queue, and return")

	files, err := parseFlags(fs, args)
	switch {
	case err != nil:
		return "", opts, err
	case len(files) != 1:
		return "", opts, usageErrorf("sweep takes one spec file, but got %d", len(files))
	case opts.Dir == "":
		return "", opts, usageErrorf("sweep needs a folder for its results, as in --out results")
	}
	if *onSlurm {
		cluster.Memory, cluster.Cores = opts.Memory, opts.Workers
		return files[0], sweep.Options{Dir: opts.Dir, Slurm: &cluster}, nil
	}
	fs.Visit(func(f *flag.Flag) {
		if slices.Contains(slurmOnly, f.Name) {
			err = usageErrorf("--%s needs --slurm", f.Name)
		}
	})
	return files[0], opts, err
}

func sweepCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	specPath, opts, err := parseSweepFlags(args, stderr)
	if err != nil {
		return err
	}
	spec, err := sweep.ReadSpec(specPath)
	if err != nil {
		return err
	}
	results := filepath.Join(opts.Dir, "results.csv")
	if _, err := os.Stat(opts.Dir); err == nil {
		if err := atomicfile.Check(results); err != nil {
			return err
		}
	}
	table, err := sweep.Run(withTerminalProgress(ctx, stderr), spec, opts)
	if table == nil {
		return err
	}
	runs, done := len(table.Rows), table.Count(sweep.Done)
	for _, note := range table.Notes {
		fmt.Fprintln(stderr, "note:", note)
	}
	if err == nil || errors.Is(err, ctx.Err()) { // after another error, such as a full disk, a finished run may not be stored
		fmt.Fprintf(stderr, "%d of %d runs are stored, %d of them from before\n", done, runs, table.Reused)
	}
	if err != nil {
		return err
	}
	if pending := table.Count(sweep.Pending); pending > 0 {
		fmt.Fprintf(stderr, "%d are in Slurm's queue; run the same command again to collect them\n", pending)
		return nil
	}
	table.Notes = nil
	_, err = fmt.Fprintln(stdout, table)
	if err = errors.Join(table.Save(results), err); err == nil && done < runs {
		err = fmt.Errorf("%d of %d runs failed, as %s records; run the same command again to retry them", runs-done, runs, results)
	}
	return err
}
