package main

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"qonvoy/kernel/display"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/qaoa"
	"qonvoy/qlib/sweep"
)

// A barWatcher keeps what withRichOutput shows.
type barWatcher struct {
	mu    sync.Mutex
	shown []display.Bundle
}

func watchBars(ctx context.Context) (context.Context, *barWatcher) {
	w := new(barWatcher)
	return withRichOutput(ctx, func(bars display.Bundle) {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.shown = append(w.shown, bars)
	}), w
}

// forms returns one form of each update so far, or "" where the bars were taken away.
func (w *barWatcher) forms(mime string) (forms []string) {
	synctest.Wait()
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, bars := range w.shown {
		form, _ := bars[mime].(string)
		forms = append(forms, form)
	}
	return forms
}

func (w *barWatcher) wantLast(t *testing.T, lines ...string) {
	t.Helper()
	if all := w.forms("text/plain"); len(all) == 0 || all[len(all)-1] != strings.Join(lines, "\n") {
		t.Errorf("the updates are %q; want the last to be %q", all, lines)
	}
}

func TestRichOutputDrawsQlibValues(t *testing.T) {
	ctx, _ := watchBars(t.Context())
	forms, err := display.Render(ctx, cvrp.P1())
	if picture, _ := forms["image/png"].([]byte); err != nil || !strings.HasPrefix(string(picture), "\x89PNG") || forms["text/plain"] != cvrp.P1().String() {
		t.Errorf("P1 shows as %q, with %d bytes of PNG and the error %v", forms["text/plain"], len(picture), err)
	}
	if _, err := display.Render(ctx, &cvrp.Instance{}); err == nil || !strings.Contains(err.Error(), "no customers") {
		t.Errorf("an empty instance gives %v", err)
	}
}

func TestQuickCallsShowNoBar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, bars := watchBars(t.Context())
		for range 20 {
			task := progress.Start(ctx, "Quick", 2)
			time.Sleep(190 * time.Millisecond)
			task.Add(1)
			task.Finish()
		}
		time.Sleep(time.Second)
		if got := bars.forms("text/plain"); len(got) != 0 {
			t.Errorf("got %q", got)
		}
	})
}

func TestASlowCallShowsABarUntilItEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, bars := watchBars(t.Context())
		task := progress.Start(ctx, "Slow", 2000)
		time.Sleep(250 * time.Millisecond)
		bars.wantLast(t, "[--------------------] Slow: 0%")
		for range 999 {
			time.Sleep(2 * time.Millisecond)
			task.Add(1)
		}
		time.Sleep(time.Minute)
		task.Add(1)
		time.Sleep(time.Minute)
		bars.wantLast(t, "[##########----------] Slow: 50%")
		pages := bars.forms("text/html")
		if n := len(pages); n < 8 || n > 13 || !strings.Contains(pages[n-1], "width:50%") {
			t.Errorf("2 seconds of work gave %d updates, the last being %s", n, pages[n-1])
		}
		task.Finish()
		if last := bars.shown[len(bars.shown)-1]; last != nil {
			t.Errorf("after Finish the cell shows %v", last)
		}
	})
}

func TestNestedTasksStandUnderTheirParents(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, bars := watchBars(t.Context())
		outer := progress.Start(ctx, "Outer", 0)
		time.Sleep(time.Second)
		outer.Add(3)
		inner := progress.Start(ctx, "Inner", 4)
		time.Sleep(100 * time.Millisecond)
		inner.Add(9)
		time.Sleep(time.Second)
		bars.wantLast(t, "[--------------------] Outer: 3 done", "[####################] Inner: 100%")
		inner.Finish()
		time.Sleep(time.Second)
		bars.wantLast(t, "[--------------------] Outer: 3 done")
		outer.Finish()
		bars.wantLast(t)
	})
}

func TestLikeTasksAtOnceLeaveNoBarBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, bars := watchBars(t.Context())
		var workers sync.WaitGroup
		start := time.Now()
		for seed := range uint64(40) {
			workers.Go(func() {
				rng := rand.New(rand.NewPCG(seed, 0))
				task := progress.Start(ctx, "Alike", 100)
				defer task.Finish()
				for range 1 + rng.IntN(30) {
					time.Sleep(time.Duration(rng.IntN(300)) * time.Millisecond)
					task.Add(rng.IntN(4))
				}
			})
		}
		workers.Wait()
		bars.wantLast(t)
		updates := bars.forms("text/plain")
		if seconds := time.Since(start).Seconds(); float64(len(updates)) > 5*seconds+1 {
			t.Errorf("%d updates in %.1f s", len(updates), seconds)
		}
		if !slices.ContainsFunc(updates, func(text string) bool { return strings.HasSuffix(text, " more") }) ||
			slices.ContainsFunc(updates, func(text string) bool { return strings.Count(text, "Alike") > maxBars }) {
			t.Errorf("the bars beyond %d should be counted, not drawn: %q", maxBars, updates)
		}
	})
}

func TestAStoppedCellLosesItsBar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cell, stop := context.WithCancel(t.Context())
		ctx, bars := watchBars(cell)
		task := progress.Start(ctx, "Deaf", 10)
		time.Sleep(time.Second)
		stop()
		for range 5 {
			task.Add(1)
			time.Sleep(time.Second)
		}
		if got, want := bars.forms("text/plain"), []string{"[--------------------] Deaf: 0%", ""}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestABarsLabelStaysText(t *testing.T) {
	line, row := openTask{Report: progress.Report{Label: "<b>a</b>\n\x1b[2J", Total: 1}}.bar()
	if !strings.Contains(line, "] <b>a</b> [2J: 0%") || !strings.Contains(row, "&lt;b&gt;a&lt;/b&gt; [2J: 0%</code>") {
		t.Errorf("got %q and %q", line, row)
	}
}

func TestACurveIsRedrawnInPlaceAndThenRemoved(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, bars := watchBars(t.Context())
		task := progress.Start(ctx, "Searching", 0)
		for i := 1; i <= 2000; i++ {
			time.Sleep(time.Millisecond)
			task.Plot("step", "<b>loss", float64(i), 1/float64(i))
		}
		time.Sleep(time.Second)
		task.Plot("step", "<b>loss", 2001, 0.25)
		time.Sleep(time.Second)
		bars.wantLast(t, "<b>loss: 0.25 at step 2001")
		pages := bars.forms("text/html")
		if last := pages[len(pages)-1]; len(pages) > 13 || len(last) > 8000 || !strings.Contains(last, `points="80.0,24.0 `) || strings.Contains(last, "<b>") {
			t.Errorf("got %d updates, the last being %s", len(pages), last)
		}
		task.Finish()
		bars.wantLast(t)
	})
}

func TestASweepsRowsSayThatTheyAreApproximate(t *testing.T) {
	table, err := sweep.Run(t.Context(), sweep.Spec{Instances: []*cvrp.Instance{cvrp.P1()}, Base: qaoa.Options{BinWidth: 0.1}}, sweep.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if forms, err := render(table.Rows); err != nil || !strings.Contains(forms["text/html"].(string), "approximate") {
		t.Errorf("got %v, %v", forms, err)
	}
}
