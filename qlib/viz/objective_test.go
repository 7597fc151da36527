package viz

import (
	"math"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

func wantInHTML(t *testing.T, f *Figure, phrases ...string) {
	t.Helper()
	shown := f.html + f.page.title + strings.Join(f.page.notes, "\n")
	for _, phrase := range phrases {
		if !strings.Contains(shown, phrase) {
			t.Errorf("%q is missing from\n%s", phrase, shown)
		}
	}
}

func TestFiguresNameTheObjective(t *testing.T) {
	for name, opts := range map[string]qaoa.Options{
		"CVaR at α = 0.8":                           {Depth: 2, Objective: qaoa.CVaR, Alpha: 0.8},
		"optimality ratio, estimated from 50 shots": {Objective: qaoa.Optimality, ObjectiveShots: 50, Optimizer: optim.SPSA{MaxEvaluations: 20}},
	} {
		res := qlibtest.Must(qaoa.Solve(t.Context(), cvrp.P2(), opts))
		wantInHTML(t, qlibtest.Must(Objective(res)), name, words.Number(res.Value))
		f := qlibtest.Must(Result(res))
		wantInHTML(t, f, name, words.Number(res.Value), res.InstanceHash[:12], `class="qonvoy-version">; version `)
		if strings.Contains(f.text, res.Version) {
			t.Errorf("the text names the version:\n%s", f.text)
		}
	}
	qlibtest.WantError(t, qlibtest.Failure(Objective(&qaoa.Result{})), "no history")
}

func TestAStoppedResultIsDrawnAsSuch(t *testing.T) {
	res := qlibtest.Must(qaoa.Solve(t.Context(), cvrp.P2(), qaoa.Options{}))
	res.Stopped, res.Options.Depth = true, 5
	wantInHTML(t, qlibtest.Must(Objective(res)), "stopped early")
	wantInHTML(t, qlibtest.Must(Result(res)), "stopped early", "1 of 5 layers")
	res.Distribution, res.Best = qaoa.Distribution{}, qaoa.Shot{Cost: math.Inf(1), Energy: math.Inf(1)}
	f := qlibtest.Must(Result(res))
	if wantInHTML(t, f, "stopped early"); len(f.page.panels) != 1 || !strings.Contains(f.page.titles(), "No shots") {
		t.Errorf("got the panels %s", f.page.titles())
	}
}
