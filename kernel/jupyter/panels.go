package jupyter

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"html"
	"slices"
	"sync"
	"time"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/panel"
)

// slowDrawing is how often a drawing that takes a while shows what it has so far.
const slowDrawing = 500 * time.Millisecond

// A livePanel is a panel whose comms are open. The mutex of comms guards it.
//
// Its drawing is in an Output widget, since a page that is reloaded forgets which output has which display ID.
type livePanel struct {
	*panel.Panel
	cell   string   // the client's name for the cell that made it, if it gave one
	models []*model // each after those that it refers to
	canvas *model
	stills []display.Event // the controls' text and the first drawing, which are all that a saved notebook can show
	moved  bool            // the drawing is out of date
	closed chan struct{}
}

// newLivePanel also returns the displays that show the panel: each of its stills, behind a widget.
func newLivePanel(spec *panel.Panel, first []part) (*livePanel, []display.Event) {
	p := &livePanel{Panel: spec, closed: make(chan struct{})}
	add := func(s state) *model {
		p.models = append(p.models, &model{id: rand.Text(), state: s, panel: p})
		return p.models[len(p.models)-1]
	}
	width := labelWidth(p.Controls)
	plain := add(newState(baseModule, "Layout", nil))
	wide := add(newState(baseModule, "Layout", state{"width": "calc(" + width + " + 400px)", "max_width": "95%"}))
	style := add(newState(controlsModule, "DescriptionStyle",
		state{"_view_module": baseModule.name, "_view_name": "StyleView", "description_width": width}))
	box := func(children []string) *model {
		return add(newState(controlsModule, "VBox", state{"children": children, "layout": plain.reference()}))
	}
	var children []string
	for i := range p.Controls {
		m := add(controlState(&p.Controls[i], wide, style))
		m.control, children = &p.Controls[i], append(children, m.reference())
	}
	p.canvas = add(newState(outputModule, "Output", state{"outputs": storedOutputs(first), "layout": plain.reference()}))

	var displays []display.Event
	show := func(m *model, still display.Bundle) {
		id := rand.Text()
		p.stills = append(p.stills, display.Event{Action: display.ActionUpdate, ID: id, Bundle: still})
		displays = append(displays, display.Event{Action: display.ActionShow, ID: id, Bundle: m.view(still)})
	}
	show(box(children), display.Bundle{"text/plain": p.Text})
	if len(first) == 0 {
		show(p.canvas, display.Bundle{"text/plain": ""})
	}
	view := p.canvas
	for i, part := range first {
		if i == 1 {
			view = box([]string{}) // the canvas shows all the parts
		}
		show(view, part.bundle())
	}
	return p, displays
}

// A stage is a cell's output, from which it diverts each panel's first drawing.
type stage struct {
	*output
	kernel *kernel
	cause  *request

	diverting sync.Mutex
	first     *drawing
}

var _ backend.Stage = (*stage)(nil)

func (s *stage) to(do func(backend.Output)) {
	s.diverting.Lock()
	defer s.diverting.Unlock()
	if s.first != nil {
		do(s.first)
	} else {
		do(s.output)
	}
}

func (s *stage) Stream(name, text string) { s.to(func(o backend.Output) { o.Stream(name, text) }) }

func (s *stage) Display(event display.Event) { s.to(func(o backend.Output) { o.Display(event) }) }

func (s *stage) BeginPanel() {
	s.diverting.Lock()
	defer s.diverting.Unlock()
	s.first = &drawing{elsewhere: s.output}
}

func (s *stage) EndPanel(spec *panel.Panel, lost <-chan struct{}) {
	s.diverting.Lock()
	defer s.diverting.Unlock()
	if s.first == nil {
		return
	}
	parts, _, _ := s.first.take()
	s.first = nil
	if spec != nil {
		s.open(spec, parts, lost)
		return
	}
	for _, p := range parts {
		if p.name != "" {
			s.output.Stream(p.name, string(p.text))
		} else {
			s.output.Display(p.shown)
		}
	}
}

func (s *stage) open(spec *panel.Panel, first []part, lost <-chan struct{}) {
	k := s.kernel
	p, displays := newLivePanel(spec, first)
	p.cell = s.cause.cells().ID
	s.Progress(nil)
	k.comms.mu.Lock()
	defer k.comms.mu.Unlock()
	k.comms.panels = append(k.comms.panels, p)
	for _, m := range p.models {
		k.comms.models[m.id] = m
		s.announce("comm_open", widgetOpening{commMessage{m.id, widgetData{State: m.state, Buffers: noBuffers}}, commTarget{widgetTarget}})
	}
	for _, event := range displays {
		s.output.Display(event)
	}
	go func() {
		select {
		case <-p.closed:
		case <-lost:
			k.comms.mu.Lock()
			defer k.comms.mu.Unlock()
			k.closePanel(s.cause, p, "The process that runs cells was replaced, and all variables were lost. "+
				"To move these controls, run the cells again.")
		}
	}()
}

// closePanel needs the mutex of comms. Clients hide a closed widget, so if there is a note to explain them,
// the stills take the widgets' place first. The note is not in the plain text, which reruns are compared by.
func (k *kernel) closePanel(cause *request, p *livePanel, note string) {
	i := slices.Index(k.comms.panels, p)
	if i < 0 {
		return
	}
	k.comms.panels, k.comms.closed = slices.Delete(k.comms.panels, i, i+1), append(k.comms.closed, p.ID)
	close(p.closed)
	out := k.newOutput(cause)
	if note != "" {
		p.stills[0].Bundle["text/html"] = "<pre>" + html.EscapeString(p.Text) + "</pre><p><em>" + note + "</em></p>"
		for _, still := range p.stills {
			out.Display(still)
		}
	}
	for _, m := range slices.Backward(p.models) {
		if k.comms.models[m.id] != nil {
			delete(k.comms.models, m.id)
			out.announce("comm_close", commMessage{ID: m.id})
		}
	}
}

// cells returns what JupyterLab says of the cells, beside the protocol. Other clients leave it empty.
func (req *request) cells() (cells cellMetadata) {
	_ = json.Unmarshal(req.metadata, &cells)
	return cells
}

// closeOldPanels closes those of a cell that is run again or was deleted, and returns all closed since the last call.
func (k *kernel) closeOldPanels(req *request) (closed []string) {
	cells := req.cells()
	k.comms.mu.Lock()
	defer k.comms.mu.Unlock()
	for _, p := range slices.Clone(k.comms.panels) {
		if p.cell != "" && (p.cell == cells.ID || slices.Contains(cells.Deleted, p.cell)) {
			k.closePanel(req, p, "")
		}
	}
	closed, k.comms.closed = k.comms.closed, nil
	return closed
}

func (k *kernel) redrawMoved(ctx context.Context, req *request) {
	for p, values := k.nextMoved(); p != nil; p, values = k.nextMoved() {
		k.redraw(ctx, req, p, values)
	}
}

func (k *kernel) nextMoved() (p *livePanel, values []float64) {
	k.comms.mu.Lock()
	defer k.comms.mu.Unlock()
	i := slices.IndexFunc(k.comms.panels, func(p *livePanel) bool { return p.moved })
	if i < 0 {
		return nil, nil
	}
	p = k.comms.panels[i]
	p.moved = false
	for _, c := range p.Controls {
		values = append(values, c.Value)
	}
	return p, values
}

// redraw replaces a drawing in one message, so that it does not flicker.
func (k *kernel) redraw(ctx context.Context, req *request, p *livePanel, values []float64) {
	elsewhere := k.newOutput(req)
	defer elsewhere.finish()
	d := &drawing{elsewhere: elsewhere}
	running, end := context.WithCancel(ctx)
	var previews sync.WaitGroup
	previews.Go(func() {
		each(running, time.Tick(slowDrawing), func(time.Time) {
			parts, report, changed := d.take()
			if report != nil {
				parts = append(parts, part{shown: display.Event{Bundle: report}})
			}
			if changed {
				k.paint(req, p, storedOutputs(parts))
			}
		})
	})
	limited := backend.Limit(d)
	_, err := k.Backend.Execute(ctx, backend.Cell{Move: &backend.Move{Panel: p.ID, Values: values}, Output: limited, Stop: req.stop})
	limited.Finish()
	end()
	previews.Wait()

	parts, _, _ := d.take()
	outputs := storedOutputs(parts)
	if err != nil {
		outputs = append(outputs, storedOutput{Type: "error", Error: backend.AsError(err)})
	}
	k.paint(req, p, outputs)
}

func (k *kernel) paint(cause *request, p *livePanel, outputs []storedOutput) {
	k.comms.mu.Lock()
	defer k.comms.mu.Unlock()
	if k.comms.models[p.canvas.id] != nil {
		p.canvas.state["outputs"] = outputs
		k.sendState(cause, p.canvas, "update", state{"outputs": outputs})
	}
}
