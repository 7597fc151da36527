package qaoa

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/optim"
)

// knapsack has one bit for each item, and leaves out the choices that are too heavy.
func knapsack() Problem {
	weights, values := []float64{3, 4, 5, 2, 6, 1, 4, 3}, []float64{0.4, 0.5, 0.7, 0.3, 0.8, 0.1, 0.6, 0.2}
	return Problem{Name: "knapsack", Size: 1 << len(weights), Cost: func(choice int) float64 {
		var weight, value float64
		for item := range weights {
			if choice>>item&1 == 1 {
				weight, value = weight+weights[item], value+values[item]
			}
		}
		if weight > 12 {
			return math.Inf(1)
		}
		return -value
	}}
}

func TestAProblemMatchesAPlainStatevector(t *testing.T) {
	p := knapsack()
	var all []qlibtest.Basis
	for choice := range p.Size {
		if cost := p.Cost(choice); finite(cost) {
			all = append(all, qlibtest.Basis{Cost: cost})
		}
	}
	for _, opts := range []Options{{Depth: 3}, {Optimizer: optim.COBYLA{}}} {
		res := qlibtest.Must(SolveProblem(t.Context(), p, opts))
		var energy, optimal float64
		for i, probability := range plainGrover(all, res.Angles) {
			if energy += probability * all[i].Cost; all[i].Cost < -1.7+1e-9 {
				optimal += probability
			}
		}
		if !qlibtest.Near(-res.Energy, -energy, 1e-10) || !qlibtest.Near(res.OptimalityRatio, optimal, 1e-10) || !qlibtest.Near(res.Gap, (energy+1.7)/1.7, 1e-10) {
			t.Errorf("got\n%v\nwant the energy %v and the ratio %v", res, energy, optimal)
		}
		if res.Gap >= res.Before.Gap || res.Qubits != 8 || len(res.Distribution.Costs) != 18 || math.Abs(p.Cost(res.Best.Index)-res.Best.Cost) > 1e-14 {
			t.Errorf("got\n%v\n%v", res, res.Distribution)
		}
		if text := res.String(); !strings.HasPrefix(text, "knapsack: ") || !strings.Contains(text, "\nsolution ") {
			t.Errorf("got\n%s", text)
		}
	}
}

func TestAnInstancesCostsAsATableGiveTheSameState(t *testing.T) {
	inst := manyLevels()
	var p Problem
	for _, b := range qlibtest.Enumerate(inst) {
		p.Costs = append(p.Costs, b.Cost)
	}
	rand.New(rand.NewPCG(3, 4)).Shuffle(len(p.Costs), func(i, j int) { p.Costs[i], p.Costs[j] = p.Costs[j], p.Costs[i] })
	own, routing := qlibtest.Must(NewProblemModel(t.Context(), p, Options{})), newModel(t, inst)
	angles := someAnglesFor(routing, 3)
	got, want := qlibtest.Must(own.Evaluate(t.Context(), angles)), qlibtest.Must(routing.Evaluate(t.Context(), angles))
	if !qlibtest.Near(got.Energy, want.Energy, 1e-10) || !qlibtest.Near(got.OptimalityRatio, want.OptimalityRatio, 1e-9) || !slices.IsSorted(own.costs) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

func TestShotsOfAProblemFollowItsCounts(t *testing.T) {
	p := Problem{Costs: []float64{2, -1, 2, math.Inf(1), -1, 5}, Counts: []float64{1, 3, 2, 9, 1, 0}}
	model := qlibtest.Must(qlibtest.Must(NewProblemModel(t.Context(), p, Options{})).With(t.Context(), Options{Shots: 20_000}))
	angles := someAngles(1)
	after := qlibtest.Must(model.Distribution(t.Context(), angles)).After
	seen := make([]float64, 6)
	for _, shot := range qlibtest.Must(model.Sample(t.Context(), angles)) {
		if seen[shot.Index]++; shot.Cost != p.Costs[shot.Index] {
			t.Fatalf("got %v", shot)
		}
	}
	low, high := 20_000*after[0], 20_000*after[1]
	qlibtest.WantFrequencies(t, []float64{seen[0], seen[1], seen[2], seen[4]}, []float64{high / 3, low * 3 / 4, high * 2 / 3, low / 4})
	if seen[3]+seen[5] > 0 || !strings.Contains(model.String(), "7 feasible of 16 solutions, 2 distinct costs") {
		t.Errorf("got %v from %v", seen, model)
	}
}

func TestOnlyRoundingMakesCostsEqual(t *testing.T) {
	tenth := 0.1
	p := Problem{Costs: []float64{tenth + 0.2, 0.3, -tenth - 0.2, -0.3, 1e15, 1e15 + 1, 1e9 + 0.001, 1e9 + 0.002}}
	if got := qlibtest.Must(NewProblemModel(t.Context(), p, Options{})).costs; len(got) != 6 {
		t.Errorf("got %v", got)
	}
}

func TestAnOptimumThatRoundingMaySplitIsPointedOut(t *testing.T) {
	tenth := 0.1
	for warns, tables := range map[bool][][]float64{
		true:  {{0, tenth + 0.2 - 0.3, 0.2}, {1000 + tenth - 1000, tenth, 5}},
		false: {{0, 1, 1e15}, {1e-20, 2e-20, 3e-20}, {tenth + 0.2, 0.3, 1}, {0.5, 0.5001, 1e6}},
	} {
		for _, costs := range tables {
			if text := qlibtest.Must(SolveProblem(t.Context(), Problem{Costs: costs}, Options{})).String(); strings.Contains(text, "round the costs") != warns {
				t.Errorf("%v:\n%s", costs, text)
			}
		}
	}
}

func TestAProblemIsHashedByItsCostsAlone(t *testing.T) {
	hash := func(p Problem) string { return qlibtest.Must(SolveProblem(t.Context(), p, Options{})).InstanceHash }
	table := hash(Problem{Name: "table", Costs: []float64{0, 1, 2}})
	if table != hash(Problem{Size: 3, Counts: []float64{}, Cost: func(i int) float64 { return float64(i) }}) || table == hash(Problem{Costs: []float64{0, 2, 1}}) {
		t.Error("the hash must follow the costs, and only them")
	}
}

func TestAProblemsModelIsALongCall(t *testing.T) {
	p := Problem{Size: 3 * chunk, Cost: func(i int) float64 { return float64(i * 7919 % 10007) }}
	checkLongCall(t, func(ctx context.Context) (*costTable, error) { return newCostTable(ctx, p) }, "Costing solutions")
	single := qlibtest.Must(SolveProblem(t.Context(), Problem{Costs: []float64{0}}, Options{Depth: 2}))
	if !reflect.DeepEqual(single.Best, Shot{}) || single.Gap != 0 || single.OptimalityRatio != 1 {
		t.Errorf("got %v", single)
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	one := func(int) float64 { return 1 }
	for cause, p := range map[string]Problem{
		"needs a table":         {Size: 3},
		"one or the other":      {Costs: []float64{1}, Cost: one},
		"size is 0":             {Cost: one},
		"size is 1099511627776": {Size: 1 << 40, Cost: one},
		"solution 1 costs NaN":  {Costs: []float64{1, math.NaN()}},
		"costs -Inf":            {Costs: []float64{math.Inf(-1)}},
		"no feasible":           {Costs: []float64{math.Inf(1)}},
		"1 count for":           {Costs: []float64{1, 2}, Counts: []float64{1}},
		"count 0.5":             {Costs: []float64{1}, Counts: []float64{0.5}},
	} {
		qlibtest.WantError(t, qlibtest.Failure(NewProblemModel(t.Context(), p, Options{})), cause)
	}
	for cause, opts := range map[string]Options{"ring": {Mixer: Ring}, "QUBO": {Encoding: QUBO}, "dense": {Engine: Dense}, "BinWidth": {BinWidth: 1}} {
		qlibtest.WantError(t, qlibtest.Failure(SolveProblem(t.Context(), knapsack(), opts)), cause)
	}
	qlibtest.LimitMemory(t, 64<<20)
	qlibtest.WantError(t, qlibtest.Failure(NewProblemModel(t.Context(), Problem{Size: 1 << 24, Cost: one}, Options{})), "16777216 solutions need")
	qlibtest.WantError(t, qlibtest.Failure(Solve(t.Context(), (*cvrp.Instance)(nil), Options{})), "nil")
}
