package qaoa

import (
	"math"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

func TestBaselinesMatchACount(t *testing.T) {
	qlibtest.EachVaried(t, 4, 3, func(t *testing.T, inst *cvrp.Instance) {
		all := qlibtest.Enumerate(inst)
		_, counts := qlibtest.Levels(all)
		res := solve(t, inst, Options{Depth: 2})
		b, uniform := res.Baselines(), counts[0]/float64(len(all))
		if !qlibtest.Near(b.UniformRatio, uniform, 1e-12) || !qlibtest.Near(b.Gain*uniform, res.OptimalityRatio, 1e-12) || b.GainBound != 25 {
			t.Errorf("got %+v; the uniform ratio is %v", b, uniform)
		}
		for ratio, shots := range map[float64]float64{uniform: b.UniformShots99, res.OptimalityRatio: b.Shots99} {
			if math.Pow(1-ratio, shots) > 0.01 || math.Pow(1-ratio, shots-1) <= 0.01 {
				t.Errorf("%v shots are not the fewest for the ratio %v", shots, ratio)
			}
		}
		if cost := qlibtest.Must(inst.Cost(b.Savings.Routes)); cost != b.Savings.Cost {
			t.Errorf("the savings %v cost %v", b.Savings, cost)
		}
	})
}

func TestShotsToOptimumAtTheEdges(t *testing.T) {
	for ratio, want := range map[float64]float64{0: math.Inf(1), 1: 1, 0.99: 1, 0.9: 2, 0.5: 7, 1e-9: 4605170184} {
		if got := shotsToOptimum(ratio); got != want {
			t.Errorf("the ratio %v takes %v shots, want %v", ratio, got, want)
		}
	}
}

func TestGroversAnglesAlmostReachTheBoundOnTheGain(t *testing.T) {
	needle := Problem{Costs: []float64{0, 1}, Counts: []float64{1, 1e9}}
	b := qlibtest.Must(SolveProblem(t.Context(), needle, Options{Depth: 3})).Baselines()
	if b.Gain > b.GainBound || b.Gain < 0.9999*49 || b.Savings.Routes != nil {
		t.Errorf("got %v", b)
	}
}

func TestBaselinesClaimOnlyWhatHolds(t *testing.T) {
	if ring := solve(t, cvrp.P1(), Options{Mixer: Ring}).Baselines(); !math.IsNaN(ring.GainBound) || strings.Contains(ring.String(), "2p+1") {
		t.Errorf("the bound is not the ring mixer's: %v", ring)
	}
	if binned := solve(t, cvrp.P1(), Options{BinWidth: 0.05}).Baselines(); strings.Count(binned.String(), "approximately") != 2 {
		t.Errorf("the gain and the shots are approximate: %v", binned)
	}
	// Such wide bins give a gain that is far from the true one.
	coarse := solve(t, cvrp.P1(), Options{BinWidth: 0.3})
	truth := qlibtest.Must(newModel(t, cvrp.P1()).Evaluate(t.Context(), coarse.Angles)).OptimalityRatio * 6
	if b := coarse.Baselines(); math.Abs(b.Gain-truth) < 1 || !strings.Contains(b.String(), "(to within 6") {
		t.Errorf("the true gain is %v, but:\n%v", truth, b)
	}
}
