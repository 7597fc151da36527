//go:build unix

package worker

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/testclient"
)

// A transcript writes stdout as it is, stderr in <>, displays in [] and progress in {}.
type transcript struct{ testclient.Log }

func (o *transcript) Stream(name, text string) {
	switch {
	case !utf8.ValidString(text):
		text = "INVALID"
	case name == "stderr":
		text = "<" + text + ">"
	}
	fmt.Fprint(o, text)
}
func (o *transcript) Display(event display.Event) {
	fmt.Fprint(o, "[", event.Bundle["text/plain"], "]")
}
func (o *transcript) Progress(bar display.Bundle) { fmt.Fprint(o, "{", bar["text/plain"], "}") }
func (o *transcript) text() string                { return strings.ReplaceAll(o.String(), "><", "") }

type bench struct {
	*Worker
	t   *testing.T
	ctx context.Context
}

func start(t *testing.T) bench {
	t.Parallel()
	return startAlone(t)
}

func startAlone(t *testing.T) bench {
	w, err := Start(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(w.Close)
	ctx, cancel := context.WithTimeout(t.Context(), testclient.Patience)
	t.Cleanup(cancel)
	return bench{w, t, ctx}
}

// run returns what the cell had shown when Execute returned, then "=" and its result, or "!" and its error.
func (b bench) run(cell backend.Cell) string {
	if cell.Output == nil {
		cell.Output = &transcript{}
	}
	result, err := b.Execute(b.ctx, cell)
	shown := cell.Output.(*transcript).text()
	if err != nil {
		return shown + "!" + strings.Join(backend.AsError(err).Traceback, "|")
	}
	if result != nil {
		return fmt.Sprint(shown, "=", result["text/plain"])
	}
	return shown
}

func (b bench) expectCell(cell backend.Cell, want string) {
	b.t.Helper()
	if got := b.run(cell); got != want {
		b.t.Fatalf("%q gave %.600q, want %.600q", cell.Code, got, want)
	}
}

func (b bench) expect(code, want string) {
	b.t.Helper()
	b.expectCell(backend.Cell{Code: code}, want)
}

func (b bench) number(code string) int {
	b.t.Helper()
	n, err := strconv.Atoi(strings.Trim(b.run(backend.Cell{Code: code}), "=\n"))
	if err != nil {
		b.t.Fatal(err)
	}
	return n
}

// stopAtFirstOutput presses the stop button as often as asked, once the cell is running.
func stopAtFirstOutput(code string, times int) backend.Cell {
	out, stop := &transcript{}, make(chan struct{}, times)
	go func() {
		for out.String() == "" {
			time.Sleep(time.Millisecond)
		}
		for range times {
			stop <- struct{}{}
		}
	}()
	return backend.Cell{Code: code, Output: out, Stop: stop}
}
