package notebook

import (
	"strings"
	"sync"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/picture"
)

// An output is one of a cell's: the text of a stream, or else fields.
type output struct {
	stream    string
	text      strings.Builder
	displayID string
	fields    object
}

func (o *output) stored() object {
	if o.fields != nil {
		return o.fields
	}
	return object{"output_type": "stream", "name": o.stream, "text": splitLines(o.text.String())}
}

// A recorder stores outputs in their cells, as a client would.
type recorder struct {
	mu       sync.Mutex
	displays map[string]*output // any cell may update them
}

// A recording is the Output of one cell. It drops progress reports.
type recording struct {
	*recorder
	backend.Discard
	cell *cell
}

func (r *recorder) start(c *cell, count int) (backend.Output, cellEnd) {
	c.fields["execution_count"] = count
	recording := recording{recorder: r, cell: c}
	limited := backend.Limit(recording)
	return limited, func(result display.Bundle, failure *backend.Error) error {
		limited.Finish()
		r.mu.Lock()
		defer r.mu.Unlock()
		if failure != nil {
			recording.add(object{"output_type": "error", "ename": failure.Kind, "evalue": failure.Message, "traceback": failure.Traceback})
		} else if result != nil {
			recording.add(object{"output_type": "execute_result", "execution_count": count, "data": storedForms(result), "metadata": picture.Metadata(result)})
		}
		return nil
	}
}

func (r recording) add(fields object) *output {
	added := &output{fields: fields}
	r.cell.outputs = append(r.cell.outputs, added)
	return added
}

func (r recording) Stream(name, text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if n := len(r.cell.outputs); n == 0 || r.cell.outputs[n-1].stream != name {
		r.add(nil).stream = name
	}
	r.cell.outputs[len(r.cell.outputs)-1].text.WriteString(text)
}

func (r recording) Display(event display.Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch event.Action {
	case display.ActionShow:
		shown := r.add(object{"output_type": "display_data", "data": storedForms(event.Bundle), "metadata": picture.Metadata(event.Bundle)})
		shown.displayID, r.displays[event.ID] = event.ID, shown
	case display.ActionUpdate:
		if shown := r.displays[event.ID]; shown != nil {
			shown.fields["data"], shown.fields["metadata"] = storedForms(event.Bundle), picture.Metadata(event.Bundle)
		}
	case display.ActionClear:
		for _, cleared := range r.cell.outputs {
			delete(r.displays, cleared.displayID)
		}
		r.cell.outputs = nil
	}
}
