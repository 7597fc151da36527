// Package backend is what those who submit cells (a Jupyter client, a notebook file) share with what runs them.
package backend

import (
	"context"
	"errors"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/panel"
)

// A Backend runs and explains code. Calls do not overlap, and offsets count bytes.
// A cancelled ctx means that nobody is waiting any longer: the call must return at once.
type Backend interface {
	// Execute runs a cell, and returns how its last expression is shown, or nil.
	// A failure should be an *Error.
	Execute(ctx context.Context, cell Cell) (display.Bundle, error)
	// Complete lists the ways to finish the name at the cursor.
	Complete(ctx context.Context, code string, cursor int) (Completions, error)
	// Inspect describes the name at the cursor, or returns nil.
	Inspect(ctx context.Context, code string, cursor int) (display.Bundle, error)
	// IsComplete says whether code is "complete", "incomplete" or "invalid", and how to indent its next line.
	IsComplete(ctx context.Context, code string) (status, indent string, err error)
}

// A Cell is code to run, with its links to the user.
type Cell struct {
	Code string
	// Name stands for the cell in errors, as "In[3]" does. It may be empty.
	Name string
	// Output takes what the cell shows, and stays usable after it. Nil discards it.
	Output Output
	// ReadLine prompts the user, and returns io.EOF at the end of input. It is nil if nobody can be asked.
	ReadLine func(ctx context.Context) (string, error)
	// Stop delivers a value each time that the user asks the cell to stop.
	Stop <-chan struct{}

	// Stage shows the cell's panels. It is nil if nobody could move their controls.
	Stage Stage
	// Move, if not nil, is drawn in place of running Code. Output is then let go when the call returns.
	Move *Move
	// ClosedPanels will not be drawn again.
	ClosedPanels []string
}

// A Stage shows panels of controls. Its calls come in order with those of the cell's Output.
type Stage interface {
	// BeginPanel says that the output from now on is a panel's first drawing.
	BeginPanel()
	// EndPanel shows the panel, which can be drawn until lost is closed. Nil leaves the drawing as ordinary output.
	EndPanel(p *panel.Panel, lost <-chan struct{})
}

// A Move asks for a panel's drawing, with a value for each of its controls.
type Move struct {
	Panel  string
	Values []float64
}

// An Output receives what a cell shows, in order. Its methods are safe for concurrent use,
// and may take their time in order to slow the cell down.
type Output interface {
	// Stream adds text to "stdout" or "stderr". The text is valid UTF-8.
	Stream(name, text string)
	// Display adds, replaces or clears rich output.
	Display(event display.Event)
	// Progress shows how far the cell has come, in place of the last report. Nil takes the report away.
	Progress(report display.Bundle)
}

// Completions are the texts that can replace code[Start:End].
type Completions struct {
	Matches    []Match
	Start, End int
}

// A Match is one way to finish a name.
type Match struct {
	Text      string
	Kind      string // "function", "module", "variable", ...
	Signature string
}

// Discard is an Output that shows nothing.
type Discard struct{}

// Stream does nothing.
func (Discard) Stream(_, _ string) {}

// Display does nothing.
func (Discard) Display(display.Event) {}

// Progress does nothing.
func (Discard) Progress(display.Bundle) {}

// An Error is a cell's failure, in the form that the protocol and notebook files share.
type Error struct {
	Kind      string   `json:"ename"`
	Message   string   `json:"evalue"`
	Traceback []string `json:"traceback"` // the whole report: most clients show nothing else
}

// Error returns the kind and the message.
func (e *Error) Error() string { return e.Kind + ": " + e.Message }

// AsError returns err as an Error with a traceback.
func AsError(err error) *Error {
	failure := Error{Kind: "Error", Message: err.Error()}
	if known, ok := errors.AsType[*Error](err); ok {
		failure = *known
	}
	if len(failure.Traceback) == 0 {
		failure.Traceback = []string{failure.Error()}
	}
	return &failure
}
