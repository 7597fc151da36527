//go:build unix

package worker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/testclient"
)

func repeat(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func TestOutputArrivesWholeAndInOrder(t *testing.T) {
	b := start(t)
	b.expect("fail", "before!boom|at line 1")
	b.expect("show", repeat(200, "%d[%[1]d]"))
	b.expect("lines", repeat(100_000, "é€😀 %d\n"))
	b.expect("bytes é€😀", "é€😀")
	b.expect("invalid", "a\uFFFDb\uFFFD")
	b.expect("progress", "{half}{<nil>}")
	b.expect("sh echo out", "out\n")
	b.expect("sh echo err >&2", "<err\n>")
	b.expect("stderr panic: only a message", "<panic: only a message>")
}

func TestStdoutAndStderrKeepTheirOrder(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells in which order two pipes were written")
	}
	b := start(t)
	for range 2 {
		b.expect("alternate", repeat(200, "%d\n<%[1]d\n>"))
		b.run(backend.Cell{Code: "lines"}) // leaves the pipes out of step
	}
	b.expect("sh echo a; echo b >&2; echo c", "a\n<b\n>c\n")
}

func TestTextLikeADumpIsShownWhileTheCellRuns(t *testing.T) {
	start(t).expectCell(stopAtFirstOutput("sh echo 'fatal error: not ours' >&2; sleep 600", 1), "<fatal error: not ours\n>!Interrupted: stopped")
}

func TestLateOutputGoesToTheLastCellThatShowsAny(t *testing.T) {
	b := start(t)
	out, signal := &transcript{}, filepath.Join(t.TempDir(), "now")
	b.expectCell(backend.Cell{Code: "later " + signal, Output: out}, "")
	if _, err := b.Execute(b.ctx, backend.Cell{Code: "stderr silent"}); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(signal, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	out.Await(t, "late")
	if out.text() != "late" {
		t.Errorf("the cell shows %q", out.text())
	}
}

func TestBundlesCrossUnchanged(t *testing.T) {
	b := start(t)
	result, err := b.Execute(b.ctx, backend.Cell{Code: "forms"})
	if err != nil || result["image/png"] != "AP8=" || result["application/json"] != json.Number("18446744073709551615") {
		t.Errorf("got %v, %v", result, err)
	}
	b.expect("nan", "!Error: cannot show the value: json: unsupported value: NaN")
}

func TestChildrenInheritNoPipeOfTheKernel(t *testing.T) {
	b := start(t)
	b.expect("sh for fd in 3 4 5 6 7 8 9; do (: >&$fd) 2>/dev/null && echo $fd; done; echo \"[$"+pipesVariable+"]\"", "[]\n")
}

// A slowOutput takes its time, as one at Jupyter's rate limit does.
type slowOutput struct {
	backend.Discard
	bytes atomic.Int64
	stop  chan struct{}
}

func (o *slowOutput) Stream(_, text string) {
	time.Sleep(time.Millisecond)
	if total := o.bytes.Add(int64(len(text))); total > 2<<20 && total-int64(len(text)) <= 2<<20 {
		o.stop <- struct{}{}
	}
}

func TestRunawayOutputCanBeStopped(t *testing.T) {
	b := start(t)
	b.expect("count", "=1")
	out := &slowOutput{stop: make(chan struct{}, 1)}
	if _, err := b.Execute(b.ctx, backend.Cell{Code: "flood", Output: out, Stop: out.stop}); backend.AsError(err).Message != "stopped" {
		t.Fatal(err)
	}
	// The abandoned loop still prints, and must not keep the next cell from ending.
	if result, err := b.Execute(b.ctx, backend.Cell{Code: "count"}); err != nil || result["text/plain"] != "2" {
		t.Fatal(result, err)
	}
}

func TestSecondStopReplacesOnlyAWorkerThatDoesNotAnswer(t *testing.T) {
	b := start(t)
	b.expect("count", "=1")
	b.expectCell(stopAtFirstOutput("deaf 100ms", 2), "deaf\n!Error: context canceled")
	b.expectCell(stopAtFirstOutput("deaf 2s", 1), "deaf\n!Error: context canceled")
	b.expect("count", "=2")
	b.expectCell(stopAtFirstOutput("deaf 1h", 2), "deaf\n!Interrupted: the cell did not stop, so its process was replaced|"+variablesLost)
	b.expect("count", "=1")
}

func TestCrashGivesItsCauseAndTheNextCellRuns(t *testing.T) {
	causes := map[string]string{
		"fatal":    "fatal error: sync: unlock of unlocked mutex",
		"overflow": "fatal error: stack overflow|runtime: goroutine stack exceeds 1048576-byte limit",
		"memory":   "out of memory",
		"panic":    "panic: on a library's goroutine",
		"exit":     "ended (exit status 3)",
		"kill":     "was killed (SIGKILL)",
	}
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		causes["memory"] = "address space"
	}
	b := start(t)
	for code, cause := range causes {
		b.expect("count", "=1")
		got := b.run(backend.Cell{Code: code})
		if !strings.HasPrefix(got, "last words\n!Crash: ") || !strings.Contains(got, cause) || !strings.HasSuffix(got, variablesLost) ||
			strings.Count(got, "|") > 3 || strings.Contains(got, ".go:") {
			t.Errorf("%s gave %.1000q", code, got)
		}
	}
}

func TestDeathBetweenCellsIsToldOnceToACellThatShowsIt(t *testing.T) {
	b := start(t)
	b.expect("count", "=1")
	if err := syscall.Kill(b.number("pid"), syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	<-b.process.done
	if _, err := b.Inspect(b.ctx, "x", 0); err != nil {
		t.Fatal(err)
	}
	if _, err := b.Execute(b.ctx, backend.Cell{Code: "pid"}); err != nil {
		t.Fatal(err)
	}
	if got := b.run(backend.Cell{Code: "count"}); !strings.Contains(got, "SIGKILL") || !strings.HasSuffix(got, variablesLost+"\n>=1") {
		t.Errorf("got %q", got)
	}
	b.expect("count", "=2")

	if _, err := b.Execute(b.ctx, backend.Cell{Code: "exit"}); err == nil {
		t.Fatal("a silent cell crashed without an error")
	}
	if got := b.run(backend.Cell{Code: "count"}); !strings.Contains(got, "exit status 3") {
		t.Errorf("got %q", got)
	}
}

func TestWorkerSurvivesSIGINT(t *testing.T) {
	b := start(t)
	b.expect("count", "=1")
	b.expect(fmt.Sprint("sh kill -INT ", b.number("pid")), "")
	b.expect("count", "=2")
}

func TestNoProcessOutlivesTheWorker(t *testing.T) {
	endings := map[string]func(bench){
		"close": func(b bench) { b.Close() },
		"crash": func(b bench) { b.run(backend.Cell{Code: "kill"}) },
		"cancel": func(b bench) {
			ctx, cancel := context.WithTimeout(b.ctx, time.Millisecond)
			defer cancel()
			if _, err := b.Execute(ctx, backend.Cell{Code: "deaf 1h"}); !errors.Is(err, context.DeadlineExceeded) {
				b.t.Error(err)
			}
		},
	}
	for name, end := range endings {
		t.Run(name, func(t *testing.T) {
			b := start(t)
			pids := []int{b.number("pid"), b.number("sh sleep 600 & echo $!")}
			end(b)
			testclient.AwaitDeath(t, pids...)
		})
	}
}

func TestWorkersLeaveNothingInTheParent(t *testing.T) {
	b := startAlone(t)
	census := func() []int {
		b.Close()
		descriptors, err := os.ReadDir("/dev/fd")
		if err != nil {
			t.Fatal(err)
		}
		return []int{len(descriptors), runtime.NumGoroutine()}
	}
	before := census()
	for range 10 {
		b.expect("count", "=1")
		b.run(backend.Cell{Code: "exit"})
	}
	testclient.Eventually(t, "descriptors and goroutines to be released", func() bool {
		after := census()
		return after[0] <= before[0] && after[1] <= before[1]
	})
}

func TestEditorCalls(t *testing.T) {
	b := start(t)
	b.expect("count", "=1")
	found, err := b.Complete(b.ctx, "Print", 5)
	if err != nil || found.End != 5 || !slices.Equal(found.Matches, []backend.Match{{Text: "Println", Kind: "function", Signature: "func()"}}) {
		t.Errorf("got %v, %v", found, err)
	}
	if _, err := b.Complete(b.ctx, "panic", 0); err == nil || !strings.Contains(err.Error(), "in the completer") {
		t.Errorf("a panic gave %v", err)
	}
	impatient, cancel := context.WithCancel(b.ctx)
	cancel()
	if _, err := b.Inspect(impatient, "slow", 0); !errors.Is(err, context.Canceled) {
		t.Errorf("giving up gave %v", err)
	}
	if about, err := b.Inspect(b.ctx, "x", 0); err != nil || about["text/plain"] != "about x" {
		t.Errorf("got %v, %v", about, err)
	}
	b.expect("count", "=2")
}

// typing returns a cell whose prompts show as "?", and get the lines and then the end of input.
func typing(code string, lines ...string) backend.Cell {
	out := &transcript{}
	return backend.Cell{Code: code, Output: out, ReadLine: func(context.Context) (line string, err error) {
		fmt.Fprint(out, "?")
		if len(lines) == 0 {
			return "", io.EOF
		}
		line, lines = lines[0], lines[1:]
		return line, nil
	}}
}

func TestReadingStdinPrompts(t *testing.T) {
	b := start(t)
	b.expectCell(typing("scan", "1", "2"), "numbers???=3")
	b.expectCell(typing("scan", "3 4 unread"), "numbers??=7")
	b.expectCell(typing("line", "é"), "?=true é")
	b.expectCell(typing("all", "a", "", "b"), `????="a\n\nb\n" <nil>`)
	b.expectCell(typing("scan", strings.Repeat(" ", 200_000)+"5 6"), "numbers??=11")
	b.expect("scan", "numbers?!Error: EOF")
	b.expectCell(typing("line", "the same scanner"), "?=true the same scanner")
	b.expectCell(typing("busy"), "")
}

func TestClosedStreamsAreOpenInTheNextCell(t *testing.T) {
	b := start(t)
	b.expectCell(typing("close"), "")
	b.expectCell(typing("scan", "1 2"), "numbers??=3")
	b.expect("stderr open", "<open>")
	b.expect("bytes open", "open")
}

func TestStoppedReadTakesNoLaterInput(t *testing.T) {
	b := start(t)
	for _, code := range []string{"all", "line"} {
		stop := make(chan struct{}, 1)
		b.expectCell(backend.Cell{Code: code, Stop: stop, ReadLine: func(ctx context.Context) (string, error) {
			stop <- struct{}{}
			<-ctx.Done()
			return "", ctx.Err()
		}}, "!Interrupted: stopped")
		b.expectCell(typing("scan", "1 2"), "numbers??=3")
		b.expectCell(typing("line", "mine"), "?=true mine")
	}
}

func BenchmarkTrivialCell(b *testing.B) {
	w, err := Start("")
	if err != nil {
		b.Fatal(err)
	}
	defer w.Close()
	for b.Loop() {
		if _, err := w.Execute(b.Context(), backend.Cell{Code: "count", Output: backend.Discard{}}); err != nil {
			b.Fatal(err)
		}
	}
}
