package jupyter

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"
)

// comms are the open comms: the widgets of panels, and those on which a page that has just loaded asks for them all.
// The kernel holds the widgets' state itself, and the backend only draws.
type comms struct {
	mu       sync.Mutex
	models   map[string]*model
	controls map[string]bool
	panels   []*livePanel
	closed   []string // the panels that the backend has yet to forget
}

func (req *request) parseComm() (commRequest, error) {
	var content commRequest
	err := req.parse(&content)
	if err == nil && content.ID == "" {
		err = fmt.Errorf("malformed %s: it has no comm_id", req.header.Type)
	}
	return content, err
}

func (k *kernel) commInfo(_ context.Context, req *request) (any, error) {
	var content commTarget
	if err := req.parse(&content); err != nil {
		return nil, err
	}
	k.comms.mu.Lock()
	defer k.comms.mu.Unlock()
	reply := commInfoReply{statusOK, map[string]commTarget{}}
	add := func(id, target string) {
		if content.Target == "" || content.Target == target {
			reply.Comms[id] = commTarget{target}
		}
	}
	for id := range k.comms.models {
		add(id, widgetTarget)
	}
	for id := range k.comms.controls {
		add(id, controlTarget)
	}
	return reply, nil
}

// openComm closes a comm at once, as the protocol asks, unless its target is the one that clients may open.
func (k *kernel) openComm(_ context.Context, req *request) (any, error) {
	content, err := req.parseComm()
	if err != nil {
		return nil, err
	}
	k.comms.mu.Lock()
	defer k.comms.mu.Unlock()
	switch {
	case k.comms.models[content.ID] != nil:
		return nil, fmt.Errorf("comm %q is open already", content.ID)
	case content.Target == controlTarget:
		k.comms.controls[content.ID] = true
	default:
		k.publish(req, "comm_close", commMessage{ID: content.ID})
	}
	return nil, nil
}

// closeComm ends the whole panel of a widget. A JupyterLab without ipywidgets closes each as it is opened.
func (k *kernel) closeComm(_ context.Context, req *request) (any, error) {
	content, err := req.parseComm()
	if err != nil {
		return nil, err
	}
	k.comms.mu.Lock()
	defer k.comms.mu.Unlock()
	delete(k.comms.controls, content.ID)
	if m := k.comms.models[content.ID]; m != nil {
		delete(k.comms.models, m.id)
		k.closePanel(req, m.panel, "To move these controls, run their cell again, in a JupyterLab that has ipywidgets.")
	}
	return nil, nil
}

// commMessage leaves the drawing to the next message if that is a comm's too, so that a drag never builds a queue.
func (k *kernel) commMessage(ctx context.Context, req *request) (any, error) {
	err := k.deliver(req)
	if next := k.peek(); next == nil || next.header.Type != "comm_msg" {
		k.redrawMoved(ctx, req)
	}
	return nil, err
}

func (k *kernel) deliver(req *request) error {
	content, err := req.parseComm()
	if err != nil {
		return err
	}
	var data widgetRequest
	if err := json.Unmarshal(content.Data, &data); err != nil {
		return fmt.Errorf("malformed data for comm %q: %w", content.ID, err)
	}
	k.comms.mu.Lock()
	defer k.comms.mu.Unlock()
	m := k.comms.models[content.ID]
	switch {
	case k.comms.controls[content.ID] && data.Method == "request_states":
		states := map[string]modelState{}
		for id, m := range k.comms.models {
			states[id] = modelState{m.state["_model_name"], m.state["_model_module"], m.state["_model_module_version"], m.state}
		}
		k.publish(req, "comm_msg", commMessage{content.ID, widgetData{Method: "update_states", States: states, Buffers: noBuffers}})
	case m == nil && !k.comms.controls[content.ID]:
		return fmt.Errorf("comm %q is not open", content.ID)
	case m != nil && data.Method == "request_state":
		k.sendState(req, m, "update", m.state)
	case m != nil && data.Method == "update":
		return k.update(req, m, data.State)
	default:
		return fmt.Errorf("comm %q has no method %.40q", content.ID, data.Method)
	}
	return nil
}

// update takes a control's position from a client, and nothing else. The echo moves it on any other page too.
func (k *kernel) update(req *request, m *model, sent map[string]json.RawMessage) error {
	if m.control == nil {
		return nil
	}
	key, before := position(m.control)
	if sent[key] == nil {
		return nil
	}
	asSent, err := move(m.control, sent[key])
	_, m.state[key] = position(m.control)
	m.panel.moved = m.panel.moved || m.state[key] != before
	if asSent {
		k.sendState(req, m, "echo_update", state{key: sent[key]})
	} else {
		k.sendState(req, m, "echo_update", state{key: m.state[key]})
		k.sendState(req, m, "update", state{key: m.state[key]})
	}
	return err
}

func (k *kernel) sendState(cause *request, m *model, method string, attributes state) {
	k.publish(cause, "comm_msg", commMessage{m.id, widgetData{Method: method, State: attributes, Buffers: noBuffers}})
}
