// Package display shows values in a notebook: as text, tables, HTML, Markdown, LaTeX, JSON or pictures.
//
// A cell's last expression is shown by itself. Call Show for anything more:
//
//	status, _ := display.Show(ctx, display.Markdown("**starting**"))
//	status.Update(display.Markdown("done"))
//
// A type chooses how it looks by having this method, whose result follows the rules of a Bundle:
//
//	MIMEBundle() (map[string]any, error) // or (display.Bundle, error)
//
// The package keeps no state. A host, such as the kernel, says where output goes with WithSink.
package display

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
)

// An Action is what an Event asks of the host. Hosts should ignore actions that they do not know.
type Action string

// The actions that Show, Update and Clear ask for.
const (
	ActionShow   Action = "show"   // add an output
	ActionUpdate Action = "update" // replace the output that was shown with the same ID
	ActionClear  Action = "clear"  // remove the running cell's outputs
)

// An Event is one change to what is on display.
type Event struct {
	Action Action
	ID     string // names the output; empty for ActionClear
	Bundle Bundle // nil for ActionClear
}

type sinkKey struct{}

// WithSink returns a context whose displays go to sink, which may be called from several goroutines at once.
func WithSink(ctx context.Context, sink func(Event) error) context.Context {
	return context.WithValue(ctx, sinkKey{}, sink)
}

func emit(ctx context.Context, event Event) error {
	if sink, _ := ctx.Value(sinkKey{}).(func(Event) error); sink != nil {
		return sink(event)
	}
	if event.Bundle == nil {
		return nil
	}
	_, err := fmt.Println(event.Bundle[plainText])
	return err
}

// A Handle is an output that can be replaced in place.
type Handle struct {
	ctx context.Context // only its values are used, so a handle outlives its cell
	id  string
}

// Show renders v and adds it to the running cell's outputs. With no sink in ctx it prints v's text.
func Show(ctx context.Context, v any) (*Handle, error) {
	handle := &Handle{ctx: ctx, id: rand.Text()}
	if err := handle.send(ActionShow, v); err != nil {
		return nil, err
	}
	return handle, nil
}

// Update replaces the output with v. It works from a later cell too.
func (h *Handle) Update(v any) error {
	if h == nil || h.ctx == nil {
		return errors.New("display: Update needs a handle that Show returned")
	}
	return h.send(ActionUpdate, v)
}

func (h *Handle) send(action Action, v any) error {
	bundle, err := Render(h.ctx, v)
	if err != nil {
		return err
	}
	if bundle == nil {
		bundle = Bundle{plainText: ""}
	}
	return emit(h.ctx, Event{Action: action, ID: h.id, Bundle: bundle})
}

// Clear removes the running cell's outputs.
func Clear(ctx context.Context) error {
	if ctx == nil {
		return errNoContext
	}
	return emit(ctx, Event{Action: ActionClear})
}
