package qaoa

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

// plainThreshold runs threshold QAOA with one amplitude for each encoding.
func plainThreshold(all []qlibtest.Basis, threshold float64, a Angles) (energy, optimal float64) {
	marks := make([]qlibtest.Basis, len(all))
	for i, b := range all {
		if b.Cost <= threshold*(1+1e-11) {
			marks[i].Cost = 1
		}
	}
	for i, p := range plainGrover(marks, a) {
		if energy += p * all[i].Cost; all[i].Cost <= all[0].Cost*(1+1e-11) {
			optimal += p
		}
	}
	return energy, optimal
}

func TestThresholdIsWhatItsAnglesGiveAndNoneAreBetter(t *testing.T) {
	qlibtest.EachVaried(t, 4, 4, func(t *testing.T, inst *cvrp.Instance) {
		all, model, rng := qlibtest.Enumerate(inst), newModel(t, inst), rand.New(rand.NewPCG(1, 2))
		costs, _ := qlibtest.Levels(all)
		for _, depth := range []int{1, 2, 5, 30} {
			got := qlibtest.Must(model.Threshold(t.Context(), depth))
			energy, optimal := plainThreshold(all, got.Threshold, got.Angles)
			if !qlibtest.Near(got.Energy, energy, 1e-10) || !qlibtest.Near(got.OptimalityRatio, optimal, 1e-10) {
				t.Errorf("got %v\nbut its angles give the energy %v and the ratio %v", got, energy, optimal)
			}
			mean := 0.0
			for k, p := range got.Distribution.After {
				mean += p * costs[k]
			}
			if !qlibtest.Near(mean, energy, 1e-10) {
				t.Errorf("depth %d: the distribution's mean is %v, want %v", depth, mean, energy)
			}
			for _, threshold := range costs {
				for _, angle := range []float64{math.Pi, math.Pi * rng.Float64()} {
					turns := slices.Repeat([]float64{angle}, depth)
					if other, _ := plainThreshold(all, threshold, Angles{turns, turns}); other < got.Energy*(1-1e-10) {
						t.Fatalf("the threshold %v at the angle %v gives %v, which beats %v", threshold, angle, other, got)
					}
				}
			}
		}
	})
}

// A rival that is tuned for another objective than the QAOA's would lose unfairly.
func TestThresholdFollowsTheObjective(t *testing.T) {
	inst := qlibtest.Varied(5, 3)
	all := qlibtest.Enumerate(inst)
	costs, counts := qlibtest.Levels(all)
	for _, opts := range []Options{{Objective: Optimality}, {Objective: CVaR, Alpha: 0.02}, {Objective: CVaR, Alpha: 0.4}, {Objective: CVaR, Alpha: 1, ObjectiveShots: 5}} {
		loss := func(threshold float64, a Angles) (loss float64) {
			marks := make([]qlibtest.Basis, len(all))
			for i := 0; i < len(all) && all[i].Cost <= threshold*(1+1e-11); i++ {
				marks[i].Cost = 1
			}
			left := opts.Alpha
			for i, p := range plainGrover(marks, a) {
				if opts.Objective == CVaR {
					loss, left = loss+min(p, left)*all[i].Cost/opts.Alpha, left-min(p, left)
				} else if i < int(counts[0]) {
					loss -= p
				}
			}
			return loss
		}
		model := modelWith(t, inst, opts)
		for _, depth := range []int{1, 3} {
			got, turns := qlibtest.Must(model.Threshold(t.Context(), depth)), slices.Repeat([]float64{math.Pi}, depth)
			own := loss(got.Threshold, got.Angles)
			if !qlibtest.Near(got.Value, math.Abs(own), 1e-10) || strings.Contains(got.String(), "estimated") {
				t.Errorf("got %v\nbut its angles give %v", got, own)
			}
			for _, threshold := range costs {
				if other := loss(threshold, Angles{turns, turns}); other < own-1e-10*math.Abs(own) {
					t.Fatalf("the threshold %v gives %v, which beats %v", threshold, other, got)
				}
			}
			c := qlibtest.Must(model.CompareCalls(t.Context(), Angles{turns, turns}))
			if c.Repeated[2].Metrics != got.Metrics || !strings.Contains(c.String(), "that of the best "+got.Objective) {
				t.Errorf("got\n%v\nwant\n%v", c, got)
			}
		}
	}
}

// meanAdaptiveCalls is exact: a level is visited with its share of those up to it, and the rounds that leave it are independent.
func meanAdaptiveCalls(counts []float64, total float64) float64 {
	mean, below := 1.0, counts[0]
	for _, count := range counts[1:] {
		theta, staying := math.Asin(math.Sqrt(below/total)), count/(below+count)
		for reach := 1.0; staying > 1e-15; reach = min(1.2*reach, math.Sqrt(total)) {
			choices := math.Ceil(reach)
			mean += staying * (choices + 1) / 2
			staying *= 0.5 + math.Sin(4*choices*theta)/(4*choices*math.Sin(2*theta))
		}
		below += count
	}
	return mean
}

func TestAdaptiveSearchHasTheExactMean(t *testing.T) {
	for _, inst := range []*cvrp.Instance{cvrp.P2(), qlibtest.Varied(6, 3)} {
		all := qlibtest.Enumerate(inst)
		_, counts := qlibtest.Levels(all)
		got, want := qlibtest.Must(newModel(t, inst).AdaptiveSearch(t.Context(), 40_000)), meanAdaptiveCalls(counts, float64(len(all)))
		if math.Abs(got.Mean-want) > 4*got.MeanError || got.MeanError > want/200 {
			t.Errorf("got %v; the mean is %v", got, want)
		}
		if got.Calls99 != got.Calls[39_599] || !slices.IsSorted(got.Calls) {
			t.Errorf("%v is not the 99%% point", got.Calls99)
		}
	}
	model := newModel(t, cvrp.P2())
	checkLongCall(t, func(ctx context.Context) (AdaptiveResult, error) { return model.AdaptiveSearch(ctx, 1000) }, "Searching adaptively")
}

func TestCallsCountEachLayerAndEachMeasurement(t *testing.T) {
	model := newModel(t, cvrp.P2())
	c := qlibtest.Must(model.CompareCalls(t.Context(), someAngles(2), solve(t, cvrp.P2(), Options{Depth: 2}).Angles))
	var methods []string
	for _, r := range c.Repeated {
		methods = append(methods, r.Method)
		calls := 0
		for missed := 1.0; missed > 0.01; missed *= 1 - r.OptimalityRatio {
			calls += r.Depth + 1
		}
		if r.Calls99 != float64(calls) {
			t.Errorf("%s takes %v calls, want %d", r.Method, r.Calls99, calls)
		}
	}
	if want := []string{"uniform sampling", "QAOA", "threshold QAOA", "QAOA"}; !slices.Equal(methods, want) || len(c.Adaptive.Calls) != defaultTrials {
		t.Errorf("got\n%v", c)
	}
}

func TestRivalsNeedTheExactSpectrum(t *testing.T) {
	ctx := t.Context()
	for cause, opts := range map[string]Options{"permutation": {Encoding: QUBO}, "BinWidth": {BinWidth: 0.1}, "characteristic": {Engine: Characteristic}} {
		model := modelWith(t, twoCustomers(), opts)
		qlibtest.WantError(t, qlibtest.Failure(model.Threshold(ctx, 1)), cause)
		qlibtest.WantError(t, qlibtest.Failure(model.AdaptiveSearch(ctx, 0)), cause)
		qlibtest.WantError(t, qlibtest.Failure(model.CompareCalls(ctx)), cause)
	}
	model := newModel(t, cvrp.P1())
	qlibtest.WantError(t, qlibtest.Failure(model.Threshold(ctx, 0)), "depth is 0")
	qlibtest.WantError(t, qlibtest.Failure(model.AdaptiveSearch(ctx, 5)), "trials is 5")
	qlibtest.WantError(t, qlibtest.Failure(model.CompareCalls(ctx, Angles{})), "no layers")
}
