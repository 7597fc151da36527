package jupyter

import (
	"slices"
	"sync"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
)

// A drawing collects what one call of a panel's function shows.
type drawing struct {
	elsewhere backend.Output // takes the updates of displays that are not the drawing's

	mu      sync.Mutex
	parts   []part
	report  display.Bundle
	changed bool
}

// A part is a stream's text, or else a display.
type part struct {
	run
	shown display.Event
}

var _ backend.Output = (*drawing)(nil)

func (d *drawing) Stream(name, text string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if n := len(d.parts); n == 0 || d.parts[n-1].name != name {
		d.parts = append(d.parts, part{run: run{name: name}})
	}
	last := &d.parts[len(d.parts)-1]
	last.text, d.changed = append(last.text, text...), true
}

func (d *drawing) Display(event display.Event) {
	d.mu.Lock()
	defer d.mu.Unlock()
	switch event.Action {
	case display.ActionShow:
		d.parts = append(d.parts, part{shown: event})
	case display.ActionClear:
		d.parts = nil
	case display.ActionUpdate:
		i := slices.IndexFunc(d.parts, func(p part) bool { return p.shown.ID == event.ID })
		if i < 0 {
			d.elsewhere.Display(event)
			return
		}
		d.parts[i].shown.Bundle = event.Bundle
	}
	d.changed = true
}

func (d *drawing) Progress(report display.Bundle) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.report, d.changed = report, true
}

// take returns the parts and the progress report, and whether they have changed since the last call.
func (d *drawing) take() (parts []part, report display.Bundle, changed bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	changed, d.changed = d.changed, false
	return slices.Clone(d.parts), d.report, changed
}

func (p part) bundle() display.Bundle {
	if p.name != "" {
		return display.Bundle{"text/plain": string(p.text)}
	}
	return p.shown.Bundle
}

// A storedOutput is an output as notebook files have it, which is how an Output widget takes it.
type storedOutput struct {
	Type string `json:"output_type"`
	*stream
	*richData
	*backend.Error
}

func storedOutputs(parts []part) []storedOutput {
	outputs := make([]storedOutput, len(parts))
	for i, p := range parts {
		if p.name != "" {
			outputs[i] = storedOutput{Type: "stream", stream: &stream{p.name, string(p.text)}}
		} else {
			outputs[i] = storedOutput{Type: "display_data", richData: new(newRichData(p.shown.Bundle))}
		}
	}
	return outputs
}
