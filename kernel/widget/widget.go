// Package widget puts sliders, dropdowns and checkboxes above a drawing, which follows them:
//
//	x := &widget.Slider{Label: "x", Max: math.Pi, Value: 1}
//	widget.Interact(ctx, func(ctx context.Context) (any, error) {
//		return math.Sin(x.Value), nil
//	}, x)
//
// The controls move in any client that has ipywidgets 8. Anywhere else they are text, above the first drawing.
package widget

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/panel"
)

// Interact shows the controls, and below them what draw prints, shows and returns. It fails if that first call does.
//
// Whenever a control moves, each control's Value is set and draw is called again, with a context of its own that the
// stop button cancels. Its output, error or panic replaces the drawing. These calls come between cells, one at a time,
// and skip the values that a drag has already left behind.
func Interact(ctx context.Context, draw func(ctx context.Context) (any, error), controls ...Control) error {
	if ctx == nil || draw == nil {
		return errors.New("widget: Interact needs a context and a function to draw with")
	}
	p, setters, err := newPanel(controls)
	if err != nil {
		return err
	}
	redraw := func(ctx context.Context, values []float64) error {
		for i, set := range setters {
			set(values[i])
		}
		drawing, err := draw(ctx)
		if _, shown := drawing.(*display.Handle); err == nil && drawing != nil && !shown {
			_, err = display.Show(ctx, drawing)
		}
		return err
	}

	var drawn *panel.Panel
	if end := panel.Begin(ctx); end != nil {
		defer func() { end(drawn, redraw) }() // after a panic or a stop too
	} else if _, err := display.Show(ctx, display.Bundle{"text/plain": p.Text}); err != nil {
		return err
	}
	values := make([]float64, len(p.Controls))
	for i, c := range p.Controls {
		values[i] = c.Value
	}
	if err := redraw(ctx, values); err != nil {
		return err
	}
	drawn = p
	return nil
}

func newPanel(controls []Control) (*panel.Panel, []func(float64), error) {
	if len(controls) == 0 {
		return nil, nil, errors.New("widget: Interact needs at least one control, after the function")
	}
	p := &panel.Panel{ID: rand.Text()}
	var setters []func(float64)
	var lines []string
	for i, control := range controls {
		if value := reflect.ValueOf(control); control == nil || value.Kind() == reflect.Pointer && value.IsNil() {
			return nil, nil, fmt.Errorf("widget: control %d is nil", i+1)
		}
		b, err := control.bind()
		if first := slices.IndexFunc(controls, func(c Control) bool { return reflect.ValueOf(c) == reflect.ValueOf(control) }); first < i {
			err = fmt.Errorf("it is control %d again", first+1)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("widget: control %d (%q): %w", i+1, b.Label, err)
		}
		if b.Label != "" {
			b.text = b.Label + " = " + b.text
		}
		p.Controls, setters = append(p.Controls, b.Control), append(setters, b.set)
		lines = append(lines, strings.Join(strings.FieldsFunc(b.text, unicode.IsControl), " "))
	}
	p.Text = strings.Join(lines, "\n")
	return p, setters, nil
}
