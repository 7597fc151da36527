package worker

import (
	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/panel"
)

// pipesVariable marks the child, and lists its pipes for requests, reports and crashes.
const pipesVariable = "QONVOY_WORKER_PIPES"

type verb string

// The parent's requests. Each of the first three gets an answer.
const (
	verbExecute  verb = "execute"
	verbComplete verb = "complete"
	verbInspect  verb = "inspect"
	verbStop     verb = "stop"
	verbInput    verb = "input"  // the reply to a prompt
	verbResume   verb = "resume" // a display has been passed on
)

// The child's reports.
const (
	verbAnswer   verb = "answer"
	verbDisplay  verb = "display"
	verbProgress verb = "progress"
	verbPrompt   verb = "prompt"

	verbBeginPanel verb = "begin panel"
	verbEndPanel   verb = "end panel"
)

// A request goes from the parent to the child, as JSON.
type request struct {
	Verb verb
	Call int // numbers the call that this starts or belongs to

	Code, Name string
	Cursor     int
	CanPrompt  bool

	HasStage     bool
	Move         *backend.Move
	ClosedPanels []string

	Line string
	EOF  bool
}

// A report goes from the child to the parent, as JSON. Binary forms in a bundle arrive in base64, as Jupyter has them.
type report struct {
	Verb verb
	Call int

	Event       display.Event
	Bundle      display.Bundle
	Completions backend.Completions
	Failure     *backend.Error
	Panel       *panel.Panel

	lost <-chan struct{} // closed once the child that sent it is dead
}

// holdsUpChild says whether the child waits for the parent to act, lest what it prints next overtake the report.
func (r report) holdsUpChild() bool {
	return r.Verb == verbDisplay || r.Verb == verbBeginPanel || r.Verb == verbEndPanel
}
