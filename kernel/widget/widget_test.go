package widget

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/panel"
)

// A page records the text of displays and, if it is live, the last panel.
type page struct {
	shown []string
	ended bool
	panel *panel.Panel
	draw  panel.Draw
}

func (p *page) still(t *testing.T) context.Context {
	return display.WithSink(t.Context(), func(event display.Event) error {
		p.shown = append(p.shown, fmt.Sprint(event.Bundle["text/plain"]))
		return nil
	})
}

func (p *page) live(t *testing.T) context.Context {
	return panel.WithHost(p.still(t), func() func(*panel.Panel, panel.Draw) {
		return func(made *panel.Panel, draw panel.Draw) { p.ended, p.panel, p.draw = true, made, draw }
	})
}

type name string

func spell(_ context.Context, x float64, n int, option name, on bool) (string, error) {
	return fmt.Sprintf("%v %v %v %v", x, n, option, on), nil
}

func TestControlsAreTextWhereTheyCannotMove(t *testing.T) {
	var p page
	err := Interact(p.still(t), spell,
		Slider{Label: "γ", Min: -math.Pi, Max: math.Pi, Value: 9}, IntSlider{Label: "two\nlines", Min: 1, Max: 5},
		Dropdown{Label: "mixer", Options: []string{"grover", "ring"}}, &Checkbox{Value: true})
	want := "γ = 3.14159 (slider from -3.14159 to 3.14159)\ntwo lines = 1 (slider from 1 to 5)\n" +
		"mixer = grover (one of grover, ring)\ntrue (checkbox)|3.141592653589793 1 grover true"
	if got := strings.Join(p.shown, "|"); err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestARedrawingGetsEveryValue(t *testing.T) {
	var p page
	ctx, options := p.live(t), []string{"a", "b"}
	if err := Interact(ctx, spell, Slider{}, IntSlider{}, Dropdown{Options: options, Value: "b"}, Checkbox{}); err != nil {
		t.Fatal(err)
	}
	options[0] = "changed later"
	if err := p.draw(ctx, []float64{0.25, 7, 0, 1}); err != nil {
		t.Fatal(err)
	}
	if want := []string{"0 0 b false", "0.25 7 a true"}; !reflect.DeepEqual(p.shown, want) {
		t.Errorf("got %q, want %q", p.shown, want)
	}
}

func TestAFunctionThatDoesNotFitIsToldWhatWould(t *testing.T) {
	for _, draw := range []any{
		nil, 3, spell, (func(context.Context, int) (any, error))(nil),
		func(context.Context, float64) (any, error) { return nil, nil },
		func(context.Context, ...int) (any, error) { return nil, nil },
		func(int, int) (any, error) { return nil, nil },
		func(context.Context, int) (any, bool) { return nil, false },
		func(context.Context, int) {},
	} {
		err := Interact(t.Context(), draw, IntSlider{})
		if err == nil || !strings.Contains(err.Error(), "func(context.Context, int) (any, error), and got") {
			t.Errorf("%T gave %v", draw, err)
		}
	}
}

func TestTheDefaultStepIsAPowerOfTen(t *testing.T) {
	for span, want := range map[float64]float64{0: 0.01, 1e-3: 1e-5, 0.99: 1e-3, math.Pi: 0.01, 10: 0.1, 1000: 10} {
		if b, err := (Slider{Max: span}).resolve(); err != nil || b.Step != want {
			t.Errorf("a span of %v has steps of %v, %v; want %v", span, b.Step, err, want)
		}
	}
}

func TestASliderStartsAtAStop(t *testing.T) {
	for want, control := range map[float64]Control{
		-1.5:        Slider{Min: -math.Pi, Max: math.Pi, Value: -1.5},
		math.Pi / 4: Slider{Max: 2, Value: math.Pi / 4},
		0.3:         Slider{Step: 0.1, Value: 0.3},
		0.75:        Slider{Step: 0.25, Value: 0.7},
		6:           IntSlider{Min: 1, Max: 20, Step: 5, Value: 4},
	} {
		b, err := control.resolve()
		if steps := (b.Value - b.Min) / b.Step; err != nil || b.Value != want || math.Abs(steps-math.Round(steps)) > 1e-9 {
			t.Errorf("%+v starts at %v, %v steps from Min, %v; want %v", control, b.Value, steps, err, want)
		}
	}
}

func TestBadControlsAreRefusedBeforeAnythingIsShown(t *testing.T) {
	for want, controls := range map[string][]Control{
		"at least one control":                  nil,
		"control 1 is nil":                      {nil},
		"control 2 is nil":                      {Checkbox{}, (*Slider)(nil)},
		`control 1 ("x"): it needs a finite`:    {Slider{Label: "x", Min: 2, Max: 1}},
		"not 0 and +Inf":                        {Slider{Max: math.Inf(1)}},
		"not NaN and 1":                         {Slider{Min: math.NaN(), Max: 1}},
		"Step above 0 and up to Max-Min, not -": {IntSlider{Step: -1}},
		"up to Max-Min, not 2":                  {Slider{Step: 2}},
		"Value is NaN":                          {Slider{Value: math.NaN()}},
		"within ±2^53":                          {IntSlider{Max: math.MaxInt}},
		"no Options":                            {Dropdown{}},
		"are the same":                          {Dropdown{Options: []string{"a", "b", "a"}}},
		`"c" is not among`:                      {Dropdown{Options: []string{"a"}, Value: "c"}},
	} {
		var p page
		if err := Interact(p.still(t), spell, controls...); err == nil || !strings.Contains(err.Error(), want) || p.shown != nil {
			t.Errorf("got %v and %q, want an error with %q", err, p.shown, want)
		}
	}
}

func TestAFailedFirstDrawingMakesNoPanel(t *testing.T) {
	var p page
	failure := errors.New("no")
	err := Interact(p.live(t), func(context.Context, bool) (any, error) { return 1, failure }, Checkbox{})
	if !errors.Is(err, failure) || !p.ended || p.panel != nil || p.shown != nil {
		t.Errorf("got %v and %+v", err, p)
	}
}
