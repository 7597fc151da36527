package qaoa

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/progress"
)

// stopAt cancels itself when it is asked for the nth time.
type stopAt struct {
	context.Context
	cancel context.CancelFunc
	looks  atomic.Int64
	n      int64
}

func (s *stopAt) Err() error {
	if s.looks.Add(1) >= s.n {
		s.cancel()
	}
	return s.Context.Err()
}

func solveUntil(t *testing.T, m *Model, n int64) (*Result, int64, error) {
	s := &stopAt{n: n}
	s.Context, s.cancel = context.WithCancel(t.Context())
	defer s.cancel()
	res, err := m.Solve(s)
	return res, s.looks.Load(), err
}

func TestAStoppedSolveReturnsATrueResult(t *testing.T) {
	for _, c := range []modelCase{
		{cvrp.P2(), Options{Depth: 2}},
		{cvrp.P2(), Options{Depth: 2, Engine: Subspace, Objective: CVaR, Alpha: 0.9}},
		{cvrp.P2(), Options{Depth: 9, Schedule: Ramp, Objective: Optimality}},
		{cvrp.P2(), Options{Depth: 2, Mixer: Ring, Optimizer: optim.LBFGS{}}},
		{cvrp.P2(), Options{ObjectiveShots: 5, Optimizer: optim.SPSA{MaxEvaluations: 40}}},
		{twoCustomers(), Options{Encoding: QUBO, Optimizer: optim.COBYLA{MaxEvaluations: 30}}},
	} {
		c.opts.Shots = 3
		m := modelWith(t, c.inst, c.opts)
		whole, total, _ := solveUntil(t, m, math.MaxInt64)
		for _, n := range []int64{total / 3, total - 20, total} {
			res, _, err := solveUntil(t, m, n)
			if !errors.Is(err, context.Canceled) || res == nil || !res.Stopped || whole.Stopped {
				t.Fatalf("stopped at look %d of %d: got %v and\n%v", n, total, err, res)
			}
			want := qlibtest.Must(m.Evaluate(t.Context(), res.Angles))
			if !qlibtest.Near(res.Energy, want.Energy, 1e-12) || !math.IsNaN(res.OptimalityRatio) && !qlibtest.Near(res.OptimalityRatio, want.OptimalityRatio, 1e-11) ||
				n == total && !sameAngles(res.Angles, whole.Angles) && len(res.Distribution.Costs) > 0 ||
				!strings.Contains(res.String(), "warning: stopped early") || !strings.Contains(res.Warnings()[0], "stopped early") {
				t.Errorf("stopped at look %d of %d: got\n%v\nwant\n%v", n, total, res, want)
			}
			for _, step := range res.History {
				if c.opts.Objective == "" && c.opts.ObjectiveShots == 0 && step.Energy < res.Energy-1e-12 {
					t.Errorf("stopped at look %d of %d: %v is better than\n%v", n, total, step, res)
				}
			}
		}
	}
}

func TestWithNoTimeToMeasureNothingIsMadeUp(t *testing.T) {
	defer func(usual time.Duration) { grace = usual }(grace)
	grace = 0
	for unknown, c := range map[bool]modelCase{
		false: {qlibtest.Varied(6, 1), Options{Mixer: Ring, Schedule: Ramp}}, // stopped within its only rung
		true:  {twoCustomers(), Options{Encoding: QUBO, Optimizer: optim.COBYLA{}}},
	} {
		c.opts.Shots = 1
		m := modelWith(t, c.inst, c.opts)
		_, total, _ := solveUntil(t, m, math.MaxInt64)
		res, _, _ := solveUntil(t, m, total-20)
		want := qlibtest.Must(m.Evaluate(t.Context(), res.Angles))
		if !qlibtest.Near(res.Energy, want.Energy, 1e-12) || !(res.Gap < res.Before.Gap) || res.Best.Feasible() || res.Distribution.Costs != nil ||
			unknown != math.IsNaN(res.OptimalityRatio) || !unknown && !qlibtest.Near(res.OptimalityRatio, want.OptimalityRatio, 1e-12) ||
			!strings.Contains(res.String(), "none were drawn") || unknown != strings.Contains(res.String(), "no time to measure") {
			t.Errorf("got\n%v\nwant\n%v", res, want)
		}
	}
}

func TestSolvePlotsItsObjective(t *testing.T) {
	for axis, opts := range map[string]Options{"depth": {Depth: 3}, "evaluation": {Optimizer: optim.COBYLA{MaxEvaluations: 20}}} {
		var last *progress.Curve
		ctx := progress.With(t.Context(), func(r progress.Report) {
			if r.Label == optimizingLabel {
				last = r.Curve
			}
		})
		opts.Objective = Optimality
		res := qlibtest.Must(Solve(ctx, cvrp.P2(), opts))
		if n := len(res.History); last.XLabel != axis || last.YLabel != "optimality ratio" || len(last.Y) != n || last.X[n-1] != float64(n) || last.Y[n-1] != res.Value {
			t.Errorf("got %+v for\n%v", last, res)
		}
	}
}
