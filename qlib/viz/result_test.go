package viz

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"qonvoy/internal/testenv"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

func TestAnOptimalShotIsCalledOptimal(t *testing.T) {
	res := solve(t, cvrp.P1(), qaoa.Options{})
	f := must(Result(res))
	wantAll(t, inspect(t, f).words(), "Best of 1024 shots: optimal", "Cost 2.27233", "16.7% before, 59.7% after", "Depth 1")
	_, table := parseMarkup(t, must(f.MIMEBundle())["text/html"].(string))
	wantAll(t, table, "before any layer|after 1 layer|", "33 qubits, spectrum engine",
		"|energy|2.39751|2.30087|", "|optimum|2.27233|2.27233|", "|feasibility ratio|1|1|",
		"|gap|0.0550899|"+words.Number(res.Gap), "|optimality ratio|0.166667|"+words.Number(res.OptimalityRatio), res.Angles.String())
}

func TestAWorseShotIsCalledNotOptimal(t *testing.T) {
	res := solve(t, oneWay(), qaoa.Options{Shots: 1})
	res.Best = qaoa.Shot{Routes: cvrp.Routes{{1}, {2}, {3}}, Cost: 31}
	wantAll(t, inspect(t, must(Result(res))).words(), "Best of 1 shot: not optimal", "Cost 31, which is 93.8% above the optimum of 16", "31|best shot")
}

func TestTheSlightestExcessIsNotOptimal(t *testing.T) {
	for optimum, want := range map[float64]string{1: "1e-07% above the optimum of 1", 0: "1e-09 above the optimum of 0"} {
		got := verdict(&qaoa.Result{Metrics: qaoa.Metrics{Optimum: optimum}, Best: qaoa.Shot{Cost: optimum + 1e-9}})
		wantAll(t, fmt.Sprint(got), "not optimal", want)
	}
}

func TestAShallowStateIsShownToBeFarFromTheOptimum(t *testing.T) {
	res := solve(t, must(cvrp.Read(testenv.Shared(t, "vrp", "E-n13-k4.vrp"))), qaoa.Options{Seed: 1})
	wantAll(t, inspect(t, must(Result(res))).words(), "not optimal", "above the optimum of 247", "1 in 1.02 billion before", "gap 0.868")
}

func TestAnEstimatedDistributionSaysSo(t *testing.T) {
	res := solve(t, must(cvrp.Random(cvrp.RandomOptions{Customers: 13})), qaoa.Options{})
	for _, f := range []*Figure{must(Result(res)), must(Distribution(res.Distribution))} {
		drawn := inspect(t, f).words()
		wantAll(t, drawn, "Estimated cost distribution", "From 1048576 random encodings", "Exact chance of the optimum")
		if strings.Contains(drawn, "distinct") || strings.Contains(drawn, "mean") {
			t.Errorf("an estimate is drawn as if exact: %s", drawn)
		}
	}
}

func TestAwkwardResultsFit(t *testing.T) {
	for name, inst := range awkwardInstances() {
		t.Run(name, func(t *testing.T) {
			wantAll(t, inspect(t, must(Result(solve(t, inst, qaoa.Options{})))).words(), "Best of 1024 shots: optimal")
		})
	}
}

func TestInvalidValuesAreErrors(t *testing.T) {
	for want, spoil := range map[string]func(*qaoa.Result){
		"the instance is nil":      func(r *qaoa.Result) { r.Instance = nil },
		"no customers":             func(r *qaoa.Result) { r.Instance = &cvrp.Instance{} },
		"NaN":                      func(r *qaoa.Result) { r.Instance.Coordinates[1][0] = math.NaN() },
		"not visited":              func(r *qaoa.Result) { r.Best.Routes = nil },
		"visits 9":                 func(r *qaoa.Result) { r.Best.Routes[0][0] = 9 },
		"but its routes cost":      func(r *qaoa.Result) { r.Best.Cost = math.NaN() },
		"the optimum is given":     func(r *qaoa.Result) { r.Optimum = 1 },
		"outside the distribution": func(r *qaoa.Result) { r.Optimum += 0.01; r.Distribution.Costs[0] = r.Optimum },
		"no costs":                 func(r *qaoa.Result) { r.Distribution = qaoa.Distribution{} },
		"0 after":                  func(r *qaoa.Result) { r.Distribution.After = nil },
		"the cost +Inf":            func(r *qaoa.Result) { r.Distribution.Costs[2] = math.Inf(1) },
		"the cost NaN":             func(r *qaoa.Result) { r.Distribution.Costs[2] = math.NaN() },
		"must rise":                func(r *qaoa.Result) { r.Distribution.Costs[2] = 0 },
		"Before[1] is -1":          func(r *qaoa.Result) { r.Distribution.Before[1] = -1 },
		"After[1] is NaN":          func(r *qaoa.Result) { r.Distribution.After[1] = math.NaN() },
		"After sums to":            func(r *qaoa.Result) { r.Distribution.After[1] += 0.1 },
	} {
		res := solve(t, cvrp.P1(), qaoa.Options{})
		spoil(res)
		if _, err := Render(res); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	for _, zero := range []any{cvrp.Instance{}, qaoa.Result{}, qaoa.Distribution{}, Figure{}} {
		if _, err := Render(zero); err == nil {
			t.Errorf("a zero %T is shown", zero)
		}
	}
	if _, err := Result(nil); err == nil {
		t.Error("a nil result is drawn")
	}
}

func BenchmarkRenderResult(b *testing.B) {
	res := must(qaoa.Solve(b.Context(), must(cvrp.Random(cvrp.RandomOptions{Customers: 10, Grid: 100})), qaoa.Options{}))
	for b.Loop() {
		must(Render(res))
	}
}

func TestOtherMixersAreNamed(t *testing.T) {
	res := solve(t, cvrp.P2(), qaoa.Options{Mixer: qaoa.Ring, Optimizer: optim.COBYLA{MaxEvaluations: 9}})
	wantAll(t, inspect(t, must(Result(res))).words(), "ring mixer", "out of evaluations after 9", "Chance of the optimum: 7.29% before")
}

func TestQUBOResultsSayWhatIsInfeasible(t *testing.T) {
	// Coming back to the depot between its two customers would be shorter than going straight on.
	inst := &cvrp.Instance{Capacity: 3, Demands: []int{0, 1, 1}, Distances: [][]float64{{0, 1, 1}, {1, 0, 5}, {1, 5, 0}}}
	for steps, want := range map[int][]string{
		1: {"Warning: no string of this QUBO is feasible", "1000 shots, none feasible", "no costs to show"},
		2: {"Warning: no feasible string of this QUBO is optimal", "75% above the optimum of 4", "Chance of any: 3.12% before", "4|optimum", "mean 7"},
		3: {"Best of 1000 shots: optimal", "Costs of the feasible strings"},
	} {
		res := solve(t, inst, qaoa.Options{Encoding: qaoa.QUBO, QUBO: encode.QUBOOptions{Steps: steps}, Shots: 1000})
		wantAll(t, inspect(t, must(Result(res))).words(), want...)
		if drawn := inspect(t, must(Distribution(res.Distribution))).words(); strings.Contains(drawn, "optimum") != (steps == 3) {
			t.Errorf("with %d steps the distribution alone has %q", steps, drawn)
		}
		wantAll(t, must(Render(res.Metrics))["text/html"].(string), res.Warnings()...)

		res.Best = qaoa.Shot{Cost: math.Inf(1), Energy: 123}
		if drawn := inspect(t, must(Result(res))).words(); !strings.Contains(drawn, "least energy among them is 123") || strings.Contains(drawn, "best shot") {
			t.Errorf("with %d steps and no feasible shot: %q", steps, drawn)
		}
	}
}
