package host

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"strconv"

	"qonvoy/internal/version"
	"qonvoy/kernel/internal/cli"
	"qonvoy/kernel/internal/worker"
	"qonvoy/kernel/jupyter"
)

const (
	kernelName  = "kernel"
	kernelUsage = `
Usage: %s kernel -f CONNECTION_FILE

Serves Jupyter's clients at the addresses in the file, until one of them shuts it down.`
)

func (c Config) kernelCommand(ctx context.Context, args []string, _, stderr io.Writer) error {
	interrupts := make(chan os.Signal, 2)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)

	fs := cli.NewFlags(kernelName, fmt.Sprintf(kernelUsage, c.Name), stderr)
	file := fs.String("f", "", "the connection `FILE` that the client wrote")
	// Other words are let be: "jupyter run FILE" passes its own arguments on to the kernel.
	if _, err := cli.ParseFlags(fs, args); err != nil {
		return err
	}
	if *file == "" {
		return cli.UsageErrorf("-f CONNECTION_FILE is missing")
	}

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if parent, err := strconv.Atoi(os.Getenv("JPY_PARENT_PID")); err == nil && parent > 0 {
		watchParent(ctx, parent, cancel)
	}
	cells, err := worker.Start("")
	if err != nil {
		return err
	}
	defer cells.Close()
	return jupyter.Serve(ctx, jupyter.Config{
		ConnectionFile: *file,
		Backend:        cells,
		Name:           c.Name,
		Version:        version.String(),
		Interrupts:     interrupts,
		Log:            slog.New(slog.NewTextHandler(stderr, nil)).With("kernel", c.Name),
	})
}
