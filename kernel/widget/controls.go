package widget

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"qonvoy/kernel/internal/panel"
)

// maxExact is the greatest integer up to which a browser can count.
const maxExact = 1<<53 - 1

// A Control is a Slider, an IntSlider, a Dropdown or a Checkbox.
type Control interface {
	// resolve checks the control and fills in its defaults.
	resolve() (panel.Control, error)
}

// A Slider picks a number.
type Slider struct {
	Label string
	// Min and Max are the ends. If both are 0, Max is 1.
	Min, Max float64
	// Step is the distance between stops, counted from Min. The default is the greatest power of ten that gives
	// 100 steps or more, adjusted if need be so that Value is a stop.
	Step float64
	// Value is where the slider starts. It is moved to the nearest stop or end.
	Value float64
}

func (s Slider) resolve() (panel.Control, error) {
	c := panel.Control{Kind: panel.Slider, Label: s.Label, Min: s.Min, Max: s.Max, Step: s.Step, Value: s.Value}
	if c.Min == 0 && c.Max == 0 {
		c.Max = 1
	}
	if c.Step == 0 && c.Max > c.Min {
		const slack = 1e-9 // the logarithm of a power of ten may fall just short
		c.Step = math.Pow10(int(math.Floor(math.Log10(c.Max-c.Min)+slack)) - 2)
		if c.Value > c.Min && c.Value < c.Max && nearestStop(c) != c.Value {
			c.Step = (c.Value - c.Min) / math.Ceil((c.Value-c.Min)/c.Step)
		}
	}
	err := fit(&c)
	return c, err
}

// An IntSlider picks a whole number.
type IntSlider struct {
	Label string
	// Min and Max are the ends. If both are 0, Max is 10.
	Min, Max int
	// Step is the distance between stops, counted from Min. The default is 1.
	Step int
	// Value is where the slider starts. It is moved to the nearest stop or end.
	Value int
}

func (s IntSlider) resolve() (panel.Control, error) {
	c := panel.Control{
		Kind: panel.IntSlider, Label: s.Label,
		Min: float64(s.Min), Max: float64(s.Max), Step: float64(cmp.Or(s.Step, 1)), Value: float64(s.Value),
	}
	if c.Min == 0 && c.Max == 0 {
		c.Max = 10
	}
	err := fit(&c)
	if max(-c.Min, c.Max) > maxExact {
		err = errors.New("the ends must be within ±2^53, where browsers can count exactly")
	}
	return c, err
}

// fit checks a slider, and moves its value to a stop, as a browser would at once.
func fit(c *panel.Control) error {
	switch span := c.Max - c.Min; {
	case !(span > 0) || math.IsInf(span, 0):
		return fmt.Errorf("it needs a finite Min below a finite Max, not %v and %v", c.Min, c.Max)
	case !(c.Step > 0 && c.Step <= span):
		return fmt.Errorf("it needs a Step above 0 and up to Max-Min, not %v", c.Step)
	case math.IsNaN(c.Value):
		return errors.New("its Value is NaN")
	}
	c.Value = nearestStop(*c)
	return nil
}

func nearestStop(c panel.Control) float64 {
	value := min(max(c.Value, c.Min), c.Max)
	stop := min(c.Min+c.Step*math.Round((value-c.Min)/c.Step), c.Max)
	if value == c.Max || c.Kind == panel.Slider && math.Abs(stop-value) < panel.Hair*c.Step {
		return value
	}
	return stop
}

// A Dropdown picks one of several texts.
type Dropdown struct {
	Label   string
	Options []string
	// Value is the option to start with. The default is the first.
	Value string
}

func (d Dropdown) resolve() (panel.Control, error) {
	index := slices.Index(d.Options, d.Value)
	c := panel.Control{
		Kind: panel.Dropdown, Label: d.Label,
		Max: float64(len(d.Options) - 1), Value: float64(max(index, 0)), Options: slices.Clone(d.Options),
	}
	switch {
	case len(d.Options) == 0:
		return c, errors.New("it has no Options")
	case len(slices.Compact(slices.Sorted(slices.Values(d.Options)))) < len(d.Options):
		return c, fmt.Errorf("two of its Options %q are the same", d.Options)
	case index < 0 && d.Value != "":
		return c, fmt.Errorf("its Value %q is not among its Options %q", d.Value, d.Options)
	}
	return c, nil
}

// A Checkbox is on or off.
type Checkbox struct {
	Label string
	Value bool
}

func (b Checkbox) resolve() (panel.Control, error) {
	c := panel.Control{Kind: panel.Checkbox, Label: b.Label, Max: 1}
	if b.Value {
		c.Value = 1
	}
	return c, nil
}

// argument is a control's value as the user's function takes it.
func argument(c panel.Control, value float64) reflect.Value {
	switch c.Kind {
	case panel.IntSlider:
		return reflect.ValueOf(int(value))
	case panel.Dropdown:
		return reflect.ValueOf(c.Options[int(value)])
	case panel.Checkbox:
		return reflect.ValueOf(value != 0)
	default:
		return reflect.ValueOf(value)
	}
}

func describe(c panel.Control) string {
	switch c.Kind {
	case panel.IntSlider:
		return fmt.Sprintf("%d (slider from %d to %d)", int(c.Value), int(c.Min), int(c.Max))
	case panel.Dropdown:
		return fmt.Sprintf("%v (one of %s)", argument(c, c.Value), strings.Join(c.Options, ", "))
	case panel.Checkbox:
		return fmt.Sprintf("%v (checkbox)", argument(c, c.Value))
	default:
		return fmt.Sprintf("%.6g (slider from %.6g to %.6g)", c.Value, c.Min, c.Max)
	}
}
