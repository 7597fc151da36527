package jupyter

import (
	"crypto/rand"
	"slices"
	"sync"
	"time"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
)

const (
	// Text and updates are gathered for this long, or up to this much, before they are published.
	gatherTime    = 40 * time.Millisecond
	gatherBytes   = 16 << 10
	gatherUpdates = 256
)

// An output publishes what one execute_request shows, within jupyter_server's rate limits.
// When those are reached its methods take their time, which slows the cell down and loses nothing.
type output struct {
	// encode and publish are two steps because a message's size decides when it may go.
	encode  func(msgType string, content any) [][]byte
	publish func(frames [][]byte)

	mu              sync.Mutex
	messages, bytes budget
	timer           *time.Timer // non-nil while something is waiting
	text            []run
	textBytes       int
	updates         []display.Event // the latest of each display
	report          display.Bundle

	kept       bool   // the cell shows something besides its progress
	progressID string // the display that holds the progress report, if there is one
	reporting  bool   // that display is not blank
	finished   bool
}

// A run is consecutive text of one stream.
type run struct {
	name string
	text []byte
}

var _ backend.Output = (*output)(nil)

func newOutput(encode func(msgType string, content any) [][]byte, publish func([][]byte)) *output {
	return &output{
		encode:   encode,
		publish:  publish,
		messages: budget{burst: messageBurst, perSecond: messageRate},
		bytes:    budget{burst: byteBurst, perSecond: byteRate},
	}
}

func (k *kernel) newOutput(cause *request) *output {
	return newOutput(func(msgType string, content any) [][]byte { return k.broadcast(cause, msgType, content) }, k.iopub.Publish)
}

func (o *output) Stream(name, text string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.kept = true
	if last := len(o.text) - 1; last >= 0 && o.text[last].name == name {
		o.text[last].text = append(o.text[last].text, text...)
	} else {
		o.text = append(o.text, run{name, []byte(text)})
	}
	o.textBytes += len(text)
	o.flushWhenDue()
}

func (o *output) Display(event display.Event) {
	o.mu.Lock()
	defer o.mu.Unlock()
	switch event.Action {
	case display.ActionShow:
		o.flush()
		o.kept = true
		o.show("display_data", event.ID, event.Bundle)
	case display.ActionUpdate:
		o.updates = append(slices.DeleteFunc(o.updates, func(old display.Event) bool { return old.ID == event.ID }), event)
		o.flushWhenDue()
	case display.ActionClear:
		o.flush()
		o.clear()
	}
}

func (o *output) Progress(report display.Bundle) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if report == nil || o.finished {
		o.hideProgress()
		return
	}
	o.report = report
	o.flushWhenDue()
}

// announce publishes a message that is not an output, in order with those that are.
func (o *output) announce(msgType string, content any) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flush()
	o.send(o.encode(msgType, content))
}

// beforePrompt shows the question, and keeps the answer, which clients echo among the outputs, from being cleared.
func (o *output) beforePrompt() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.kept = true
	o.flush()
}

// finish publishes all that is waiting, and takes away any progress report, however the cell ended.
func (o *output) finish() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.finished = true
	o.hideProgress()
	o.flush()
}

func (o *output) flushWhenDue() {
	if o.textBytes >= gatherBytes || len(o.updates) >= gatherUpdates {
		o.flush()
	} else if o.timer == nil {
		o.timer = time.AfterFunc(gatherTime, func() {
			o.mu.Lock()
			defer o.mu.Unlock()
			o.flush()
		})
	}
}

func (o *output) flush() {
	if o.timer != nil {
		o.timer.Stop()
	}
	if len(o.text) > o.messages.available()-messageReserve {
		o.text = byStream(o.text)
	}
	for _, r := range o.text {
		frames := o.encode("stream", stream{r.name, string(r.text)})
		for _, frame := range frames {
			o.bytes.spend(len(frame))
		}
		o.send(frames)
	}
	for _, update := range o.updates {
		o.show("update_display_data", update.ID, update.Bundle)
	}
	if o.report != nil {
		o.showProgress()
	}
	o.timer, o.text, o.textBytes, o.updates, o.report = nil, nil, 0, nil, nil
}

// byStream gives up the order between streams, for a cell that changes between them too often for the limits.
func byStream(runs []run) (merged []run) {
	for _, r := range runs {
		if i := slices.IndexFunc(merged, func(m run) bool { return m.name == r.name }); i >= 0 {
			merged[i].text = append(merged[i].text, r.text...)
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

func (o *output) showProgress() {
	msgType := "update_display_data"
	if o.progressID == "" {
		msgType, o.progressID = "display_data", rand.Text()
	}
	o.reporting = true
	o.show(msgType, o.progressID, o.report)
}

// hideProgress leaves no trace if it can. The protocol cannot remove one output among others, only blank it.
func (o *output) hideProgress() {
	o.report = nil
	switch {
	case !o.reporting:
	case o.kept:
		o.reporting = false
		o.show("update_display_data", o.progressID, display.Bundle{"text/plain": ""})
	default:
		o.clear()
	}
}

func (o *output) show(msgType, id string, bundle display.Bundle) {
	o.send(o.encode(msgType, displayData{newRichData(bundle), transient{id}}))
}

func (o *output) clear() {
	o.kept, o.progressID, o.reporting = false, "", false
	o.send(o.encode("clear_output", clearOutput{}))
}

func (o *output) send(frames [][]byte) {
	o.messages.spend(1)
	o.publish(frames)
}
