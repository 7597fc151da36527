package qaoa

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/optim"
)

var schedules = []Schedule{Ramp, Interp, Fourier}

func sameAngles(a, b Angles) bool {
	return floats.EqualApprox(slices.Concat(a.Gamma, a.Beta), slices.Concat(b.Gamma, b.Beta), 1e-12)
}

func TestSchedulesFollowTheirFormulas(t *testing.T) {
	ends, p := Angles{[]float64{0, 1}, []float64{-3, -1}}, someAngles(4)
	fourier := unpack(make([]float64, 14))
	for i := range 7 {
		for k := range 4 {
			sin, cos := math.Sincos((float64(k) + 0.5) * (float64(i) + 0.5) * math.Pi / 7)
			fourier.Gamma[i], fourier.Beta[i] = fourier.Gamma[i]+p.Gamma[k]*sin, fourier.Beta[i]+p.Beta[k]*cos
		}
	}
	for _, c := range []struct {
		schedule         Schedule
		parameters, want Angles
	}{
		{Ramp, ends, Angles{[]float64{0, 0.25, 0.5, 0.75, 1}, []float64{-3, -2.5, -2, -1.5, -1}}},
		{Ramp, ends, Angles{[]float64{0.5}, []float64{-2}}},
		{Ramp, Angles{[]float64{1}, []float64{2}}, Angles{[]float64{1, 1}, []float64{2, 2}}},
		{Interp, p, p},
		{Interp, p, unpack(interpolate(p))},
		{Free, p, p},
		{Fourier, p, fourier},
	} {
		got := qlibtest.Must(c.schedule.Angles(len(c.want.Gamma), c.parameters))
		if !sameAngles(got, c.want) {
			t.Errorf("%s of %v: got %v, want %v", c.schedule, c.parameters, got, c.want)
		}
		if terms := len(c.parameters.Gamma); c.schedule != Free && terms <= len(got.Gamma) && !sameAngles(unpack(c.schedule.fit(got, terms)), c.parameters) {
			t.Errorf("%s: fitting %v gave %v", c.schedule, got, c.schedule.fit(got, terms))
		}
	}
}

func TestAnOptimizerSeesAScheduleByItsParameters(t *testing.T) {
	for _, schedule := range schedules {
		for _, opts := range []Options{{}, {Mixer: Ring, Objective: Optimality}} {
			opts.Depth, opts.Schedule, opts.Start = 9, schedule, someAngles(2)
			res := askProblem(t, cvrp.P2(), opts, func(p optim.Problem, x []float64) { wantFiniteDifferences(t, string(schedule), p, x) })
			if !sameAngles(res.Parameters, opts.Start) || !sameAngles(res.Angles, qlibtest.Must(schedule.Angles(9, opts.Start))) {
				t.Errorf("got\n%v\nwith %v", res, res.Angles)
			}
		}
	}
}

func TestAScheduledResultIsWhatItsParametersGive(t *testing.T) {
	for _, schedule := range schedules {
		for _, opts := range []Options{{}, {Mixer: Ring}, {Engine: Characteristic}, {Optimizer: optim.LBFGS{}}} {
			opts.Depth, opts.Schedule = 6, schedule
			m := modelWith(t, cvrp.P2(), opts)
			res := qlibtest.Must(m.Solve(t.Context()))
			costs, probabilities := plainState(m, qlibtest.Must(schedule.Angles(6, res.Parameters)))
			if want := floats.Dot(costs, probabilities); !qlibtest.Near(res.Energy, want, 1e-11) || !(res.Gap < res.Before.Gap/2.5) {
				t.Errorf("got\n%v\nwant the energy %v", res, want)
			}
			if again := solve(t, cvrp.P2(), res.Options); !reflect.DeepEqual(again, res) {
				t.Errorf("the result's own options gave\n%v\nafter\n%v", again, res)
			}
		}
		if flat := solve(t, qlibtest.Varied(1, 0), Options{Depth: 3, Schedule: schedule}); flat.Gap != 0 || len(flat.Angles.Beta) != 3 {
			t.Errorf("with one cost, got\n%v", flat)
		}
	}
}

func TestADeepRampHasMostOfGroversGain(t *testing.T) {
	const depth = 300
	inst := qlibtest.Random(cvrp.RandomOptions{Customers: 10, Grid: 30, Seed: 1})
	for _, binWidth := range []float64{0, 1} {
		res := solve(t, inst, Options{Depth: depth, Schedule: Ramp, Objective: Optimality, BinWidth: binWidth})
		bound := math.Pow(math.Sin((2*depth+1)*math.Asin(math.Sqrt(res.Before.OptimalityRatio))), 2)
		if !(res.OptimalityRatio > bound/2 && res.OptimalityRatio < bound) || len(res.History) != 10 {
			t.Errorf("got\n%v\nwant most of %v", res, bound)
		}
	}
}

func TestADeepScheduleIsNotFooledByCondensedLevels(t *testing.T) {
	const depth = 200
	m := newModel(t, manyLevels())
	condensed := qlibtest.Must(m.searchLevels(t.Context(), depth))
	res := qlibtest.Must(qlibtest.Must(m.With(t.Context(), Options{Depth: depth, Schedule: Ramp})).Solve(t.Context()))
	believed := qlibtest.Must(newGrover(condensed).energy(t.Context(), res.Angles))
	if !qlibtest.Near(believed, res.Energy-res.Optimum, 1e-2) || len(condensed.excess) > 1000 || !(res.Gap < res.Before.Gap/4) {
		t.Errorf("on %d levels the search saw %v above the optimum for\n%v", len(condensed.excess), believed, res)
	}
}

func TestAScheduleIsTheSameOnAnyCores(t *testing.T) {
	qlibtest.SameOnAnyCores(t, func() *Result {
		return solve(t, qlibtest.Varied(5, 1), Options{Depth: 12, Schedule: Fourier, Terms: 3})
	})
}

func TestTransferScalesBySigma(t *testing.T) {
	small := cvrp.P2()
	large := &cvrp.Instance{Capacity: small.Capacity, Demands: small.Demands, Distances: qlibtest.Must(small.Matrix())}
	for _, row := range large.Distances {
		floats.Scale(37, row)
	}
	from, to, a := newModel(t, small), newModel(t, large), someAngles(3)
	want, got := qlibtest.Must(from.Evaluate(t.Context(), a)), qlibtest.Must(to.Evaluate(t.Context(), qlibtest.Must(to.Transfer(a, from))))
	if !qlibtest.Near(got.Gap, want.Gap, 1e-12) || !reflect.DeepEqual(a, someAngles(3)) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
	for _, c := range everyEngine() {
		m := modelWith(t, c.inst, c.opts)
		costs, weights := plainState(m, Angles{})
		floats.AddConst(-floats.Dot(costs, weights), costs)
		if want := math.Sqrt(floats.Dot(costs, costs) * weights[0]); !qlibtest.Near(m.Sigma(), want, 1e-10) {
			t.Errorf("%v\nσ is %v, want %v", m, m.Sigma(), want)
		}
	}
}

func TestBadSchedulesAreErrors(t *testing.T) {
	options := func(opts Options) error { return qlibtest.Failure(Solve(t.Context(), cvrp.P1(), opts)) }
	m := newModel(t, cvrp.P1())
	for want, err := range map[string]error{
		`unknown schedule "spline"`:                  options(Options{Schedule: "spline"}),
		"terms need the interp":                      options(Options{Schedule: Ramp, Terms: 2}),
		"the number of terms is 65":                  options(Options{Schedule: Fourier, Terms: 65}),
		"2001; it must be from 1 to 2000, or with a": options(Options{Depth: 2001}),
		"the depth is 5000":                          qlibtest.Failure(modelWith(t, cvrp.P1(), Options{Depth: 5000}).Solve(t.Context())),
		"the depth is 100001":                        options(Options{Depth: 100_001, Schedule: Ramp}),
		"3 parameters for each angle, but the ramp":  options(Options{Depth: 9, Schedule: Ramp, Start: someAngles(3)}),
		"the depth is 0":                             qlibtest.Failure(Ramp.Angles(0, someAngles(2))),
		"but a ramp has 2":                           qlibtest.Failure(Ramp.Angles(5, someAngles(3))),
		"0 for gamma and 0 for beta":                 qlibtest.Failure(Interp.Angles(5, Angles{})),
		"must be finite":                             qlibtest.Failure(Interp.Angles(5, Angles{[]float64{math.NaN()}, []float64{1}})),
		"as many free angles as layers":              qlibtest.Failure(Free.Angles(5, someAngles(2))),
		"300 Fourier terms are too many":             qlibtest.Failure(Fourier.Angles(maxDepth, someAngles(300))),
		"the model is empty":                         qlibtest.Failure(m.Transfer(someAngles(1), nil)),
		"the ring mixer mean nothing to the grover":  qlibtest.Failure(m.Transfer(someAngles(1), modelWith(t, cvrp.P1(), Options{Mixer: Ring}))),
		"no σ to scale by":                           qlibtest.Failure(m.Transfer(someAngles(1), newModel(t, qlibtest.Varied(1, 0)))),
	} {
		qlibtest.WantError(t, err, want)
	}
}
