// Package progress carries progress reports in a context.
//
// A listener attaches itself with [With]. A long call opens a [Task] with
// [Start], which costs next to nothing when nobody listens.
package progress

import (
	"context"
	"slices"
	"sync"
	"time"
)

// interval is the least time between two reports of a running task.
const interval = 50 * time.Millisecond

// Report is the state of one task.
type Report struct {
	Label    string // what is being done; the same in all of a task's reports
	Done     int    // steps done so far
	Total    int    // steps in all, or 0 if unknown
	Finished bool   // set in the task's last report, even if it stopped short of Total
	Curve    *Curve // the points of [Task.Plot] so far, or nil if there are none
}

// Curve shows how a task converges. It must not be changed.
type Curve struct {
	XLabel, YLabel string
	X, Y           []float64 // evenly thinned once they are many, but the last is always the latest
}

// maxPoints is the number of a curve's points at which every other one is dropped.
const maxPoints = 512

type listenerKey struct{}

type listener struct {
	mu     sync.Mutex // guards calls of report, and every Task that reports here
	report func(Report)
}

// With returns a context whose tasks report to the given function, in place of
// any earlier one; nil silences them. The function is called from any
// goroutine, one call at a time, and holds up the work until it returns.
func With(ctx context.Context, report func(Report)) context.Context {
	if ctx == nil {
		ctx = context.Background()
	}
	return context.WithValue(ctx, listenerKey{}, &listener{report: report})
}

// Task reports the progress of one piece of work, at its start, at its finish
// and at most 20 times a second in between. It is safe for concurrent use.
// A nil or zero Task does nothing.
type Task struct {
	listener *listener
	state    Report
	sent     time.Time

	curve   *Curve // a pointer, so that a Task stays comparable
	plotted int    // the points given so far
	halved  int    // how often the curve was thinned
}

// Start opens a task of total steps, to be closed with [Task.Finish].
func Start(ctx context.Context, label string, total int) *Task {
	if ctx == nil {
		return nil
	}
	l, ok := ctx.Value(listenerKey{}).(*listener)
	if !ok || l.report == nil {
		return nil
	}
	t := &Task{listener: l, state: Report{Label: label, Total: max(total, 0)}}
	t.Add(0)
	return t
}

// Add records that more steps are done.
func (t *Task) Add(steps int) { t.update(steps, false) }

// Plot adds a point to the task's curve, which a notebook draws below the bar while the task runs.
func (t *Task) Plot(xLabel, yLabel string, x, y float64) {
	if t == nil || t.listener == nil {
		return
	}
	t.extend(xLabel, yLabel, x, y)
	t.Add(0)
}

// extend keeps every 2^halved-th point, and the latest.
func (t *Task) extend(xLabel, yLabel string, x, y float64) {
	t.listener.mu.Lock()
	defer t.listener.mu.Unlock()
	if t.curve == nil {
		t.curve = &Curve{}
	}
	c, kept := t.curve, (t.plotted+1<<t.halved-1)>>t.halved
	if kept >= maxPoints {
		kept, t.halved = kept/2, t.halved+1
		for i := range kept {
			c.X[i], c.Y[i] = c.X[2*i], c.Y[2*i]
		}
	}
	*c = Curve{xLabel, yLabel, append(c.X[:kept], x), append(c.Y[:kept], y)}
	t.plotted++
}

// Finish sends the last report. Later calls on the task do nothing.
func (t *Task) Finish() { t.update(0, true) }

func (t *Task) update(steps int, finished bool) {
	if t == nil || t.listener == nil {
		return
	}
	t.listener.mu.Lock()
	defer t.listener.mu.Unlock()
	if t.state.Finished {
		return
	}
	t.state.Done += steps
	t.state.Finished = finished
	if finished || time.Since(t.sent) >= interval {
		if c := t.curve; c != nil {
			t.state.Curve = &Curve{c.XLabel, c.YLabel, slices.Clone(c.X), slices.Clone(c.Y)}
		}
		t.listener.report(t.state)
		t.sent = time.Now()
	}
}
