package qaoa_test

import (
	"runtime"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/qaoa"
)

func TestResolveKeepsAutoWhereTheInstanceDecides(t *testing.T) {
	for _, c := range []struct {
		opts qaoa.Options
		want qaoa.Engine
	}{
		{qaoa.Options{}, qaoa.Auto},
		{qaoa.Options{Engine: qaoa.Spectrum}, qaoa.Spectrum},
		{qaoa.Options{BinWidth: 1}, qaoa.Spectrum},
		{qaoa.Options{Mixer: qaoa.Ring, Engine: qaoa.Auto}, qaoa.Subspace},
	} {
		if got, err := c.opts.Resolve(); err != nil || got.Engine != c.want || got.Depth != 1 || got.Shots != 1024 {
			t.Errorf("%+v resolves to %+v, %v", c.opts, got, err)
		}
	}
}

// A model and one gradient allocate about what they hold, so the allocator's count checks the estimate.
func TestEstimateMemoryIsNearWhatIsAllocated(t *testing.T) {
	for _, c := range []struct {
		random cvrp.RandomOptions
		opts   qaoa.Options
	}{
		{cvrp.RandomOptions{Customers: 8, Capacity: 6}, qaoa.Options{}},
		{cvrp.RandomOptions{Customers: 10, Capacity: 6, Grid: 100}, qaoa.Options{}},
		{cvrp.RandomOptions{Customers: 10, Capacity: 6}, qaoa.Options{BinWidth: 0.01}},
		{cvrp.RandomOptions{Customers: 13, Capacity: 6}, qaoa.Options{}},
		{cvrp.RandomOptions{Customers: 7}, qaoa.Options{Mixer: qaoa.Ring}},
		{cvrp.RandomOptions{Customers: 3, Capacity: 9}, qaoa.Options{Encoding: qaoa.QUBO, Depth: 2}},
	} {
		inst, err := cvrp.Random(c.random)
		if err != nil {
			t.Fatal(err)
		}
		tables, solve, err := qaoa.EstimateMemory(t.Context(), inst, c.opts)
		if err != nil {
			t.Fatal(err)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		m, err := qaoa.NewModel(t.Context(), inst, c.opts)
		if err == nil {
			_, err = m.Gradient(t.Context(), qaoa.Angles{Gamma: []float64{0.1, 0.2}, Beta: []float64{1, 2}})
		}
		runtime.ReadMemStats(&after)
		ratio := (tables + solve) / float64(after.TotalAlloc-before.TotalAlloc)
		if err != nil || ratio < 1.0/3 || ratio > 3 {
			t.Errorf("%+v, %+v: the estimate is %.2f times what was allocated; %v", c.random, c.opts, ratio, err)
		}
	}
}
