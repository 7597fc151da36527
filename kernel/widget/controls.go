package widget

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"qonvoy/kernel/internal/panel"
)

// maxExact is the greatest integer up to which a browser can count.
const maxExact = 1<<53 - 1

// A Control is a *Slider, an *IntSlider, a *Dropdown or a *Checkbox.
// Interact reads its fields once, and from then on only sets its Value.
type Control interface {
	bind() (binding, error)
}

// A binding is a control with its defaults filled in.
type binding struct {
	panel.Control
	text string
	set  func(float64)
}

// A Slider picks a number.
type Slider struct {
	Label string
	// Min and Max are the ends. If both are 0, Max is 1.
	Min, Max float64
	// Step is the least move. The default is the greatest power of ten that gives at least 100 steps.
	Step float64
	// Value is where the slider stands. One that is beyond an end is moved to that end.
	Value float64
}

func (s *Slider) bind() (binding, error) {
	c := panel.Control{Kind: panel.Slider, Label: s.Label, Min: s.Min, Max: s.Max, Step: s.Step, Value: s.Value}
	if c.Min == 0 && c.Max == 0 {
		c.Max = 1
	}
	if c.Step == 0 && c.Max > c.Min {
		const slack = 1e-9 // the logarithm of a power of ten may fall just short
		c.Step = math.Pow10(int(math.Floor(math.Log10(c.Max-c.Min)+slack)) - 2)
	}
	err := fit(&c)
	text := fmt.Sprintf("%.6g (slider from %.6g to %.6g)", c.Value, c.Min, c.Max)
	return binding{c, text, func(v float64) { s.Value = v }}, err
}

// An IntSlider picks a whole number.
type IntSlider struct {
	Label string
	// Min and Max are the ends. If both are 0, Max is 10.
	Min, Max int
	// Step is the least move. The default is 1.
	Step int
	// Value is where the slider stands. One that is beyond an end is moved to that end.
	Value int
}

func (s *IntSlider) bind() (binding, error) {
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
	text := fmt.Sprintf("%.0f (slider from %.0f to %.0f)", c.Value, c.Min, c.Max)
	return binding{c, text, func(v float64) { s.Value = int(v) }}, err
}

// fit checks a slider, and moves its value between its ends.
func fit(c *panel.Control) error {
	switch span := c.Max - c.Min; {
	case !(span > 0) || math.IsInf(span, 0):
		return fmt.Errorf("it needs a finite Min below a finite Max, not %v and %v", c.Min, c.Max)
	case !(c.Step > 0 && c.Step <= span):
		return fmt.Errorf("it needs a Step above 0 and up to Max-Min, not %v", c.Step)
	case math.IsNaN(c.Value):
		return errors.New("its Value is NaN")
	}
	c.Value = min(max(c.Value, c.Min), c.Max)
	return nil
}

// A Dropdown picks one of several texts.
type Dropdown struct {
	Label   string
	Options []string
	// Value is the chosen option. The default is the first.
	Value string
}

func (d *Dropdown) bind() (binding, error) {
	options := slices.Clone(d.Options)
	b := binding{Control: panel.Control{Kind: panel.Dropdown, Label: d.Label, Max: float64(len(options) - 1), Options: options}}
	index := slices.Index(options, d.Value)
	switch {
	case len(options) == 0:
		return b, errors.New("it has no Options")
	case len(slices.Compact(slices.Sorted(slices.Values(options)))) < len(options):
		return b, fmt.Errorf("two of its Options %q are the same", options)
	case index < 0 && d.Value != "":
		return b, fmt.Errorf("its Value %q is not among its Options %q", d.Value, options)
	}
	index = max(index, 0)
	b.Value = float64(index)
	b.text = fmt.Sprintf("%s (one of %s)", options[index], strings.Join(options, ", "))
	b.set = func(v float64) { d.Value = options[int(v)] }
	return b, nil
}

// A Checkbox is on or off.
type Checkbox struct {
	Label string
	Value bool
}

func (c *Checkbox) bind() (binding, error) {
	control := panel.Control{Kind: panel.Checkbox, Label: c.Label, Max: 1}
	if c.Value {
		control.Value = 1
	}
	return binding{control, fmt.Sprint(c.Value, " (checkbox)"), func(v float64) { c.Value = v != 0 }}, nil
}
