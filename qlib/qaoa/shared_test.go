package qaoa

import (
	"reflect"
	"sync"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/optim"
)

func TestWithSolvesAsANewModelDoes(t *testing.T) {
	base, err := NewModel(t.Context(), cvrp.P2(), Options{Seed: 9})
	if err != nil {
		t.Fatal(err)
	}
	var runs sync.WaitGroup
	for _, opts := range []Options{
		{Depth: 2}, {Mixer: Ring}, {Mixer: Complete}, {Engine: Subspace}, {Engine: Characteristic},
		{BinWidth: 0.1}, {BinWidth: 0.25}, {Optimizer: optim.COBYLA{}},
	} {
		for opts.Seed = range 2 {
			opts := opts
			runs.Go(func() {
				m, err := base.With(t.Context(), opts)
				if err != nil {
					t.Error(err)
					return
				}
				got, err := m.Solve(t.Context())
				want, _ := Solve(t.Context(), cvrp.P2(), opts)
				if err != nil || !reflect.DeepEqual(got, want) {
					t.Errorf("%+v: got %v, %v; want %v", opts, got, err, want)
				}
				if opts.BinWidth == 0 && m.spectrum != nil && m.spectrum != base.spectrum {
					t.Errorf("%+v counted the spectrum again", opts)
				}
			})
		}
	}
	runs.Wait()
}

func TestAResultSharesNothingWithItsModel(t *testing.T) {
	m, err := NewModel(t.Context(), cvrp.P2(), Options{Start: Angles{[]float64{1}, []float64{4}}})
	if err != nil {
		t.Fatal(err)
	}
	first, _ := m.Solve(t.Context())
	want := first.String()
	first.Instance.Demands[1], first.Options.Start.Gamma[0] = 99, 99
	if second, err := m.Solve(t.Context()); err != nil || second.String() != want {
		t.Errorf("got %v, %v; want %v", second, err, want)
	}
}
