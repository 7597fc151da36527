// Package host makes a program into a Jupyter kernel and a notebook runner for Go cells:
//
//	func main() {
//		host.Main(host.Config{Name: "ourlab", Libraries: append(stdlib.All(), tables.Library)})
//	}
//
// The program has the commands "kernel -f CONNECTION_FILE", "run NOTEBOOK", "help" and "version".
package host

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"qonvoy/internal/room"
	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/worker"
	"qonvoy/kernel/session"
)

// Config describes a program.
type Config struct {
	// Name stands for the program in its help and to Jupyter's clients. The default is the name of its file.
	Name string
	// Libraries are the compiled packages that cells can import.
	Libraries []session.Library
	// CellContext, if not nil, adds values to each cell's context, as display.WithRenderer does.
	// showProgress replaces the cell's progress report; nil takes the report away.
	CellContext func(ctx context.Context, showProgress func(display.Bundle)) context.Context
	// Commands are offered beside the built-in ones.
	Commands []Command
}

// A Command is what the program does when its first argument is Name.
type Command struct {
	Name, Summary string
	// Run gets the other arguments, or "--help". SIGINT and SIGTERM cancel ctx.
	Run func(ctx context.Context, args []string, stdout, stderr io.Writer) error
}

// Main runs the command that the program's arguments name, and exits: with 0 on success, 1 on failure,
// 2 for a mistake on the command line, and 130 when interrupted.
//
// Cells run in a second process of the same program, so whatever main does before it calls Main happens there too.
// Under a container's, a Slurm job's or ulimit's cap on memory, Main tells the garbage collector, unless GOMEMLIMIT is set.
func Main(config Config) {
	config.Name = cmp.Or(config.Name, filepath.Base(os.Args[0]))
	room.Heed()
	if worker.IsChild() {
		worker.Main(config.newSession, config.CellContext)
	}
	os.Exit(config.dispatch(os.Args[1:], os.Stdout, os.Stderr))
}

func (c Config) newSession() (worker.Session, error) {
	return session.New(session.Options{Libraries: c.Libraries})
}

// signalContext is cancelled by the first signal. A later one has its usual effect, but not at once: wrappers such
// as timeout deliver one signal twice, and the command may have work to save.
func signalContext(signals ...os.Signal) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), append(signals, syscall.SIGTERM)...)
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	return ctx, stop
}
