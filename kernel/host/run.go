package host

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"qonvoy/internal/atomicfile"
	"qonvoy/kernel/internal/cli"
	"qonvoy/kernel/internal/notebook"
	"qonvoy/kernel/internal/worker"
)

const runUsage = `
Usage: %s run NOTEBOOK [-o OUT.ipynb] [-p name=value]...

Runs the cells of an .ipynb file, or of a .go file with "// %%%%" between its cells, in that file's folder.
It prints their text and changes no file, unless -o is given. It stops at a cell that fails.`

func (c Config) runCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	fs := cli.NewFlags("run", fmt.Sprintf(runUsage, c.Name), stderr)
	options := notebook.Options{Stdout: stdout, Stderr: stderr}
	var out string
	fs.Func("o", "save the notebook with its outputs as `OUT.ipynb`, even if a cell fails", func(path string) error {
		if !strings.EqualFold(filepath.Ext(path), ".ipynb") {
			return cli.UsageErrorf("the name must end in .ipynb")
		}
		out, options.Stdout = path, nil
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
	paths, err := cli.ParseFlags(fs, args)
	if err != nil {
		return err
	}
	if len(paths) != 1 {
		return cli.UsageErrorf("give one notebook, not %d", len(paths))
	}
	return c.runNotebook(ctx, paths[0], out, options)
}

func (c Config) runNotebook(ctx context.Context, path, out string, options notebook.Options) error {
	book, err := notebook.Read(path, c.Name)
	if err != nil {
		return err
	}
	if out != "" {
		if err := atomicfile.Check(out); err != nil {
			return err
		}
	}
	cells, err := worker.Start(filepath.Dir(path))
	if err != nil {
		return err
	}
	runErr := book.Run(ctx, cells, options)
	cells.Close()
	if out == "" {
		return runErr
	}
	if err := book.Write(out); err != nil {
		return err
	}
	if runErr != nil {
		return fmt.Errorf("%w; the outputs so far are in %s", runErr, out)
	}
	return nil
}
