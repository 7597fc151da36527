package viz

import (
	"math"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

func TestEveryMethodsCallsAreInTheKey(t *testing.T) {
	model := must(qaoa.NewModel(t.Context(), cvrp.P2(), qaoa.Options{Depth: 2}))
	c := must(model.CompareCalls(t.Context(), must(model.Solve(t.Context())).Angles))
	wantAll(t, inspect(t, must(Calls(c))).words(), "uniform sampling: "+words.Number(c.Repeated[0].Calls99)+" calls",
		"threshold QAOA, depth 2: "+words.Number(c.Repeated[2].Calls99), "adaptive search, estimated: "+words.Number(c.Adaptive.Calls99), "best "+c.Objective)
	threshold := must(model.Threshold(t.Context(), 2))
	wantAll(t, inspect(t, must(thresholdFigure(threshold))).words(), "Threshold QAOA at depth 2", words.Number(threshold.Threshold), "best "+threshold.Objective)
	wantAll(t, inspect(t, must(adaptiveFigure(c.Adaptive))).words(), "estimated from 10000 trials")
	qlibtest.WantError(t, qlibtest.Failure(Calls(qaoa.CallComparison{})), "empty")
}

func TestAResultShowsItsBaselines(t *testing.T) {
	res := solve(t, cvrp.P2(), qaoa.Options{Depth: 2})
	b := res.Baselines()
	wantInHTML(t, must(Result(res)), "(2p+1)² = 25", "against "+words.Number(b.UniformShots99), "heuristic: cost "+words.Number(b.Savings.Cost))
}

func TestAProblemsResultNeedsNoMap(t *testing.T) {
	res := must(qaoa.SolveProblem(t.Context(), qaoa.Problem{Name: "<b>背包", Costs: []float64{-1, -4, 0, -2}}, qaoa.Options{}))
	f := must(Result(res))
	wantAll(t, inspect(t, f).words(), "Your own problem", "optimal, solution 1", "Cost -4")
	wantInHTML(t, f, "&lt;b&gt;背包")
	res.Stopped, res.Distribution, res.Best = true, qaoa.Distribution{}, qaoa.Shot{Cost: math.Inf(1), Energy: math.Inf(1)}
	wantAll(t, inspect(t, must(Result(res))).words(), "No shots were drawn")
}
