package host

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"qonvoy/internal/atomicfile"
	"qonvoy/kernel/internal/cli"
	"qonvoy/kernel/internal/compare"
	"qonvoy/kernel/internal/notebook"
	"qonvoy/kernel/internal/worker"
)

const runUsage = `
Usage: %s run NOTEBOOK [-o OUT.ipynb] [-p name=value]... [--check [--rtol R] [--atol A]]

Runs the cells of an .ipynb file, or of a .go file with "// %%%%" between its cells, in that file's folder.
It prints their text and changes no file, unless -o is given. It stops at a cell that fails.

With --check it prints how the outputs differ from those stored in the notebook, and fails if they do.
Words and integers must be equal. Other numbers may be off by A + R times the stored one.`

const defaultRelativeTolerance = 1e-6

// A runPlan is what the run command does beside running the cells.
type runPlan struct {
	out       string
	check     bool
	tolerance compare.Tolerance
}

func (c Config) runCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	fs := cli.NewFlags("run", fmt.Sprintf(runUsage, c.Name), stderr)
	options := notebook.Options{Stdout: stdout, Stderr: stderr}
	var plan runPlan
	fs.Func("o", "save the notebook with its outputs as `OUT.ipynb`, even if a cell fails", func(path string) error {
		if !strings.EqualFold(filepath.Ext(path), ".ipynb") {
			return cli.UsageErrorf("the name must end in .ipynb")
		}
		plan.out = path
		return nil
	})
	fs.Func("p", `set a variable after the cell tagged "parameters", as `+"`name=value`", func(text string) error {
		parameter, err := notebook.ParseParameter(text)
		if slices.ContainsFunc(options.Parameters, func(p notebook.Parameter) bool { return p.Name == parameter.Name }) {
			return cli.UsageErrorf("%s is given twice", parameter.Name)
		}
		options.Parameters = append(options.Parameters, parameter)
		return err
	})
	fs.BoolVar(&plan.check, "check", false, "compare the outputs with the stored ones")
	fs.Float64Var(&plan.tolerance.Relative, "rtol", defaultRelativeTolerance, "the relative tolerance `R` of --check")
	fs.Float64Var(&plan.tolerance.Absolute, "atol", 0, "the absolute tolerance `A` of --check")
	paths, err := cli.ParseFlags(fs, args)
	if err != nil {
		return err
	}
	if len(paths) != 1 {
		return cli.UsageErrorf("give one notebook, not %d", len(paths))
	}
	if err := plan.vetTolerance(fs); err != nil {
		return err
	}
	return c.runNotebook(ctx, paths[0], plan, options)
}

func (p runPlan) vetTolerance(fs *flag.FlagSet) (err error) {
	values := map[string]float64{"rtol": p.tolerance.Relative, "atol": p.tolerance.Absolute}
	fs.Visit(func(f *flag.Flag) {
		switch value, isTolerance := values[f.Name]; {
		case isTolerance && !p.check:
			err = cli.UsageErrorf("--%s needs --check", f.Name)
		case value < 0 || math.IsNaN(value) || math.IsInf(value, 0):
			err = cli.UsageErrorf("--%s must be a finite number, 0 or more", f.Name)
		}
	})
	return err
}

func (c Config) runNotebook(ctx context.Context, path string, plan runPlan, options notebook.Options) error {
	book, err := notebook.Read(path, c.Name)
	if err != nil {
		return err
	}
	var baseline *notebook.Baseline
	if plan.check {
		if baseline, err = book.Baseline(); err != nil {
			return err
		}
	}
	if plan.out != "" {
		if err := atomicfile.Check(plan.out); err != nil {
			return err
		}
	}
	report := options.Stdout
	if plan.check || plan.out != "" {
		options.Stdout = nil
	}
	cells, err := worker.Start(filepath.Dir(path))
	if err != nil {
		return err
	}
	runErr := book.Run(ctx, cells, options)
	cells.Close()

	var checkErr, saveErr error
	if plan.check {
		if checkErr = ctx.Err(); checkErr == nil {
			checkErr = baseline.Check(report, plan.tolerance)
		}
	}
	if plan.out != "" {
		if saveErr = book.Write(plan.out); saveErr == nil && runErr != nil {
			runErr = fmt.Errorf("%w; the outputs so far are in %s", runErr, plan.out)
		}
	}
	if saveErr != nil && ctx.Err() != nil {
		return saveErr // an interruption would be all that is reported
	}
	return errors.Join(runErr, checkErr, saveErr)
}
