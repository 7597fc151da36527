package session_test

import (
	"context"
	"flag"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/testclient"
	"qonvoy/kernel/session"
)

var cellsOfEachKind = flag.Int("cells", 100, "how many cells of each kind the test of growth runs")

// growth lists kinds of cell, with the bytes that each may leave behind. N stands for the cell's number.
var growth = []struct {
	name, code, fails string
	bytes             int
}{
	{"expression", "math.Sqrt(N) + float64(len(kept))", "", 0},
	{"print", `fmt.Println("line", N)`, "", 0},
	{"loop", "for i := range 3 { kept[i] += N }", "", 0},
	{"closure", "func() int { defer func() { kept[0] = N }(); return N }()", "", 0},
	{"goroutine", "{ done := make(chan int); go func() { done <- N }(); <-done }", "", 0},
	{"generic call", "slices.IndexFunc(kept, func(a int) bool { return a == N })", "", 0},
	{"struct literal", "struct{ a, b int }{N, 2}.a", "", 0},
	{"magic", "%time kept[0] = N", "", 0},
	{"variable", "big := make([]byte, 1<<16+N)", "", 0},
	{"variable of another type", "var mixed EITHER = make(EITHER, 1<<14+N)", "", 0},
	{"function", "func f(x int) int { return x + N }\nf(1)", "", 0},
	{"function that calls the last one", "func g(x EITHER) int { return h() }\nfunc h() int { return N }\nhook := func() { g(nil) }", "", 0},
	{"type again", "type P struct{ X int }\nfunc (p P) Get() int { return p.X + N }\np := P{1}; p.Get()", "", 0},
	// Go never frees a type, and so not its methods either.
	{"changed type", "type Q struct{ XN int }\nq := make([]Q, 1<<12)", "", 5000},
	{"changed type with a method", "type R struct{ XN int }\nfunc (r R) String() string { return \"r\" }\nr := R{}; r", "", 80_000},
	{"local type", "func l() int { type pair struct{ a, b int }; return pair{N, 1}.a }\nl()", "", 5000},
	{"generic type", "type S[T any] struct{ v T }\nfunc (s S[T]) Get() T { return s.v }\nS[int]{N}.Get()", "", 90_000},
	{"syntax error", "x := (N", "CompileError", 0},
	{"type error", "type E struct{ a int }\nvar s string = N", "CompileError", 0},
	{"panic", "{ held := make([]int, 1<<12); _ = held[len(held)+N] }", "Panic", 0},
	{"stopped loop", "go func() { select {} }(); display.Show(ctx, N); for {}", "Interrupted", 0},
	{"stopped wait", "display.Show(ctx, N); <-make(chan int)", "Interrupted", 0},
}

func liveBytes() int {
	runtime.GC()
	runtime.GC() // pools keep their contents for one collection
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestCellsLeaveOnlyWhatTheyDefine(t *testing.T) {
	const warmUp, noise = 10, 40_000
	for _, kind := range growth {
		t.Run(kind.name, func(t *testing.T) {
			n := newNotebook(t)
			n.runIn(t.Context(), "kept := []int{1, 2, 3}")
			run := func(i int) {
				ctx, stop := context.WithCancel(t.Context())
				defer stop()
				code := strings.NewReplacer("N", fmt.Sprint(i), "EITHER", []string{"[]int32", "[]float32"}[i%2]).Replace(kind.code)
				o := n.runIn(display.WithSink(ctx, func(display.Event) error { stop(); return nil }), code)
				if o.err == nil {
					o.err = &session.Error{}
				}
				if o.err.Kind != kind.fails {
					t.Fatalf("%s gave %v", code, o.err)
				}
			}
			for i := range warmUp {
				run(i)
			}
			goroutines, before := runtime.NumGoroutine(), liveBytes()
			for i := range *cellsOfEachKind {
				run(warmUp + i)
			}
			testclient.Eventually(t, "the cells' goroutines to end", func() bool { return runtime.NumGoroutine() <= goroutines })
			each := (liveBytes() - before) / *cellsOfEachKind
			if t.Log(each, "bytes a cell"); each > kind.bytes + noise / *cellsOfEachKind + 10 {
				t.Errorf("each cell leaves %d bytes, and may leave %d", each, kind.bytes)
			}
			runtime.KeepAlive(n)
		})
	}
}
