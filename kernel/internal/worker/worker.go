package worker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/session"
)

// stopGrace is how long a cell has to obey the first stop. A double click must not cost the variables.
const stopGrace = 1500 * time.Millisecond

// A Worker is the parent's side. It starts a new child whenever the last has died.
type Worker struct {
	dir     string
	process *process // nil from the report of a death until the next call
	calls   int
	unheard *backend.Error // a death that no cell has reported yet

	mu sync.Mutex
	to destination
}

// A destination is where the child's reports go.
type destination struct {
	output backend.Output // of the running cell, or else of the last one that had any
	call   int            // the one whose progress and panels are of interest
	stage  backend.Stage
}

var _ backend.Backend = (*Worker)(nil)

// Start starts a child in dir, or in the working directory if dir is empty. It does not wait for it to be ready.
func Start(dir string) (*Worker, error) {
	w := &Worker{dir: dir, to: destination{output: backend.Discard{}}}
	if err := w.revive(); err != nil {
		return nil, err
	}
	return w, nil
}

// Close kills the child and all that it started, and passes on their last output. It must not overlap a call.
func (w *Worker) Close() {
	if w.process != nil {
		w.process.kill()
		w.process = nil
	}
}

func (w *Worker) revive() (err error) {
	if w.process != nil && w.process.exited.Load() {
		<-w.process.done
		w.unheard, w.process = w.process.death, nil
	}
	if w.process == nil {
		if w.process, err = startProcess(w.dir, w.stream, w.show); err != nil {
			return fmt.Errorf("cannot start the process that runs cells: %w", err)
		}
	}
	return nil
}

func (w *Worker) route(to destination) (previous destination) {
	w.mu.Lock()
	defer w.mu.Unlock()
	previous, w.to = w.to, to
	return previous
}

func (w *Worker) destination() destination {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.to
}

func (w *Worker) stream(name, text string) {
	w.destination().output.Stream(name, text)
}

func (w *Worker) show(r report) {
	switch to := w.destination(); {
	case r.Verb == verbDisplay:
		to.output.Display(r.Event)
	case r.Call != to.call:
	case r.Verb == verbProgress:
		to.output.Progress(r.Bundle)
	case r.Verb == verbBeginPanel:
		to.stage.BeginPanel()
	case r.Verb == verbEndPanel:
		to.stage.EndPanel(r.Panel, r.lost)
	}
}

// Execute implements backend.Backend. Cancelling ctx kills the child.
func (w *Worker) Execute(ctx context.Context, cell backend.Cell) (display.Bundle, error) {
	if err := w.revive(); err != nil {
		return nil, err
	}
	w.calls++
	w.process.capture.startCell()
	switch {
	case cell.Output == nil:
		defer w.route(w.route(destination{output: backend.Discard{}}))
	case cell.Move != nil:
		defer w.route(w.route(destination{output: cell.Output, call: w.calls}))
	default:
		w.route(destination{cell.Output, w.calls, cell.Stage})
		defer w.route(destination{output: cell.Output})
		if w.unheard != nil {
			cell.Output.Stream("stderr", betweenCells(w.unheard))
			w.unheard = nil
		}
	}
	answer, err := w.call(ctx, request{
		Verb: verbExecute, Code: cell.Code, Name: cell.Name, CanPrompt: cell.ReadLine != nil,
		HasStage: cell.Stage != nil, Move: cell.Move, ClosedPanels: cell.ClosedPanels,
	}, cell)
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		w.Close()
	}
	return answer.Bundle, err
}

// Complete implements backend.Backend.
func (w *Worker) Complete(ctx context.Context, code string, cursor int) (backend.Completions, error) {
	answer, err := w.ask(ctx, request{Verb: verbComplete, Code: code, Cursor: cursor})
	return answer.Completions, err
}

// Inspect implements backend.Backend.
func (w *Worker) Inspect(ctx context.Context, code string, cursor int) (display.Bundle, error) {
	answer, err := w.ask(ctx, request{Verb: verbInspect, Code: code, Cursor: cursor})
	return answer.Bundle, err
}

// IsComplete implements backend.Backend. It needs no session, so the child is not asked.
func (w *Worker) IsComplete(_ context.Context, code string) (status, indent string, err error) {
	completeness, indent := session.IsComplete(code)
	return string(completeness), indent, nil
}

func (w *Worker) ask(ctx context.Context, req request) (report, error) {
	if err := w.revive(); err != nil {
		return report{}, err
	}
	w.calls++
	return w.call(ctx, req, backend.Cell{})
}

// call sends a request and waits for its answer, serving the cell's prompts and stops meanwhile.
func (w *Worker) call(ctx context.Context, req request, cell backend.Cell) (report, error) {
	p, id := w.process, w.calls
	req.Call = id
	p.send(req)

	var prompts sync.WaitGroup
	defer prompts.Wait()
	prompting, endPrompts := context.WithCancel(ctx)
	defer endPrompts()
	var stopped time.Time
	var overdue <-chan time.Time
	for {
		select {
		case r := <-p.answers:
			switch {
			case r.Call != id:
			case r.Verb == verbPrompt:
				if prompting.Err() == nil {
					prompts.Go(func() { w.prompt(prompting, p, id, cell) })
				}
			case r.Failure != nil:
				return r, r.Failure
			default:
				return r, nil
			}
		case <-cell.Stop:
			if stopped.IsZero() {
				stopped = time.Now()
				endPrompts()
				p.send(request{Verb: verbStop, Call: id})
			} else {
				overdue = time.After(stopGrace - time.Since(stopped))
			}
		case <-overdue:
			p.kill()
			return report{}, w.bury(lost("Interrupted", "the cell did not stop, so its process was replaced"), cell)
		case <-p.done:
			return report{}, w.bury(p.death, cell)
		case <-ctx.Done():
			return report{}, ctx.Err()
		}
	}
}

// bury forgets the dead child. If the user will not see this call's error, the next cell tells of it.
func (w *Worker) bury(death *backend.Error, cell backend.Cell) error {
	w.process = nil
	if cell.Output == nil || cell.Move != nil {
		w.unheard = death
	}
	return death
}

func (w *Worker) prompt(ctx context.Context, p *process, call int, cell backend.Cell) {
	line, err := cell.ReadLine(ctx)
	if ctx.Err() != nil {
		return
	}
	if err != nil && !errors.Is(err, io.EOF) {
		w.stream("stderr", err.Error()+"\n")
	}
	p.send(request{Verb: verbInput, Call: call, Line: line, EOF: err != nil})
}
