package qaoa

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/optim"
)

// ownMethod is an optimizer of a user's.
type ownMethod func(p optim.Problem, start []float64) (*optim.Result, error)

func (f ownMethod) Minimize(_ context.Context, p optim.Problem, start []float64) (*optim.Result, error) {
	return f(p, start)
}

func TestEveryOptimizerDescendsAndKeepsItsHistory(t *testing.T) {
	for inst, opts := range map[*cvrp.Instance]Options{cvrp.P1(): {}, cvrp.P2(): {Mixer: Ring}, twoCustomers(): {Encoding: QUBO}} {
		model, searched := modelWith(t, inst, opts), solve(t, inst, opts)
		opts.Start = Angles{[]float64{0.8 * searched.Angles.Gamma[0]}, []float64{searched.Angles.Beta[0] + 0.1}}
		for _, name := range optim.Names() {
			opts.Optimizer = qlibtest.Must(optim.Named(name, optim.Settings{Step: 0.1, MaxEvaluations: 150}))
			res := solve(t, inst, opts)
			least, first := math.Inf(1), res.History[0]
			for _, step := range res.History {
				m := qlibtest.Must(model.Evaluate(t.Context(), step.Angles))
				if least = min(least, step.Energy); !qlibtest.Near(step.Energy, m.Energy, 1e-12) || !qlibtest.Near(step.Gap, m.Gap, 1e-12) {
					t.Fatalf("%s: the step %v has\n%v", name, step, m)
				}
			}
			if first.Angles.String() != opts.Start.String() || len(res.History) > 150 || res.Status == "" ||
				!qlibtest.Near(res.Energy, least, 1e-12) || !(res.Energy-searched.Energy <= 0.02*(first.Energy-searched.Energy)) {
				t.Errorf("%s from %v: got\n%v\nwant the energy %v", name, first, res, searched.Energy)
			}
		}
	}
}

func TestAnOptimizerWithNoStartBeatsThePaper(t *testing.T) {
	for _, c := range []struct {
		inst   *cvrp.Instance
		depth  int
		target float64
	}{{cvrp.P1(), 1, 0.01257}, {cvrp.P2(), 1, 0.07373}, {cvrp.P2(), 2, 0.0456}} {
		res := solve(t, c.inst, Options{Depth: c.depth, Optimizer: optim.COBYLA{}})
		if !(res.Gap <= c.target) || res.Status != optim.Converged {
			t.Errorf("got\n%v\nwant a gap of at most %v", res, c.target)
		}
		if again := solve(t, c.inst, res.Options); !reflect.DeepEqual(again, res) {
			t.Errorf("the result's own options gave\n%v\nafter\n%v", again, res)
		}
	}
}

func TestAStartAloneGivesOneDescent(t *testing.T) {
	start := Angles{[]float64{5.56}, []float64{4.19}} // in the basin of the paper's local minimum
	res := solve(t, cvrp.P2(), Options{Start: start, GammaUnit: 0.1})
	if start.Gamma[0] = 0; !qlibtest.Near(res.Gap, 0.104, 3e-3) || res.Options.Optimizer != (optim.LBFGS{}) || res.Options.Start.Gamma[0] != 5.56 {
		t.Errorf("got\n%v\nwith %+v", res, res.Options)
	}
	if flat := solve(t, qlibtest.Varied(1, 0), Options{Depth: 2, Optimizer: optim.COBYLA{}}); flat.Gap != 0 || len(flat.Angles.Beta) != 2 {
		t.Errorf("with one cost, got\n%v", flat)
	}
}

func TestAnOptimizerSeesTheEnergyInItsUnits(t *testing.T) {
	angles := Angles{[]float64{1, 3}, []float64{-0.5, 0.25}}
	for _, engine := range []Engine{Subspace, Sparse} {
		opts := Options{Mixer: Ring, Engine: engine, Start: angles, GammaUnit: 4}
		model := modelWith(t, cvrp.P2(), opts)
		energy, slope := qlibtest.Must(model.Evaluate(t.Context(), angles)).Energy, qlibtest.Must(model.Gradient(t.Context(), angles))
		opts.Optimizer = ownMethod(func(p optim.Problem, x []float64) (*optim.Result, error) {
			var callers sync.WaitGroup
			for range 3 {
				callers.Go(func() {
					if !slices.Equal(x, []float64{0.25, 0.75, -0.5, 0.25}) || p.Func(x) != energy ||
						!slices.Equal(p.Gradient(x), append([]float64{4 * slope.Gamma[0], 4 * slope.Gamma[1]}, slope.Beta...)) {
						t.Errorf("%s engine: the energy or gradient at %v is wrong", engine, x)
					}
				})
			}
			callers.Wait()
			if lost := p.Func([]float64{1e30, 0, 0, 0}); !math.IsNaN(lost) {
				t.Errorf("angles lost to rounding gave %v", lost)
			}
			return &optim.Result{X: x}, nil
		})
		if res := solve(t, cvrp.P2(), opts); len(res.History) != 3 || res.Energy != energy || res.Engine != engine {
			t.Errorf("got\n%v\nafter %v", res, res.History)
		}
	}
}

func TestBadOptimizersAndStartsAreErrors(t *testing.T) {
	options := func(opts Options) error { return qlibtest.Failure(Solve(t.Context(), cvrp.P1(), opts)) }
	returning := func(res *optim.Result, err error) error {
		return options(Options{Optimizer: ownMethod(func(optim.Problem, []float64) (*optim.Result, error) { return res, err })})
	}
	for want, err := range map[string]error{
		"the start has 2 layers, but the depth is 3": options(Options{Depth: 3, Start: someAngles(2)}),
		"the start: the angle lists differ":          options(Options{Start: Angles{Beta: []float64{1}}}),
		"the start: gamma of layer 1 is 1e+20":       options(Options{Start: Angles{[]float64{1e20}, []float64{1}}}),
		"GammaUnit is -1":                            options(Options{GammaUnit: -1}),
		"GammaUnit needs an Optimizer":               options(Options{GammaUnit: 1}),
		"COBYLA: Step is -1":                         options(Options{Optimizer: optim.COBYLA{Step: -1}}),
		"gave up":                                    returning(nil, errors.New("gave up")),
		"neither a result nor an error":              returning(nil, nil),
		"gave 1 angle, but depth 1 has 2":            returning(&optim.Result{X: []float64{1}}, nil),
		"result: beta of layer 1 is NaN":             returning(&optim.Result{X: []float64{1, math.NaN()}}, nil),
	} {
		qlibtest.WantError(t, err, want)
	}
}

func TestAnOptimizersRunIsAGoodLongCall(t *testing.T) {
	call := func(ctx context.Context) (*Result, error) {
		return Solve(ctx, qlibtest.Varied(3, 0), Options{Mixer: Ring, Depth: 2, Shots: 3, Optimizer: optim.LBFGS{}})
	}
	qlibtest.StopsAnywhere(t, unlessStopped(call))
	qlibtest.SameOnAnyCores(t, func() *Result { return qlibtest.Must(call(t.Context())) })
}
