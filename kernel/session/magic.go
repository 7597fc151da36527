package session

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/check"
	"qonvoy/kernel/internal/machine"
	"qonvoy/kernel/internal/magic"
	"qonvoy/kernel/internal/split"
)

const (
	byteOrderMark = "\uFEFF"
	maxSteps      = 10_000
)

// execute runs a cell whose Go may have magics, shell commands and questions between its lines.
func (s *Session) execute(ctx context.Context, source *split.Source) (display.Bundle, error) {
	source.Text = strings.TrimPrefix(source.Text, byteOrderMark)
	if err := split.CheckSize(source); err != nil {
		return nil, compileError(err)
	}
	steps := magic.SplitIn(s.scope, source.Text)
	if len(steps) > maxSteps {
		return nil, stepError(source, steps[maxSteps], "CompileError",
			fmt.Errorf("the cell is over the limit of %d magics, commands and stretches of Go between them", maxSteps))
	}
	if len(steps) == 0 || len(steps) == 1 && steps[0].Name == magic.Go {
		return s.runGo(ctx, source)
	}
	for i, step := range steps {
		if ctx.Err() != nil {
			return nil, runError(machine.Interruption(ctx))
		}
		if err := vet(source, steps, i); err != nil {
			return nil, stepError(source, step, "CompileError", err)
		}
		if !step.HasGo() {
			continue
		}
		cell, err := split.Parse(s.scope.Fset, isolate(source, step))
		if cell.Release(s.scope.Fset); err != nil {
			return nil, compileError(err)
		}
	}
	return s.runSteps(ctx, source, steps)
}

func isolate(source *split.Source, step magic.Step) *split.Source {
	return &split.Source{Name: source.Name, Text: step.Isolate(source.Text)}
}

// vet finds those faults of steps[i] that need nothing to be run.
func vet(source *split.Source, steps []magic.Step, i int) error {
	step := steps[i]
	if !strings.HasPrefix(step.Name, "%") {
		return nil
	}
	entry, known := magic.Lookup(step.Name)
	if !known {
		var names []string
		for _, entry := range magic.Manual {
			names = append(names, entry.Name)
		}
		if hint := check.DidYouMean(step.Name, names); hint != "" {
			return fmt.Errorf("unknown magic %s%s", step.Name, hint)
		}
		return fmt.Errorf("unknown magic %s; %%help lists them", step.Name)
	}
	argument, blank := step.Argument(source.Text), step.IsBlank(source.Text)
	wholeCell := strings.HasPrefix(step.Name, "%%")
	switch {
	case wholeCell && i > 0:
		return fmt.Errorf("%s must be the cell's first line", step.Name)
	case step.Name == magic.CellTimeit && (len(steps) != 2 || steps[1].Name != magic.Go):
		return fmt.Errorf("%s needs Go below it, and nothing else", step.Name)
	case step.Name == "%reset" && argument == "-f": // an IPython habit
	case (wholeCell || entry.Arguments == "") && !blank, step.HasGo() && blank, step.Name == "%load" && argument == "":
		return errors.New("usage: " + entry.Usage())
	}
	_, err := newTiming(step.Options)
	return err
}

// runSteps runs each stretch of Go as a cell of its own. The last step gives the result.
func (s *Session) runSteps(ctx context.Context, source *split.Source, steps []magic.Step) (result display.Bundle, err error) {
	for i, step := range steps {
		rest := steps[i+1:]
		switch {
		case ctx.Err() != nil:
			err = ctx.Err()
		case step.Name == magic.CellTime:
			return timeOnce(func() (display.Bundle, error) { return s.runSteps(ctx, source, rest) })
		case step.Name == magic.CellTimeit:
			if err = s.timeit(ctx, isolate(source, rest[0]), step.Options); err == nil {
				return nil, nil
			}
		default:
			result, err = s.runStep(ctx, source, step)
			if asked := step.Name == magic.Question || step.Name == "%help"; asked && result != nil && len(rest) > 0 {
				_, err = display.Show(ctx, result)
			}
		}
		if failure, ok := errors.AsType[*Error](err); ok {
			return nil, failure
		} else if err != nil && ctx.Err() != nil {
			return nil, runError(machine.Interruption(ctx))
		} else if err != nil {
			return nil, stepError(source, step, "Error", err)
		}
	}
	return result, nil
}

func (s *Session) runStep(ctx context.Context, source *split.Source, step magic.Step) (display.Bundle, error) {
	argument := step.Argument(source.Text)
	switch step.Name {
	case magic.Shell:
		return nil, runShell(ctx, strings.ReplaceAll(argument, "\r\n", "\n"))
	case magic.Question, "%help":
		return s.help(ctx, source, step)
	case magic.Time:
		return timeOnce(func() (display.Bundle, error) { return s.runGo(ctx, isolate(source, step)) })
	case magic.Timeit:
		return nil, s.timeit(ctx, isolate(source, step), step.Options)
	case "%who":
		return nil, s.who()
	case "%reset":
		s.reset()
		return nil, nil
	case "%env":
		return nil, environment(argument)
	case "%cd":
		return nil, changeFolder(argument)
	case "%load":
		return s.load(ctx, argument)
	}
	return s.runGo(ctx, isolate(source, step))
}

// stepError reports a failure at a step's first line.
func stepError(source *split.Source, step magic.Step, kind string, cause error) *Error {
	before := source.Text[:step.Start]
	failure := compileError(split.Problems{{
		Source:  source,
		Line:    1 + strings.Count(before, "\n"),
		Column:  len(before) - strings.LastIndexByte(before, '\n'),
		Message: cause.Error(),
	}})
	failure.Kind = kind
	return failure
}
