package qaoa

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/qlibtest"
)

var stateAnsatzes = []Options{{Mixer: Ring}, {Mixer: Complete}, {Encoding: QUBO, QUBO: encode.QUBOOptions{Vehicles: 1, Steps: 2}}}

func TestALandscapeIsWhatEvaluateGives(t *testing.T) {
	for _, opts := range append([]Options{{}, {Engine: Subspace}, {Engine: Sparse}}, stateAnsatzes...) {
		model := modelWith(t, twoCustomers(), opts)
		gammas, betas := []float64{0.3 / model.deviation, -2 / model.deviation}, []float64{0.2, 4, -1}
		l := qlibtest.Must(model.Landscape(t.Context(), gammas, betas))
		for i, gamma := range gammas {
			for j, beta := range betas {
				m := qlibtest.Must(model.Evaluate(t.Context(), Angles{[]float64{gamma}, []float64{beta}}))
				if !qlibtest.Near(l.Energy[i][j], m.Energy, 1e-12) || l.Optimum != m.Optimum || l.Gamma[i] != gamma || l.Beta[j] != beta {
					t.Errorf("%s: got %v at %d, %d of %v, want %v", opts.Describe(), l.Energy[i][j], i, j, l, m.Energy)
				}
			}
		}
		checkLongCall(t, func(ctx context.Context) (Landscape, error) { return model.Landscape(ctx, gammas, betas) }, "Mapping the landscape")
	}
}

func TestOneLayerOfAnyMixerIsNoWorseThanItsLandscape(t *testing.T) {
	for _, opts := range stateAnsatzes {
		qlibtest.EachVaried(t, 3, 4, func(t *testing.T, inst *cvrp.Instance) {
			if inst.Capacity > 100 && opts.Encoding == QUBO {
				return // too many slack bits to be quick
			}
			res, l := solve(t, inst, opts), qlibtest.Must(modelWith(t, inst, opts).Landscape(t.Context(), nil, nil))
			if least := slices.Min(slices.Concat(l.Energy...)); !(res.Energy <= least*(1+1e-9)) || math.Abs(res.Angles.Beta[0]) > math.Pi/2 {
				t.Errorf("got\n%v\non a %v", res, l)
			}
		})
	}
}

func TestDeeperLayersOfAnyMixerAreNoWorseThanRandomStarts(t *testing.T) {
	for _, opts := range stateAnsatzes {
		inst := cvrp.P2()
		if opts.Depth = 2; opts.Encoding == QUBO {
			inst = twoCustomers()
		}
		res, model := solve(t, inst, opts), modelWith(t, inst, opts)
		for i, step := range res.History[1:] {
			if !(step.Energy < res.History[i].Energy) || len(step.Angles.Beta) != i+2 {
				t.Errorf("%s: got the history %v", opts.Describe(), res.History)
			}
		}
		rng, starts := stream(seededStarts, 1, 1), make([][]float64, 20)
		for i := range starts {
			starts[i] = randomAngles(rng, opts.Depth, model.opts.Mixer)
		}
		terrain := stateTerrain{model, goal{}, model.newStructured(model.opts.Engine)}
		least := bestDistinct(qlibtest.Must(terrain.descend(t.Context(), starts)), 1)[0]
		if gap := model.gap(least.excess * model.deviation); !(res.Gap <= gap*(1+1e-6)) {
			t.Errorf("%s: got the gap %v, but %v has %v", opts.Describe(), res.Gap, least.x, gap)
		}
	}
}

func TestTheSearchOfAnyMixerGoesOnPastItsWideDepth(t *testing.T) {
	model := modelWith(t, cvrp.P2(), Options{Mixer: Ring})
	s := qlibtest.Must(model.newSearch(t.Context(), model.newStructured(Subspace)))
	s.depth, s.best.x = wideDepth, qlibtest.Must(s.terrain.guess(t.Context(), wideDepth))
	ramp := qlibtest.Must(model.Evaluate(t.Context(), inUnits(s.best.x, 1/s.deviation)))
	angles := qlibtest.Must(s.deepen(t.Context()))
	if got := qlibtest.Must(model.Evaluate(t.Context(), angles)); len(angles.Beta) != wideDepth+1 || !(got.Gap < ramp.Gap) {
		t.Errorf("%v has the gap %v, after %v", angles, got.Gap, ramp.Gap)
	}
}

// A state too large to scan gets one short descent from the typical layer.
func TestTheTypicalLayerLeadsToTheBestOne(t *testing.T) {
	for _, mixer := range []Mixer{Ring, Complete} {
		inst := qlibtest.Varied(5, 0)
		model, want := modelWith(t, inst, Options{Mixer: mixer}), solve(t, inst, Options{Mixer: mixer}).Gap
		terrain := stateTerrain{model, goal{}, model.newStructured(Subspace)}
		if p := terrain.descendFrom(t.Context(), terrain.engine, terrain.typicalLayer()); !qlibtest.Near(model.gap(p.excess*model.deviation), want, 1e-6) {
			t.Errorf("%s mixer: %v is not the minimum, whose gap is %v", mixer, p, want)
		}
	}
}

func TestTheSearchOfAnyMixerIsScaleFreeAndAGoodLongCall(t *testing.T) {
	inst, opts := qlibtest.Varied(3, 3), Options{Mixer: Ring, Depth: 2, Shots: 3}
	want := solve(t, inst, opts)
	call := func(ctx context.Context) (*Result, error) { return Solve(ctx, twoCustomers(), opts) }
	checkLongCall(t, unlessStopped(call), "Counting costs", "Optimizing angles")
	for _, row := range inst.Distances {
		floats.Scale(1e-40, row)
	}
	if got := solve(t, inst, opts); !qlibtest.Near(got.Gap, want.Gap, 1e-9) {
		t.Errorf("in another unit the gap is %v, want %v", got.Gap, want.Gap)
	}
}

func TestSolveMeasuresOnTheEngineAskedFor(t *testing.T) {
	for _, opts := range []Options{{Engine: Subspace}, {Engine: Sparse}, {Engine: Dense, Mixer: Ring}, {Engine: Sparse, Encoding: QUBO}} {
		got, engine := solve(t, twoCustomers(), opts), opts.Engine
		opts.Engine = Auto
		want := solve(t, twoCustomers(), opts)
		if got.Engine != engine || got.Before.Engine != engine || !qlibtest.Near(got.Energy, want.Energy, 1e-12) ||
			!qlibtest.Near(got.Before.Energy, want.Before.Energy, 1e-12) || got.Best.Cost != want.Best.Cost {
			t.Errorf("got\n%v\nwant\n%v", got, want)
		}
	}
}
