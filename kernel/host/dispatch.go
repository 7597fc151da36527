package host

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"

	"qonvoy/internal/version"
	"qonvoy/kernel/internal/cli"
)

const (
	exitOK          = 0
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

var helpWords = []string{"help", "--help", "-help", "-h"}

func (c Config) commands() []Command {
	return slices.Concat(c.Commands, []Command{
		{"run", "run a notebook, or a Go file of cells", c.runCommand},
		{kernelName, "serve a Jupyter client, which starts this by itself", c.kernelCommand},
		{"version", "print the version", c.versionCommand},
	})
}

// dispatch returns the exit code.
func (c Config) dispatch(args []string, stdout, stderr io.Writer) int {
	switch {
	case len(args) == 0:
		c.printHelp(stderr)
		return exitUsage
	case slices.Contains(helpWords, args[0]) && (len(args) == 1 || slices.Contains(helpWords, args[1])):
		c.printHelp(stdout)
		return exitOK
	case slices.Contains(helpWords, args[0]):
		args = []string{args[1], "--help"}
	case args[0] == "--version":
		args = []string{"version"}
	}
	commands := c.commands()
	i := slices.IndexFunc(commands, func(command Command) bool { return command.Name == args[0] })
	if i < 0 {
		fmt.Fprintf(stderr, "%s: unknown command %q\nRun \"%[1]s help\" for the commands.\n", c.Name, args[0])
		return exitUsage
	}
	if len(args) == 2 && args[1] != "help" && slices.Contains(helpWords, args[1]) {
		stderr = stdout // help that was asked for is a result
	}
	return c.invoke(commands[i], args[1:], stdout, stderr)
}

func (c Config) invoke(command Command, args []string, stdout, stderr io.Writer) int {
	var endOn []os.Signal
	if command.Name != kernelName { // to a kernel, SIGINT is the stop button
		endOn = append(endOn, os.Interrupt)
	}
	ctx, stop := signalContext(endOn...)
	defer stop()

	err := command.Run(ctx, args, stdout, stderr)
	if err == nil || errors.Is(err, flag.ErrHelp) {
		return exitOK
	}
	if ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx))) {
		fmt.Fprintf(stderr, "%s %s: interrupted\n", c.Name, command.Name)
		return exitInterrupted
	}
	fmt.Fprintf(stderr, "%s %s: %v\n", c.Name, command.Name, err)
	if _, isUsage := errors.AsType[cli.UsageError](err); isUsage {
		fmt.Fprintf(stderr, "Run \"%s help %s\" for its usage.\n", c.Name, command.Name)
		return exitUsage
	}
	return exitFailure
}

func (c Config) printHelp(w io.Writer) {
	fmt.Fprintf(w, "Usage: %s COMMAND [arguments]\n\nCommands:\n", c.Name)
	for _, command := range c.commands() {
		fmt.Fprintf(w, "  %-11s %s\n", command.Name, command.Summary)
	}
	fmt.Fprintf(w, "\nRun \"%s help COMMAND\" for a command's arguments.\n", c.Name)
}

func (c Config) versionCommand(_ context.Context, args []string, stdout, stderr io.Writer) error {
	if err := parseOnlyFlags(cli.NewFlags("version", "Usage: "+c.Name+" version", stderr), args); err != nil {
		return err
	}
	_, err := fmt.Fprintf(stdout, "%s %s %s %s/%s\n", c.Name, version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}

func parseOnlyFlags(fs *flag.FlagSet, args []string) error {
	positional, err := cli.ParseFlags(fs, args)
	if err == nil && len(positional) > 0 {
		return cli.UsageErrorf("unexpected argument %q", positional[0])
	}
	return err
}
