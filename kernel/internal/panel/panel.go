// Package panel is what package widget shares with the kernel: a set of controls, and the way to put it on show.
package panel

import "context"

// A Kind is a sort of control.
type Kind string

// The kinds of control.
const (
	Slider    Kind = "slider"
	IntSlider Kind = "int slider"
	Dropdown  Kind = "dropdown"
	Checkbox  Kind = "checkbox"
)

// A Control picks a number from Min to Max. A dropdown's is the index of an option, and a checkbox's is 0 or 1.
type Control struct {
	Kind                  Kind
	Label                 string
	Min, Max, Step, Value float64
	Options               []string
}

// Hair is the share of a step within which two values are the same, but for rounding.
const Hair = 1e-6

// A Panel is the controls of one drawing.
type Panel struct {
	ID       string
	Controls []Control
	Text     string // stands for the controls where they cannot be shown
}

// A Draw shows the drawing for some values, one for each control.
type Draw func(ctx context.Context, values []float64) error

// A Host starts a panel, or returns nil if it cannot. All that is shown until the call of end is the panel's first
// drawing. A nil panel leaves that as ordinary output.
type Host func() (end func(*Panel, Draw))

type hostKey struct{}

// WithHost returns a context whose panels are live.
func WithHost(ctx context.Context, host Host) context.Context {
	return context.WithValue(ctx, hostKey{}, host)
}

// Begin calls the Host in ctx. It returns nil if there is none.
func Begin(ctx context.Context) (end func(*Panel, Draw)) {
	if host, _ := ctx.Value(hostKey{}).(Host); host != nil {
		return host()
	}
	return nil
}
