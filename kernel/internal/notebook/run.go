package notebook

import (
	"context"
	"fmt"
	"io"
	"strings"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
)

const skippedTag = "skip-execution"

// Options say how to run a notebook.
type Options struct {
	Parameters []Parameter
	// Stdout takes the text of the outputs as they come. If it is nil they are stored in the notebook instead.
	Stdout io.Writer
	// Stderr takes warnings and failures, and with Stdout the cells' own stderr.
	Stderr io.Writer
}

// A destination takes the outputs of one cell after another.
type destination interface {
	start(c *cell, count int) (backend.Output, cellEnd)
}

// A cellEnd takes a cell's result or its failure. It fails if outputs have been lost.
type cellEnd func(result display.Bundle, failure *backend.Error) error

// Run runs the code cells in order, up to one that fails and is not tagged "raises-exception".
// No output of an earlier run is left, except in cells tagged "skip-execution".
// Outputs can come late, so close the backend before writing the notebook.
func (n *Notebook) Run(ctx context.Context, cells backend.Backend, options Options) error {
	for _, warning := range n.warnings {
		fmt.Fprintf(options.Stderr, "Warning: %s: %s.\n", n.name, warning)
	}
	var injected *cell
	if len(options.Parameters) > 0 {
		injected = n.addInjectedCell(options.Stderr)
	}
	var runnable []*cell
	for _, c := range n.cells {
		if c.isCode() && !c.hasTag(skippedTag) {
			c.fields["outputs"], c.fields["execution_count"] = nil, nil
			if strings.TrimSpace(c.source) != "" {
				runnable = append(runnable, c)
			}
		}
	}
	var to destination = &recorder{displays: map[string]*output{}}
	if options.Stdout != nil {
		to = &printer{stdout: options.Stdout, stderr: options.Stderr}
	}

	for i, c := range runnable {
		if err := ctx.Err(); err != nil {
			return err
		}
		if c == injected {
			var err error
			if c.source, err = assignments(ctx, cells, options.Parameters, options.Stderr); err != nil {
				return fmt.Errorf("%s: setting the parameters: %w", n.name, err)
			}
		}
		if err := runCell(ctx, cells, c, i+1, to, options.Stderr); err != nil {
			return fmt.Errorf("%s: %w", n.name, err)
		}
	}
	return nil
}

func runCell(ctx context.Context, cells backend.Backend, c *cell, count int, to destination, stderr io.Writer) error {
	output, end := to.start(c, count)
	result, err := cells.Execute(ctx, backend.Cell{
		Code:   strings.ReplaceAll(c.source, "\r\n", "\n"),
		Name:   fmt.Sprintf("In[%d]", count),
		Output: output,
	})
	if err == nil {
		return end(result, nil)
	}
	if ctx.Err() != nil {
		_ = end(nil, backend.AsError(&backend.Error{Kind: "Interrupted", Message: "the run was stopped"}))
		return ctx.Err()
	}
	failure := backend.AsError(err)
	err = end(nil, failure)
	fmt.Fprintln(stderr, strings.Join(failure.Traceback, "\n"))
	if err != nil || c.hasTag("raises-exception") {
		return err
	}
	return fmt.Errorf("%s failed", c.place)
}
