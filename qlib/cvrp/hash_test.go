package cvrp_test

import (
	"math"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

// The hashes come from Python's hashlib and struct. Never change them: users' stored results hold such hashes.
func TestHashIsFixed(t *testing.T) {
	const triangle = "fa8661554c6c58d2f7ee4aa8bc038ca84a11f3d1d4c714deaac215c4b8846488"
	demands := []int{0, 2, 3}
	for inst, want := range map[*cvrp.Instance]string{
		cvrp.P2(): "b234c5a13dbcb40299c14af4d63ab342d4971e868c980099844a154f275286d2",
		{Capacity: 5, Demands: demands, Coordinates: [][2]float64{{0, 0}, {3, 4}, {0, 4}}}:                                        triangle,
		{Capacity: 5, Demands: demands, Coordinates: [][2]float64{{0, 0}, {3.1, 4}, {0, 4}}, Rounding: cvrp.RoundNearest}:         triangle,
		{Name: "x", Notes: []string{"y"}, Capacity: 5, Demands: demands, Distances: [][]float64{{9, 5, 4}, {5, 9, 3}, {4, 3, 9}}}: triangle,
	} {
		if got := qlibtest.Must(inst.Hash()); got != want {
			t.Errorf("%v: got %s, want %s", inst, got, want)
		}
	}
}

func TestHashTellsProblemsApart(t *testing.T) {
	seen := map[string]int{}
	for i, change := range []func(*cvrp.Instance){
		func(*cvrp.Instance) {},
		func(inst *cvrp.Instance) { inst.Capacity++ },
		func(inst *cvrp.Instance) { inst.Demands[4]++ },
		func(inst *cvrp.Instance) { inst.Rounding = cvrp.RoundUp },
		func(inst *cvrp.Instance) { inst.Metric = cvrp.Geo },
		func(inst *cvrp.Instance) {
			inst.Distances = qlibtest.Must(inst.Matrix())
			inst.Distances[4][3] = math.Nextafter(inst.Distances[4][3], 9)
		},
	} {
		inst := cvrp.P2()
		change(inst)
		hash := qlibtest.Must(inst.Hash())
		if other, ok := seen[hash]; ok {
			t.Errorf("changes %d and %d hash alike", other, i)
		}
		seen[hash] = i
	}
	qlibtest.WantError(t, qlibtest.Failure((*cvrp.Instance)(nil).Hash()), "nil")
}

func TestHashNeedsNoMatrix(t *testing.T) {
	inst := qlibtest.Random(cvrp.RandomOptions{Customers: 1000})
	if bytes := qlibtest.Allocated(func() { qlibtest.Must(inst.Hash()) }); bytes > 200_000 {
		t.Errorf("allocated %.0f bytes", bytes)
	}
}

// These pin every bit of each metric, which other tests hold to independent values only within a tolerance.
func TestEveryMetricGivesTheSameBitsEverywhere(t *testing.T) {
	inst := qlibtest.Random(cvrp.RandomOptions{Customers: 200, Grid: 17_000})
	for i, p := range inst.Coordinates {
		inst.Coordinates[i] = [2]float64{(p[0] - 8500) / 100, (p[1] - 8500) / 50}
	}
	inst.Coordinates[1], inst.Coordinates[2], inst.Rounding = [2]float64{3e-170, 0}, [2]float64{0, 7e-170}, cvrp.Unrounded
	for metric, want := range []string{"61d70c1107506f7b", "4b807d62d54e1f7d", "064fbbf8ab409c6d", "2441aa55ca0fa09a", "8139fbf261f6a4e6", "a8531273215ba4ec"} {
		inst.Metric = cvrp.Metric(metric)
		if got := qlibtest.Must(inst.Hash())[:16]; got != want {
			t.Errorf("%v: got %s, want %s", inst.Metric, got, want)
		}
	}
}
