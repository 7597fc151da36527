// Package widget puts sliders, dropdowns and checkboxes above a drawing, which follows them:
//
//	widget.Interact(ctx, func(ctx context.Context, x float64) (any, error) {
//		return math.Sin(x), nil
//	}, widget.Slider{Label: "x", Max: math.Pi, Value: 1})
//
// The controls move in any client that has ipywidgets 8. Anywhere else they are text, above the first drawing.
package widget

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/panel"
)

// Interact shows the controls, and below them what draw prints, shows and returns. It fails if that first call does.
//
// draw is a function that takes a context.Context and then the value of each control, in order: a float64 for a
// Slider, an int for an IntSlider, a string for a Dropdown and a bool for a Checkbox, or a type defined as one of
// those. It returns a value of any type, and an error.
//
// Whenever a control moves, draw is called again, with a context of its own that the stop button cancels. Its output,
// error or panic replaces the drawing. These calls come between cells, one at a time, and skip the values that a drag
// has already left behind.
func Interact(ctx context.Context, draw any, controls ...Control) error {
	if ctx == nil {
		return errors.New("widget: the context is nil; in a cell, pass ctx")
	}
	p, err := newPanel(controls)
	if err != nil {
		return err
	}
	redraw, err := adapt(draw, p.Controls)
	if err != nil {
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

func newPanel(controls []Control) (*panel.Panel, error) {
	if len(controls) == 0 {
		return nil, errors.New("widget: Interact needs at least one control, after the function")
	}
	p := &panel.Panel{ID: rand.Text()}
	var lines []string
	for i, control := range controls {
		if value := reflect.ValueOf(control); control == nil || value.Kind() == reflect.Pointer && value.IsNil() {
			return nil, fmt.Errorf("widget: control %d is nil", i+1)
		}
		c, err := control.resolve()
		if err != nil {
			return nil, fmt.Errorf("widget: control %d (%q): %w", i+1, c.Label, err)
		}
		line := describe(c)
		if c.Label != "" {
			line = c.Label + " = " + line
		}
		p.Controls, lines = append(p.Controls, c), append(lines, strings.Join(strings.FieldsFunc(line, unicode.IsControl), " "))
	}
	p.Text = strings.Join(lines, "\n")
	return p, nil
}

// adapt checks that draw fits the controls. It is given the values, and does not read them from variables, since
// a later cell that reused those names would silently change what it draws.
func adapt(draw any, controls []panel.Control) (panel.Draw, error) {
	fn := reflect.ValueOf(draw)
	fits := fn.Kind() == reflect.Func && !fn.IsNil() &&
		fn.Type().NumIn() == 1+len(controls) && fn.Type().In(0) == reflect.TypeFor[context.Context]() &&
		fn.Type().NumOut() == 2 && fn.Type().Out(1) == reflect.TypeFor[error]()
	parameters := []string{"context.Context"}
	for i, c := range controls {
		want := argument(c, c.Value).Kind()
		fits, parameters = fits && fn.Type().In(1+i).Kind() == want, append(parameters, want.String())
	}
	if !fits {
		return nil, fmt.Errorf("widget: these controls need a non-nil func(%s) (any, error), and got %T", strings.Join(parameters, ", "), draw)
	}
	return func(ctx context.Context, values []float64) error {
		arguments := []reflect.Value{reflect.ValueOf(&ctx).Elem()}
		for i, c := range controls {
			arguments = append(arguments, argument(c, values[i]).Convert(fn.Type().In(1+i)))
		}
		results := fn.Call(arguments)
		drawing := results[0].Interface()
		err, _ := results[1].Interface().(error)
		if _, shown := drawing.(*display.Handle); err == nil && drawing != nil && !shown {
			_, err = display.Show(ctx, drawing)
		}
		return err
	}, nil
}
