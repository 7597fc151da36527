package progress_test

import (
	"context"
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"qonvoy/qlib/progress"
)

func Example() {
	ctx := progress.With(context.Background(), func(r progress.Report) {
		if r.Finished {
			fmt.Printf("%s: %d of %d\n", r.Label, r.Done, r.Total)
		}
	})
	task := progress.Start(ctx, "Trying seeds", 3)
	defer task.Finish()
	for range 3 {
		task.Add(1)
	}
	// Output: Trying seeds: 3 of 3
}

func record(ctx context.Context) (context.Context, *[]progress.Report) {
	var reports []progress.Report
	return progress.With(ctx, func(r progress.Report) { reports = append(reports, r) }), &reports
}

func TestReportsAreThrottled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, reports := record(t.Context())
		task := progress.Start(ctx, "work", 2000)
		for range 1000 {
			time.Sleep(time.Millisecond)
			task.Add(1)
		}
		task.Finish()
		task.Add(1)
		task.Finish()
		got := *reports
		first, last := progress.Report{Label: "work", Total: 2000}, progress.Report{Label: "work", Done: 1000, Total: 2000, Finished: true}
		if len(got) != 22 || got[0] != first || got[21] != last {
			t.Errorf("got %v, want a start, 20 reports in the second, and one finish", got)
		}
	})
}

func TestConcurrentStepsAllCount(t *testing.T) {
	ctx, reports := record(t.Context())
	task := progress.Start(ctx, "work", 0)
	var workers sync.WaitGroup
	for range 8 {
		workers.Go(func() {
			for range 1000 {
				task.Add(1)
			}
		})
	}
	workers.Wait()
	task.Finish()
	if last := (*reports)[len(*reports)-1]; last.Done != 8000 {
		t.Errorf("the last report is %+v, want 8000 steps", last)
	}
}

func TestTheInnermostListenerHearsAlone(t *testing.T) {
	outer, outerReports := record(t.Context())
	inner, innerReports := record(outer)
	for _, ctx := range []context.Context{inner, progress.With(inner, nil), t.Context(), nil} {
		task := progress.Start(ctx, "work", 1)
		task.Finish()
	}
	new(progress.Task).Add(1)
	if len(*outerReports) != 0 || len(*innerReports) != 2 {
		t.Errorf("the outer listener got %v and the inner one %v", *outerReports, *innerReports)
	}
}

func TestALongCurveIsThinnedEvenlyAndEndsAtTheLatestPoint(t *testing.T) {
	const maxPoints = 512
	for _, n := range []int{1, maxPoints, maxPoints + 1, 10_001, 10_007} {
		var last progress.Report
		task := progress.Start(progress.With(t.Context(), func(r progress.Report) { last = r }), "Plotting", 0)
		for i := range n {
			task.Plot("x", "y", float64(i), float64(-i))
		}
		task.Finish()
		c := last.Curve
		if points := len(c.X); points > maxPoints+1 || points < min(n, maxPoints/2) || c.X[points-1] != float64(n-1) {
			t.Fatalf("%d points became %v", n, c.X)
		}
		for i, x := range c.X[:len(c.X)-1] {
			if x != float64(i)*c.X[1] || c.Y[i] != -x {
				t.Fatalf("%d points became %v", n, c.X)
			}
		}
	}
}
