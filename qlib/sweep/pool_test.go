package sweep

import (
	"context"
	"errors"
	"os"
	"sync/atomic"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/qaoa"
)

func runPool(t *testing.T, p *pool, spec Spec) (*Table, error) {
	t.Helper()
	g := must(spec.expand(t.Context()))
	err := p.run(t.Context(), g.jobs)
	return g.table(), err
}

func TestEachInstanceIsBuiltOnce(t *testing.T) {
	var built atomic.Int64
	p := newPool(store{}, 4)
	p.newModel = func(ctx context.Context, inst *cvrp.Instance, opts qaoa.Options) (*qaoa.Model, error) {
		built.Add(1)
		return qaoa.NewModel(ctx, inst, opts)
	}
	spec := twelveRuns()
	twin := cvrp.P2()
	twin.Name, spec.Instances = "twin", append(spec.Instances, twin)
	if table := must(runPool(t, p, spec)); table.Count(Done) != 18 || built.Load() != 2 {
		t.Errorf("%d models were built for\n%v", built.Load(), table)
	}
}

func TestPanicFailsOnlyItsRun(t *testing.T) {
	opts := Options{Dir: t.TempDir()}
	p := newPool(must(openStore(opts.Dir)), 3)
	p.newModel = func(ctx context.Context, inst *cvrp.Instance, opts qaoa.Options) (*qaoa.Model, error) {
		if inst.Name == "P2" && opts.Depth == 1 {
			panic("in building")
		}
		return qaoa.NewModel(ctx, inst, opts)
	}
	p.solve = func(m *qaoa.Model, ctx context.Context) (*qaoa.Result, error) {
		if m.Options().Depth == 2 {
			panic("in solving")
		}
		return m.Solve(ctx)
	}
	table := must(runPool(t, p, twelveRuns()))
	wantText(t, table, "12 runs, 6 failed", "and 1 other run: panic: in building", "and 3 other runs: panic: in solving")

	again := run(t, twelveRuns(), opts)
	if files := must(os.ReadDir(p.store.runs())); again.Reused != 6 || again.Count(Done) != 12 || len(files) != 12 {
		t.Errorf("%d files, and %d reused in\n%v", len(files), again.Reused, again)
	}
}

func TestBudgetBoundsTheRunsAtOnce(t *testing.T) {
	spec := Spec{Instances: []*cvrp.Instance{random(4, 1)}, Mixers: []qaoa.Mixer{qaoa.Ring}, Seeds: []int{1, 2, 3, 4, 5, 6}}
	tables, each, err := qaoa.EstimateMemory(t.Context(), spec.Instances[0], qaoa.Options{Mixer: qaoa.Ring})
	check(t, err)
	for _, c := range []struct{ workers, roomFor, atOnce int }{{6, 1, 1}, {6, 3, 3}, {2, 6, 2}} {
		var started, ended, most atomic.Int64
		p := newPool(store{}, c.workers)
		p.budget = tables + each*(float64(c.roomFor)+0.5)
		p.solve = func(m *qaoa.Model, ctx context.Context) (*qaoa.Result, error) {
			defer ended.Add(1)
			started.Add(1)
			await(t, "the other runs", func() bool { return started.Load() >= int64(c.atOnce) })
			res, err := m.Solve(ctx)
			if now := started.Load() - ended.Load(); now > int64(c.atOnce) {
				most.Store(now)
			}
			return res, err
		}
		if table := must(runPool(t, p, spec)); table.Count(Done) != 6 || most.Load() != 0 {
			t.Errorf("%+v: %d runs at once, and\n%v", c, most.Load(), table)
		}
	}
}

func TestRunBeyondTheBudgetFails(t *testing.T) {
	spec := Spec{Instances: []*cvrp.Instance{random(7, 1)}, Mixers: []qaoa.Mixer{qaoa.Complete, qaoa.Grover}}
	table := run(t, spec, Options{Memory: "5m"})
	if wantText(t, table.Rows[0], "needs about", "budget is 5 MiB"); table.Rows[1].State != Done {
		t.Error(table)
	}
}

func TestCrowdedRunIsTriedAlone(t *testing.T) {
	var calls, running atomic.Int64
	p := newPool(store{}, 4)
	p.solve = func(m *qaoa.Model, ctx context.Context) (*qaoa.Result, error) {
		defer running.Add(-1)
		if alone := running.Add(1) == 1; calls.Add(1) <= 12 || !alone || m.Options().Depth == 3 {
			return nil, errors.New("a state needs 1 GiB of memory, and 1 MiB is available")
		}
		return m.Solve(ctx)
	}
	if table := must(runPool(t, p, twelveRuns())); table.Count(Done) != 8 || table.Count(Failed) != 4 {
		t.Error(table)
	}
}

func TestResultThatCannotBeStoredEndsTheSweep(t *testing.T) {
	p := newPool(must(openStore(t.TempDir())), 1)
	check(t, os.Remove(p.store.runs()))
	table, err := runPool(t, p, twelveRuns())
	if wantText(t, err, "cannot write"); table.Count(Done) != 1 || table.Count(Pending) != 11 {
		t.Error(table)
	}
}
