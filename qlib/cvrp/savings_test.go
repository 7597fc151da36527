package cvrp_test

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"qonvoy/internal/testenv"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

// greedyJoins ranks nothing beforehand: at each step it tries every pair of routes, and joins the best.
func greedyJoins(inst *cvrp.Instance) float64 {
	w := qlibtest.Must(inst.Matrix())
	symmetric := true
	var routes cvrp.Routes
	for i := range w {
		for j := range i {
			symmetric = symmetric && w[i][j] == w[j][i]
		}
		routes = append(routes, []int{i})
	}
	routes = routes[1:]
	endingAt := func(end int, last bool) []int {
		for _, route := range routes {
			turned := slices.Clone(route)
			slices.Reverse(turned)
			for way, r := range [][]int{route, turned} {
				if (way == 0 || symmetric) && (last && r[len(r)-1] == end || !last && r[0] == end) {
					return r
				}
			}
		}
		return nil
	}
	for {
		most, best := 0.0, []int(nil)
		for pair := range len(w) * len(w) {
			i, j := pair/len(w), pair%len(w)
			a, b := endingAt(i, true), endingAt(j, false)
			joined, load := slices.Concat(a, b), 0
			for _, c := range joined {
				load += inst.Demands[c]
			}
			if saved := w[i][0] + w[0][j] - w[i][j]; a != nil && b != nil && !slices.Contains(a, j) && load <= inst.Capacity && saved > most {
				most, best = saved, joined
			}
		}
		if best == nil {
			return qlibtest.Must(inst.Cost(routes))
		}
		routes = append(slices.DeleteFunc(routes, func(r []int) bool { return slices.Contains(best, r[0]) }), best)
	}
}

func TestSolveSavingsMatchesGreedyJoins(t *testing.T) {
	qlibtest.EachVaried(t, 10, 21, func(t *testing.T, inst *cvrp.Instance) {
		got := qlibtest.Must(cvrp.SolveSavings(t.Context(), inst))
		if want := greedyJoins(inst); !qlibtest.Near(got.Cost, want, 1e-14) {
			t.Errorf("got %v, want the cost %g", got, want)
		}
		if batched := qlibtest.Must(cvrp.SolveSavingsInBatches(t.Context(), inst, 3)); !reflect.DeepEqual(batched, got) {
			t.Errorf("in batches: got %v, want %v", batched, got)
		}
	})
}

// The costs come from a plain implementation in Python.
func TestSolveSavingsOnPublishedInstances(t *testing.T) {
	for name, want := range map[string]float64{"A-n32-k5": 842, "X-n101-k25": 28986, "E-n22-k4": 387, "CMT1": 584.6372084179405} {
		inst := qlibtest.Must(cvrp.Read(testenv.Shared(t, "vrp", name+".vrp")))
		if name == "CMT1" {
			inst.Rounding = cvrp.Unrounded
		}
		if got := qlibtest.Must(cvrp.SolveSavings(t.Context(), inst)); !qlibtest.Near(got.Cost, want, 1e-14) {
			t.Errorf("%s: got %v, want the cost %g", name, got, want)
		}
	}
}

func TestSolveSavingsIsAGoodLongCall(t *testing.T) {
	inst := qlibtest.Random(cvrp.RandomOptions{Customers: 11, Grid: 5})
	solve := func(ctx context.Context) (cvrp.Solution, error) { return cvrp.SolveSavings(ctx, inst) }
	qlibtest.StopsAnywhere(t, solve)
	qlibtest.WantProgress(t, func(ctx context.Context) error { return qlibtest.Failure(solve(ctx)) }, "Ranking savings")
	qlibtest.WantError(t, qlibtest.Failure(cvrp.SolveSavings(t.Context(), nil)), "nil")
}

func ExampleSolveSavings() {
	inst := &cvrp.Instance{Capacity: 2, Demands: []int{0, 1, 1, 1}, Coordinates: [][2]float64{{0, 0}, {0, 3}, {4, 3}, {-1, 0}}}
	fmt.Println(cvrp.SolveSavings(context.Background(), inst))
	// Output: 0→1→2→0, 0→3→0 (cost 14) <nil>
}
