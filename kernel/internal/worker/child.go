package worker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"sync"
	"syscall"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/overrun"
	"qonvoy/kernel/internal/panel"
	"qonvoy/kernel/session"
)

// A Session is what the child needs of a *session.Session.
type Session interface {
	Execute(ctx context.Context, cell session.Cell) (display.Bundle, error)
	Complete(code string, cursor int) (matches []session.Completion, start, end int)
	Inspect(code string, cursor int) display.Bundle
}

// IsChild reports whether this process was started as a worker, and so must call Main.
func IsChild() bool { return os.Getenv(pipesVariable) != "" }

// Main serves the parent until it goes, and never returns. cellContext may be nil.
func Main(newSession func() (Session, error), cellContext func(context.Context, func(display.Bundle)) context.Context) {
	var requests, reports, crashes uintptr
	if _, err := fmt.Sscan(os.Getenv(pipesVariable), &requests, &reports, &crashes); err != nil {
		fmt.Fprintf(os.Stderr, "%s is for the kernel to set: %v\n", pipesVariable, err)
		os.Exit(1)
	}
	_ = os.Unsetenv(pipesVariable) // a cell may run this program
	adoptDescendants()
	overrun.Arm()

	// A write to a dead parent must not end the process before it has killed its own children.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGPIPE)
	crashFile := inheritedPipe(crashes)
	_ = debug.SetCrashOutput(crashFile, debug.CrashOptions{}) // without it a crash is only wordier
	_ = crashFile.Close()

	c := &child{
		session:     sync.OnceValues(newSession),
		cellContext: cellContext,
		keyboard:    newKeyboard(),
		outlets:     []*outlet{newOutlet(os.Stdout), newOutlet(os.Stderr)},
		reports:     inheritedPipe(reports),
		resume:      make(chan struct{}, 1),
	}
	go c.session() //nolint:errcheck // a head start; each call gets the error
	c.serve(json.NewDecoder(inheritedPipe(requests)))
	killDescendants()
	os.Exit(0)
}

type child struct {
	session     func() (Session, error)
	cellContext func(context.Context, func(display.Bundle)) context.Context
	keyboard    *keyboard
	outlets     []*outlet
	easel       easel

	calling sync.Mutex // the parent may give up on a call, and make another

	reporting sync.Mutex
	reports   *os.File
	resume    chan struct{}
}

// A runningCell is what the parent's later requests can reach of a cell.
type runningCell struct {
	call  int
	stop  context.CancelFunc
	input chan request
}

// serve never blocks on a cell, so that it always hears a stop, and the parent's death.
func (c *child) serve(requests *json.Decoder) {
	var cell runningCell
	for {
		var req request
		if requests.Decode(&req) != nil {
			return
		}
		switch req.Verb {
		case verbExecute:
			var ctx context.Context
			cell = runningCell{call: req.Call, input: make(chan request, 1)}
			ctx, cell.stop = context.WithCancel(context.Background())
			input := cell.input
			go c.answer(req, func(s Session) report { return c.execute(ctx, s, req, input) })
		case verbComplete:
			go c.answer(req, func(s Session) report { return complete(s, req) })
		case verbInspect:
			go c.answer(req, func(s Session) report { return report{Bundle: s.Inspect(req.Code, req.Cursor)} })
		case verbStop:
			if req.Call == cell.call {
				cell.stop()
			}
		case verbInput:
			if req.Call == cell.call {
				cell.input <- req
			}
		case verbResume:
			c.resume <- struct{}{}
		}
	}
}

// answer reports the outcome of do, even if it panics: a fault in the session is no reason to lose its variables.
func (c *child) answer(req request, do func(Session) report) {
	c.calling.Lock()
	defer c.calling.Unlock()
	var outcome report
	defer func() {
		if cause := recover(); cause != nil {
			outcome.Failure = &backend.Error{Kind: "InternalError", Message: fmt.Sprint("a fault in the kernel: ", cause)}
		}
		outcome.Verb, outcome.Call = verbAnswer, req.Call
		if err := c.tell(outcome); err != nil {
			_ = c.tell(report{Verb: verbAnswer, Call: req.Call, Failure: backend.AsError(err)})
		}
	}()
	if s, err := c.session(); err != nil {
		outcome.Failure = backend.AsError(err)
	} else {
		outcome = do(s)
	}
}

func (c *child) execute(ctx context.Context, s Session, req request, input <-chan request) report {
	for _, o := range c.outlets {
		o.reopenIfClosed()
	}
	var ask func() <-chan request
	if req.CanPrompt {
		ask = func() <-chan request {
			_ = c.tell(report{Verb: verbPrompt, Call: req.Call})
			return input
		}
	}
	endInput, err := c.keyboard.open(ctx, ask)
	if err != nil {
		return report{Failure: backend.AsError(fmt.Errorf("opening the cell's standard input: %w", err))}
	}
	defer endInput()

	ctx = display.WithSink(ctx, func(event display.Event) error { return c.tell(report{Verb: verbDisplay, Event: event}) })
	if c.cellContext != nil {
		ctx = c.cellContext(ctx, func(bar display.Bundle) { _ = c.tell(report{Verb: verbProgress, Call: req.Call, Bundle: bar}) })
	}
	c.easel.forget(req.ClosedPanels)
	if req.Move != nil {
		return report{Failure: c.easel.redraw(ctx, *req.Move)}
	}
	if req.HasStage {
		host, leave := c.easel.host(req.Call, c.tell)
		defer leave()
		ctx = panel.WithHost(ctx, host)
	}
	result, err := s.Execute(ctx, session.Cell{Code: req.Code, Name: req.Name})
	if known, ok := errors.AsType[*session.Error](err); ok {
		err = &backend.Error{Kind: known.Kind, Message: known.Message, Traceback: known.Traceback}
	}
	if err != nil {
		return report{Failure: backend.AsError(err)}
	}
	return report{Bundle: result}
}

func complete(s Session, req request) report {
	matches, start, end := s.Complete(req.Code, req.Cursor)
	found := backend.Completions{Start: start, End: end}
	for _, match := range matches {
		found.Matches = append(found.Matches, backend.Match{Text: match.Text, Kind: match.Kind, Signature: match.Signature})
	}
	return report{Completions: found}
}

// tell sends a report.
func (c *child) tell(r report) error {
	data, err := json.Marshal(r)
	if err != nil {
		return fmt.Errorf("cannot show the value: %w", err)
	}
	c.reporting.Lock()
	defer c.reporting.Unlock()
	if _, err := c.reports.Write(data); err != nil {
		return err
	}
	if r.holdsUpChild() {
		<-c.resume
	}
	return nil
}
