package qaoa

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"qonvoy/internal/version"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

func solve(t testing.TB, inst *cvrp.Instance, opts Options) *Result {
	t.Helper()
	return qlibtest.Must(Solve(t.Context(), inst, opts))
}

// unlessStopped drops the result that a stopped Solve returns, which solve_stop_test.go checks.
func unlessStopped(call func(context.Context) (*Result, error)) func(context.Context) (*Result, error) {
	return func(ctx context.Context) (*Result, error) {
		res, err := call(ctx)
		if res != nil && res.Stopped {
			return nil, err
		}
		return res, err
	}
}

func TestAResultIsWhatItsAnglesGive(t *testing.T) {
	qlibtest.EachVaried(t, 5, 7, func(t *testing.T, inst *cvrp.Instance) {
		ctx, opts := t.Context(), Options{Depth: 2, Seed: -3, Shots: 5}
		res, model := solve(t, inst, opts), qlibtest.Must(NewModel(t.Context(), inst, opts))
		want := &Result{
			Metrics:      qlibtest.Must(model.Evaluate(ctx, res.Angles)),
			Angles:       Angles{res.Angles.Gamma[:2], res.Angles.Beta[:2]},
			Best:         slices.MinFunc(qlibtest.Must(model.Sample(ctx, res.Angles)), func(a, b Shot) int { return cmp.Compare(a.Cost, b.Cost) }),
			Before:       qlibtest.Must(model.Evaluate(ctx, Angles{})),
			Distribution: qlibtest.Must(model.Distribution(ctx, res.Angles)),
			Instance:     inst,
			Options:      Options{Depth: 2, Seed: -3, Shots: 5, Mixer: Grover, Engine: Spectrum, Encoding: Permutation, Objective: Energy, Schedule: Free},
			History:      []Step{solve(t, inst, Options{Seed: -3}).History[0], {Angles: res.Angles, Energy: res.Energy, Gap: res.Gap, Value: res.Energy}},
			Value:        res.Energy,
			InstanceHash: qlibtest.Must(inst.Hash()),
			Version:      version.String(),
		}
		if !reflect.DeepEqual(res, want) || res.Instance == inst {
			t.Errorf("got\n%v\nwant\n%v", res, want)
		}
		if len(model.costs) > 1 && !(res.Energy < res.Before.Energy) {
			t.Errorf("nothing was gained:\n%v", res)
		}
	})
}

func TestBestIsAShotAndNotTheOptimumInDisguise(t *testing.T) {
	const runs = 400
	hits, ratio := 0.0, 0.0
	for seed := range runs {
		res := solve(t, cvrp.P2(), Options{Seed: seed, Shots: 1})
		if ratio = res.OptimalityRatio; res.Best.Cost == res.Optimum {
			hits++
		}
	}
	qlibtest.WantFrequencies(t, []float64{hits, runs - hits}, []float64{runs * ratio, runs * (1 - ratio)})
}

func TestOneLayerIsNoWorseThanAGrid(t *testing.T) {
	qlibtest.EachVaried(t, 5, 7, func(t *testing.T, inst *cvrp.Instance) {
		model, got := newModel(t, inst), solve(t, inst, Options{}).Energy
		_, _, deviation, _ := model.levels.moments()
		for gamma := 0.0; gamma <= 4 && deviation > 0; gamma += 0.07 {
			for beta := 0.0; beta < 2*math.Pi; beta += 0.2 {
				angles := Angles{[]float64{gamma / deviation}, []float64{beta}}
				if energy := qlibtest.Must(model.Evaluate(t.Context(), angles)).Energy; energy < got-1e-9*deviation {
					t.Fatalf("Solve reached %v, but %v gives %v", got, angles, energy)
				}
			}
		}
	})
}

func TestTwoLayersAreNoWorseThanManyRandomStarts(t *testing.T) {
	for seed := range 14 {
		inst := qlibtest.Varied(4, seed)
		model := newModel(t, inst)
		s, got := qlibtest.Must(model.newSearch(t.Context(), nil)), unseededGap(t, inst, 2)*model.costs[0]
		rng := stream(seededStarts, seed, 1)
		for i := 0; i < 100 && !s.done() && model.costs[0] > 0; i++ {
			p := qlibtest.Must(s.terrain.descend(t.Context(), [][]float64{randomAngles(rng, 2, Grover)}))[0]
			if scanned := floats.Norm(p.x[:2], math.Inf(1)) <= scanReach; scanned && p.excess*s.deviation < got-1e-6*s.deviation {
				t.Fatalf("%s: the search reached the excess %v, but %v has %v", inst.Name, got, p.x, p.excess*s.deviation)
			}
		}
	}
}

func TestDeeperIsNeverWorse(t *testing.T) {
	inst, previous := qlibtest.Varied(6, 1), math.Inf(1)
	for _, depth := range []int{1, 2, 3, wideDepth + 2} {
		energy := solve(t, inst, Options{Depth: depth, Seed: 1}).Energy
		if !(energy < previous) {
			t.Errorf("depth %d reaches %v, after %v", depth, energy, previous)
		}
		previous = energy
	}
}

func TestSolveIsScaleFree(t *testing.T) {
	for _, inst := range []*cvrp.Instance{cvrp.P2(), qlibtest.Varied(5, 4)} {
		want := solve(t, inst, Options{Depth: 3})
		for _, factor := range []float64{1e-60, 0.001, 7, 1e6, 1e60} {
			scaled := &cvrp.Instance{Capacity: inst.Capacity, Demands: inst.Demands, Distances: qlibtest.Must(inst.Matrix())}
			for _, row := range scaled.Distances {
				floats.Scale(factor, row)
			}
			got := solve(t, scaled, Options{Depth: 3})
			if !qlibtest.Near(got.Gap, want.Gap, 1e-9) || !qlibtest.Near(got.Angles.Gamma[0]*factor, want.Angles.Gamma[0], 1e-9) {
				t.Errorf("%s × %g: got the gap %v at %v, want %v at %v", inst.Name, factor, got.Gap, got.Angles, want.Gap, want.Angles)
			}
		}
	}
}

func TestAnOptimumOfZero(t *testing.T) {
	together := &cvrp.Instance{Capacity: 1, Demands: []int{0, 1, 1}, Coordinates: make([][2]float64, 3)}
	if res := solve(t, together, Options{Depth: 3}); res.Energy != 0 || res.Gap != 0 || res.OptimalityRatio != 1 || len(res.Angles.Beta) != 3 {
		t.Errorf("with all nodes in one place, got\n%v", res)
	}
	oneWay := &cvrp.Instance{Capacity: 2, Demands: []int{0, 1, 1}, Distances: [][]float64{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}}
	if m := qlibtest.Must(newModel(t, oneWay).Evaluate(t.Context(), Angles{})); m.Energy != (0+3+2+2)/4.0 || !math.IsInf(m.Gap, 1) {
		t.Errorf("with one free route, got\n%v", m)
	}
}

func TestTheSearchOnACondensedSpectrumFindsATrueMinimum(t *testing.T) {
	inst := manyLevels()
	res, model := solve(t, inst, Options{Depth: 3}), newModel(t, inst)
	slope := qlibtest.Must(model.Gradient(t.Context(), res.Angles))
	if norm := floats.Norm(slices.Concat(slope.Gamma, slope.Beta), 2); !(norm < 1e-5*res.Energy) {
		t.Errorf("the gradient is %v at\n%v", slope, res)
	}
}

func TestSolveIsAGoodLongCall(t *testing.T) {
	for _, inst := range []*cvrp.Instance{qlibtest.Varied(6, 1), qlibtest.Varied(6, 3)} {
		call := func(ctx context.Context) (*Result, error) {
			return Solve(ctx, inst, Options{Depth: 2, Seed: 1, Shots: 3})
		}
		checkLongCall(t, unlessStopped(call), "Counting costs", "Optimizing angles")
	}
}

func TestValuesPrintAsText(t *testing.T) {
	model, angles := newModel(t, cvrp.P2()), Angles{[]float64{0.5}, []float64{math.Pi}}
	for want, value := range map[string]any{
		"grover mixer, 33 qubits, spectrum engine\n11 distinct costs": model,
		"γ [0.5], β [3.14159]":                                 angles,
		"the optimum 3.83855 has probability 0.0729167 before": qlibtest.Must(model.Distribution(t.Context(), angles)),
		"0→2→1→0, 0→3→0 (cost 7.5)":                            Shot{Routes: cvrp.Routes{{2, 1}, {3}}, Cost: 7.5},
		"best of 1024 shots: cost 3.83855, optimal":            solve(t, cvrp.P2(), Options{}),
		"cost 12, 2 above the optimum":                         &Result{Metrics: Metrics{Optimum: 10}, Best: Shot{Cost: 12}},
		"no result":                                            (*Result)(nil),
		"empty model":                                          new(Model),
		"empty distribution":                                   Distribution{},
	} {
		if got := fmt.Sprint(value); !strings.Contains(got, want) {
			t.Errorf("got %q, want it to hold %q", got, want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	inst := qlibtest.Random(cvrp.RandomOptions{Customers: 8, Grid: 100})
	for _, depth := range []int{1, 3, 20} {
		b.Run(fmt.Sprint("depth-", depth), func(b *testing.B) {
			for b.Loop() {
				solve(b, inst, Options{Depth: depth})
			}
		})
	}
}
