package jupyter

import (
	"encoding/json"
	"fmt"
	"html"
	"maps"
	"math"
	"strings"
	"unicode/utf8"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/panel"
)

// The names of ipywidgets 8, from packages/schema in https://github.com/jupyter-widgets/ipywidgets.
const (
	widgetTarget   = "jupyter.widget"
	controlTarget  = "jupyter.widget.control"
	widgetMetadata = `{"version":"2.1.0"}`
	viewType       = "application/vnd.jupyter.widget-view+json"
)

type module struct{ name, version string }

var (
	baseModule     = module{"@jupyter-widgets/base", "2.0.0"}
	controlsModule = module{"@jupyter-widgets/controls", "2.0.0"}
	outputModule   = module{"@jupyter-widgets/output", "1.0.0"}

	controlNames = map[panel.Kind]string{
		panel.Slider: "FloatSlider", panel.IntSlider: "IntSlider", panel.Dropdown: "Dropdown", panel.Checkbox: "Checkbox",
	}
)

// A state is the attributes of a widget. Clients have a default for each that is left out.
type state map[string]any

// A model is one widget, and has a comm to itself.
type model struct {
	id      string
	state   state
	panel   *livePanel
	control *panel.Control // nil for what only holds or styles the controls
}

func newState(from module, name string, attributes state) state {
	s := state{
		"_model_module": from.name, "_model_module_version": from.version, "_model_name": name + "Model",
		"_view_module": from.name, "_view_module_version": from.version, "_view_name": name + "View",
	}
	maps.Copy(s, attributes)
	return s
}

func (m *model) reference() string { return "IPY_MODEL_" + m.id }

// view returns a bundle that shows the model, and fallback in a client that cannot.
func (m *model) view(fallback display.Bundle) display.Bundle {
	bundle := display.Bundle{viewType: state{"model_id": m.id, "version_major": 2, "version_minor": 0}}
	maps.Copy(bundle, fallback)
	return bundle
}

// labelWidth is a CSS length that holds the longest label, which clients would otherwise cut at 80 pixels.
func labelWidth(controls []panel.Control) string {
	longest := 0
	for _, c := range controls {
		if c.Kind != panel.Checkbox { // its label stands on the right
			longest = max(longest, utf8.RuneCountInString(c.Label))
		}
	}
	return fmt.Sprintf("%dpx", max(80, 8*longest))
}

func controlState(c *panel.Control, layout, style *model) state {
	key, value := position(c)
	s := state{key: value, "description": c.Label, "layout": layout.reference(), "style": style.reference()}
	if strings.ContainsAny(c.Label, `$\`) { // MathJax would take it for a formula
		s["description"] = `<span class="mathjax_ignore tex2jax_ignore">` + html.EscapeString(c.Label) + `</span>`
		s["description_allow_html"] = true
	}
	switch c.Kind {
	case panel.Slider:
		s["readout_format"] = ".6~g" // as in the panel's text
		fallthrough
	case panel.IntSlider:
		s["min"], s["max"], s["step"], s["continuous_update"] = c.Min, c.Max, c.Step, true
	case panel.Dropdown:
		s["_options_labels"] = c.Options
	case panel.Checkbox:
	}
	return newState(controlsModule, controlNames[c.Kind], s)
}

// position returns the attribute that a user changes, and its value.
func position(c *panel.Control) (key string, value any) {
	switch c.Kind {
	case panel.Dropdown:
		return "index", c.Value
	case panel.Checkbox:
		return "value", c.Value != 0
	default:
		return "value", c.Value
	}
}

// move sets a control to what a client sent, if that is a position. A slider stops at its ends, and is not moved by
// the rounding error with which a browser first draws it.
func move(c *panel.Control, sent json.RawMessage) (asSent bool, err error) {
	var value any
	_ = json.Unmarshal(sent, &value) // a number too large leaves it nil
	number, isNumber := value.(float64)
	on, isBool := value.(bool)
	nearest := min(max(number, c.Min), c.Max)
	if c.Kind != panel.Slider {
		nearest = math.Round(nearest)
	}
	switch {
	case c.Kind == panel.Checkbox && isBool:
		if c.Value = 0; on {
			c.Value = 1
		}
		return true, nil
	case c.Kind == panel.Checkbox, !isNumber, c.Kind == panel.Dropdown && nearest != number:
		return false, fmt.Errorf("%.40s is no position for the %s %q", sent, c.Kind, c.Label)
	}
	if c.Kind != panel.Slider || math.Abs(nearest-c.Value) >= panel.Hair*c.Step {
		c.Value = nearest
	}
	return nearest == number, nil
}
