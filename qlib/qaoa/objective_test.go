package qaoa

import (
	"cmp"
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/optim"
)

// plainState returns each outcome's cost and probability, from a plain statevector.
func plainState(m *Model, a Angles) (costs, probabilities []float64) {
	if m.qubo != nil {
		return plainQUBO(m.qubo, a)
	}
	all := qlibtest.Enumerate(m.inst)
	for _, b := range all {
		costs = append(costs, b.Cost)
	}
	if m.opts.Mixer == Grover {
		return costs, plainGrover(all, a)
	}
	return costs, plainSwaps(all, m.opts.Mixer, a)
}

// plainCVaR takes the greatest t − E[(t − C)⁺]/α, as Rockafellar and Uryasev define it, and so sorts nothing.
func plainCVaR(costs, probabilities []float64, alpha float64) float64 {
	most := math.Inf(-1)
	for _, t := range costs {
		short := 0.0
		for i, cost := range costs {
			short += probabilities[i] * max(0, t-cost)
		}
		most = max(most, t-short/alpha)
	}
	return most
}

type modelCase struct {
	inst *cvrp.Instance
	opts Options
}

// everyEngine has one small model of each kind.
func everyEngine() []modelCase {
	qubo := encode.QUBOOptions{Steps: 3, VisitPenalty: 9, StepPenalty: 7, LoadPenalty: 1.5}
	return []modelCase{
		{cvrp.P2(), Options{}},
		{cvrp.P2(), Options{Engine: Characteristic}},
		{cvrp.P1(), Options{Engine: Subspace}},
		{cvrp.P1(), Options{Mixer: Ring}},
		{cvrp.P2(), Options{Mixer: Complete}},
		{twoCustomers(), Options{Engine: Sparse}},
		{twoCustomers(), Options{Encoding: QUBO, QUBO: qubo}},
	}
}

func TestCVaRMatchesItsDefinition(t *testing.T) {
	for _, c := range everyEngine() {
		m := modelWith(t, c.inst, c.opts)
		if m.function != nil {
			continue
		}
		for depth := range 3 {
			a := someAnglesFor(m, depth)
			costs, probabilities := plainState(m, a)
			for _, alpha := range []float64{1e-9, 0.3, 1} {
				got, want := qlibtest.Must(m.CVaR(t.Context(), a, alpha)), plainCVaR(costs, probabilities, alpha)
				if !qlibtest.Near(got, want, 1e-10) {
					t.Errorf("%v\ndepth %d, α %g: got %v, want %v", m, depth, alpha, got, want)
				}
			}
		}
	}
}

// askProblem shows check the function that an optimizer is given, and where it starts.
func askProblem(t *testing.T, inst *cvrp.Instance, opts Options, check func(p optim.Problem, x []float64)) *Result {
	t.Helper()
	opts.Optimizer = ownMethod(func(p optim.Problem, x []float64) (*optim.Result, error) {
		check(p, x)
		return &optim.Result{X: x}, nil
	})
	return solve(t, inst, opts)
}

func wantFiniteDifferences(t *testing.T, name string, p optim.Problem, x []float64) {
	t.Helper()
	const h = 1e-6
	for i, got := range p.Gradient(x) {
		ahead, behind := slices.Clone(x), slices.Clone(x)
		ahead[i], behind[i] = x[i]+h, x[i]-h
		if want := (p.Func(ahead) - p.Func(behind)) / (2 * h); !(math.Abs(got-want) <= 1e-6*(1+math.Abs(want))) || got == 0 {
			t.Errorf("%s: derivative %d is %v, want %v", name, i, got, want)
		}
	}
}

func TestEachObjectiveHasItsValueAndGradientOnEveryEngine(t *testing.T) {
	for _, c := range append(everyEngine(), modelCase{cvrp.P2(), Options{BinWidth: 0.07}}) {
		m := modelWith(t, c.inst, c.opts)
		for _, objective := range []Objective{Optimality, CVaR} {
			for depth := 1; depth <= 2 && (objective != CVaR || m.function == nil); depth++ {
				opts := c.opts
				if opts.Objective, opts.Start = objective, someAnglesFor(m, depth); objective == CVaR {
					opts.Alpha = 0.9
				}
				var seen float64
				res := askProblem(t, c.inst, opts, func(p optim.Problem, x []float64) {
					seen = p.Func(x)
					wantFiniteDifferences(t, m.String()+"\n"+string(objective), p, x)
				})
				want := res.OptimalityRatio
				if objective == CVaR {
					want = qlibtest.Must(m.CVaR(t.Context(), res.Angles, opts.Alpha))
				} else {
					seen = math.Exp(-seen)
				}
				if !qlibtest.Near(seen, want, 1e-12) || res.Value != want || !qlibtest.Near(res.History[0].Value, want, 1e-12) ||
					!qlibtest.Near(res.History[0].Energy, res.Energy, 1e-12) {
					t.Errorf("the optimizer saw %v, and the result has %v; want %v in\n%v", seen, res.Value, want, res)
				}
			}
		}
	}
}

func TestTheOptimalityObjectiveOnP2(t *testing.T) {
	for depth, target := range map[int]float64{1: 0.346, 2: 0.508} {
		for _, opts := range []Options{{}, {Engine: Characteristic}, {Optimizer: optim.COBYLA{Step: 0.1}}} {
			opts.Depth, opts.Objective = depth, Optimality
			res, all, want := solve(t, cvrp.P2(), opts), qlibtest.Enumerate(cvrp.P2()), 0.0
			for i, p := range plainGrover(all, res.Angles) {
				if all[i].Cost < all[0].Cost+1e-9 {
					want += p
				}
			}
			if !(want >= target) || !qlibtest.Near(res.Value, want, 1e-10) {
				t.Errorf("a plain statevector gives %v for\n%v\nwant at least %v", want, res, target)
			}
		}
	}
}

func TestAFarScanStaysWithinThePeriodOfWholeCosts(t *testing.T) {
	inst := qlibtest.Random(cvrp.RandomOptions{Customers: 4, Grid: 20})
	if res := solve(t, inst, Options{Objective: Optimality}); !(res.Angles.Gamma[0] < 2*math.Pi) {
		t.Errorf("got\n%v", res)
	}
}

func TestTheSearchWinsByItsOwnObjective(t *testing.T) {
	for _, c := range everyEngine() {
		if c.opts.Depth = 2; c.opts.Encoding == QUBO || c.opts.Mixer == Complete {
			c.opts.Depth = 1
		}
		m, byEnergy := modelWith(t, c.inst, c.opts), solve(t, c.inst, c.opts)
		c.opts.Objective = Optimality
		if res := solve(t, c.inst, c.opts); !(res.Value >= byEnergy.OptimalityRatio-1e-9) || res.Value != res.OptimalityRatio || res.History[0].Value > res.Value+1e-12 {
			t.Errorf("got\n%v\nand by the energy\n%v", res, byEnergy)
		}
		if c.opts.Objective, c.opts.Alpha = CVaR, 0.6; m.function == nil {
			if res := solve(t, c.inst, c.opts); !(res.Value <= qlibtest.Must(m.CVaR(t.Context(), byEnergy.Angles, 0.6))+1e-9) {
				t.Errorf("got\n%v\nand by the energy\n%v", res, byEnergy)
			}
		}
	}
}

func TestEstimatesScatterAroundTheExactValue(t *testing.T) {
	const shots, repeats = 200, 30
	for _, c := range everyEngine() {
		m := modelWith(t, c.inst, c.opts)
		a := someAnglesFor(m, 1)
		costs, probabilities := plainState(m, a)
		exact := qlibtest.Must(m.Evaluate(t.Context(), a))
		for objective, want := range map[Objective]float64{Energy: exact.Energy, Optimality: exact.OptimalityRatio, CVaR: plainCVaR(costs, probabilities, 0.875)} {
			opts := c.opts
			if opts.Objective, opts.ObjectiveShots, opts.Start = objective, shots, a; objective == CVaR {
				opts.Alpha = 0.875
			}
			res := askProblem(t, c.inst, opts, func(p optim.Problem, x []float64) {
				for i := 0; i < repeats && p.Gradient == nil; i++ {
					p.Func(x)
				}
			})
			values := []float64{res.Value}
			for _, step := range res.History {
				values = append(values, step.Value)
			}
			mean, deviation := stat.MeanStdDev(values, nil)
			noise := cmp.Or(deviation, math.Sqrt(want/shots)) // a rare optimum may never be drawn
			if len(values) != repeats+1 || !(math.Abs(mean-want) < 4*noise/math.Sqrt(repeats)) || deviation == 0 && objective != Optimality ||
				!strings.Contains(res.String(), "estimated from 200 shots") {
				t.Errorf("got %v ± %v, want %v, in\n%v", mean, deviation, want, res)
			}
		}
	}
}

func TestShotsLeadSPSADownhillBySeed(t *testing.T) {
	opts := Options{ObjectiveShots: 200, Seed: 3, Start: Angles{[]float64{0.5}, []float64{4}}}
	call := func() *Result { return solve(t, cvrp.P2(), opts) }
	qlibtest.SameOnAnyCores(t, call)
	res := call()
	if last := res.History[len(res.History)-1]; !(res.Gap < 0.075) || !reflect.DeepEqual(last.Angles, res.Angles) || last.Value == res.Value {
		t.Errorf("got\n%v\nafter %v", res, last)
	}
	if opts.Seed++; call().Value == res.Value {
		t.Error("another seed drew the same shots")
	}
	if guessed := solve(t, cvrp.P2(), Options{ObjectiveShots: 200, Seed: 1}); !(guessed.Gap < 0.075) {
		t.Errorf("noise led away from a good start:\n%v", guessed)
	}
}

func TestBadObjectivesAreErrors(t *testing.T) {
	options := func(inst *cvrp.Instance, opts Options) error { return qlibtest.Failure(Solve(t.Context(), inst, opts)) }
	waves := modelWith(t, cvrp.P2(), Options{Engine: Characteristic, Objective: CVaR})
	for want, err := range map[string]error{
		`unknown objective "gap"`:         options(cvrp.P2(), Options{Objective: "gap"}),
		"alpha needs the cvar objective":  options(cvrp.P2(), Options{Alpha: 0.5}),
		"alpha is 1.5":                    options(cvrp.P2(), Options{Objective: CVaR, Alpha: 1.5}),
		"alpha is NaN":                    options(cvrp.P2(), Options{Objective: CVaR, Alpha: math.NaN()}),
		"number of shots is -1":           options(cvrp.P2(), Options{ObjectiveShots: -1}),
		"the optimality ratio is 0":       options(twoCustomers(), Options{Encoding: QUBO, Objective: Optimality}),
		"an exact CVaR needs":             options(cvrp.P2(), waves.opts),
		"the characteristic engine lacks": qlibtest.Failure(waves.Solve(t.Context())),
		"estimate it from shots":          qlibtest.Failure(waves.CVaR(t.Context(), Angles{}, 0.5)),
		"alpha is 0":                      qlibtest.Failure(waves.CVaR(t.Context(), Angles{}, 0)),
		"the model is empty":              qlibtest.Failure(new(Model).CVaR(context.Background(), Angles{}, 1)),
	} {
		qlibtest.WantError(t, err, want)
	}
}

func TestAutoCountsTheSpectrumForAnExactCVaR(t *testing.T) {
	m := modelWith(t, qlibtest.Random(cvrp.RandomOptions{Customers: 10, Capacity: 3}), Options{})
	plan := <-m.shared.plan
	plan.model.plan.counting = math.MaxFloat64 // as if it were slow
	m.shared.plan <- plan
	for objective, want := range map[Objective]Engine{Energy: Characteristic, CVaR: Spectrum} {
		if got := qlibtest.Must(m.With(t.Context(), Options{Objective: objective})).opts.Engine; got != want {
			t.Errorf("%s: got the %s engine, want %s", objective, got, want)
		}
	}
}
