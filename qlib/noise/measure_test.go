package noise_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"runtime/debug"
	"testing"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/noise"
	"qonvoy/qlib/pauli"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/sim"
)

// strict makes intervals that miss once in 100,000 times.
var strict = noise.Options{Trajectories: 4500, Confidence: 1 - 1e-5, Seed: 1}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func on(qubits int) *circuit.Circuit {
	c := circuit.New("")
	c.AddRegister("q", qubits)
	return c
}

func expectHeld(t *testing.T, what string, e noise.Estimate, want, widest float64) {
	t.Helper()
	if !(e.Low-1e-12 <= want && want <= e.High+1e-12 && e.High-e.Low <= widest) {
		t.Errorf("%s is %v; want %.6g, in an interval of at most %g", what, e, want, widest)
	}
}

func TestChannelsShrinkTheBlochVector(t *testing.T) {
	const p, gates = 0.05, 6
	x, z := pauli.Sum{{Weight: 1, X: []int{0}}}, pauli.Sum{{Weight: 1, Z: []int{0}}}
	c := on(1).RY(1, 0).Z(0).Z(0).GlobalPhase(1).Z(0).Z(0).RZ(0, 0)
	for i, test := range []struct {
		model    noise.Model
		ofX, ofZ float64
	}{
		{noise.BitFlip(p), 1, math.Pow(1-2*p, gates)},
		{noise.PhaseFlip(p), math.Pow(1-2*p, gates), 1},
		{noise.Depolarizing(p), math.Pow(1-4*p/3, gates), math.Pow(1-4*p/3, gates)},
		{noise.Readout(p), 1 - 2*p, 1 - 2*p},
		{noise.Model{Wider: noise.Rates{BitFlip: 1}}, 1, 1},
	} {
		opts := strict
		opts.Engine = []sim.Engine{sim.Dense, sim.Sparse}[i%2]
		expectHeld(t, test.model.String()+": X", must(noise.Expectation(t.Context(), c, x, test.model, opts)).Estimate, math.Sin(1)*test.ofX, 0.03)
		expectHeld(t, test.model.String()+": Z", must(noise.Expectation(t.Context(), c, z, test.model, opts)).Estimate, math.Cos(1)*test.ofZ, 0.03)
	}
}

func TestWideGatesErrOnControlsToo(t *testing.T) {
	const p = 0.3
	c, all := on(3).CCX(0, 1, 2), []int{0, 1, 2}
	joint := must(noise.Marginal(t.Context(), c, all, noise.Depolarizing(p), strict))
	expectHeld(t, "000", joint.Probabilities[0], 1-p+p*7/63, 0.02) // seven strings are of I and Z
	for _, e := range joint.Probabilities[1:] {
		expectHeld(t, "another outcome", e, p*8/63, 0.02)
	}
	apart := must(noise.Marginal(t.Context(), c, all, noise.Model{Wider: noise.Rates{BitFlip: p}, Readout: 0.1}, strict))
	one := p*0.9 + (1-p)*0.1
	for outcome, ones := range []float64{0, 1, 1, 2, 1, 2, 2, 3} {
		expectHeld(t, "an outcome", apart.Probabilities[outcome], math.Pow(one, ones)*math.Pow(1-one, 3-ones), 0.04)
	}
	if s := apart.Setting; s.Gates != 1 || s.Sites != 3 || math.Abs(s.MeanErrors-0.9)+math.Abs(s.ErrorFree-0.343) > 1e-15 || apart.Perfect[0] != 1 {
		t.Errorf("the setting is %v, and the perfect outcomes %v", s, apart.Perfect)
	}
}

func TestErrorsFollowTheGatesOfTheBasis(t *testing.T) {
	c := on(4).X(3, circuit.On(0, 1, 2))
	counts := must(c.Count(t.Context(), circuit.CNOT))
	model := noise.Model{OneQubit: noise.Rates{Depolarizing: 0.001}, Wider: noise.Rates{BitFlip: 0.01}}
	s := must(noise.Marginal(t.Context(), c, []int{3}, model, noise.Options{Basis: circuit.CNOT, Trajectories: 1})).Setting
	cnots, others := counts.ByName["cx"], counts.Gates-counts.ByName["cx"]
	free := math.Pow(0.999, float64(others)) * math.Pow(0.99, float64(2*cnots))
	if s.Gates != counts.Gates || s.Sites != others+2*cnots || math.Abs(s.ErrorFree-free) > 1e-13 {
		t.Errorf("the setting is\n%v\nfor the counts\n%v", s, counts)
	}
}

func TestExtremeRates(t *testing.T) {
	c := on(1).Z(0).Z(0).Z(0)
	if e := must(noise.Marginal(t.Context(), c, []int{0}, noise.BitFlip(1), noise.Options{})).Probabilities[1]; e.Value != 1 {
		t.Errorf("three certain flips give 1 with probability %v", e)
	}
	if e := must(noise.Marginal(t.Context(), c, []int{0}, noise.BitFlip(1e-20), noise.Options{})).Probabilities[1]; math.Abs(e.Value/3e-20-1) > 1e-12 {
		t.Errorf("three rare flips give 1 with probability %v", e)
	}
}

func TestShotsHaveTheProbabilitiesOfTheClosedForm(t *testing.T) {
	const shots, p, readout = 4000, 0.2, 0.1
	c := on(70).H(0).CX(0, 69)
	drawn := must(noise.Sample(t.Context(), c, shots, noise.Model{Wider: noise.Rates{BitFlip: p}, Readout: readout}, noise.Options{}))
	var differ, first, idle float64
	count := func(sum *float64, happened bool) {
		if happened {
			*sum += 1.0 / shots
		}
	}
	for _, shot := range drawn {
		count(&differ, shot.Bit(0) != shot.Bit(69))
		count(&first, shot.Bit(0))
		count(&idle, shot.Bit(68))
	}
	shrunk := (1 - 2*p) * (1 - 2*readout)
	wantDiffer := (1 - shrunk*shrunk) / 2
	if max(math.Abs(differ-wantDiffer), math.Abs(first-0.5), math.Abs(idle-readout)) > 4*0.5/math.Sqrt(shots) {
		t.Errorf("the shares are %v, %v and %v; want %v, 0.5 and %v", differ, first, idle, wantDiffer, readout)
	}
}

func TestResultsDependOnTheSeedAndNotOnTheCores(t *testing.T) {
	c := on(3).H(0).CX(0, 1).RY(0.4, 2, circuit.On(1))
	run := func(cores, seed int) []any {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		opts := noise.Options{Trajectories: 200, Seed: seed}
		return []any{
			must(noise.Marginal(t.Context(), c, []int{2, 0}, noise.Depolarizing(0.2), opts)).Probabilities,
			must(noise.Sample(t.Context(), c, 200, noise.Depolarizing(0.2), opts)),
		}
	}
	alone, together, other := run(1, 1), run(7, 1), run(1, 2)
	for i := range alone {
		if !reflect.DeepEqual(alone[i], together[i]) || reflect.DeepEqual(alone[i], other[i]) {
			t.Errorf("got %v on one core, %v on seven and %v with another seed", alone[i], together[i], other[i])
		}
	}
}

func TestProgressAndStop(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var last progress.Report
	ctx = progress.With(ctx, func(r progress.Report) {
		if last = r; r.Done > 1 {
			stop()
		}
	})
	_, err := noise.Marginal(ctx, on(14).H(0), []int{0}, noise.BitFlip(0.1), noise.Options{Trajectories: 1_000_000})
	if !errors.Is(err, context.Canceled) || !last.Finished || last.Total != 1_000_001 || last.Done >= last.Total {
		t.Errorf("got %v after the report %+v", err, last)
	}
}

func TestAStateThatErrorsSpreadIsRefused(t *testing.T) {
	c := on(41).Z(40)
	for q := range 40 {
		c.H(q, circuit.On(40))
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(64 << 20))
	_, err := noise.Marginal(t.Context(), c, []int{0}, noise.Model{OneQubit: noise.Rates{BitFlip: 0.1}}, noise.Options{Trajectories: 2})
	qlibtest.WantError(t, err, "with errors: the sparse state is at")
}

func TestBadArguments(t *testing.T) {
	c, q, ctx, ok, opts := on(2).H(0), []int{0}, t.Context(), noise.BitFlip(0.1), noise.Options{}
	for want, err := range map[string]error{
		"readout rate is NaN":     qlibtest.Failure(noise.Marginal(ctx, c, q, noise.Readout(math.NaN()), opts)),
		"phase flip rate is -0.1": qlibtest.Failure(noise.Marginal(ctx, c, q, noise.PhaseFlip(-0.1), opts)),
		"depolarizing rate is 2":  qlibtest.Failure(noise.Sample(ctx, c, 1, noise.Model{Wider: noise.Rates{Depolarizing: 2}}, opts)),
		"circuit is nil":          qlibtest.Failure(noise.Marginal(ctx, nil, q, ok, opts)),
		"context is nil":          qlibtest.Failure(noise.Marginal(nil, c, q, ok, opts)), //nolint:staticcheck // a user's mistake
		"unbound":                 qlibtest.Failure(noise.Marginal(ctx, on(1).RX("a", 0), q, ok, opts)),
		"qubit 2 is outside":      qlibtest.Failure(noise.Marginal(ctx, c, []int{2}, ok, opts)),
		"1 to 16 qubits, not 0":   qlibtest.Failure(noise.Marginal(ctx, c, nil, ok, opts)),
		"trajectories is -1":      qlibtest.Failure(noise.Marginal(ctx, c, q, ok, noise.Options{Trajectories: -1})),
		"confidence is 95":        qlibtest.Failure(noise.Marginal(ctx, c, q, ok, noise.Options{Confidence: 95})),
		"no basis":                qlibtest.Failure(noise.Marginal(ctx, c, q, ok, noise.Options{Basis: "ibm"})),
		"no engine":               qlibtest.Failure(noise.Marginal(ctx, c, q, ok, noise.Options{Engine: "spectrum"})),
		"acts on qubit 5":         qlibtest.Failure(noise.Expectation(ctx, c, pauli.Sum{{Weight: 1, Z: []int{5}}}, ok, opts)),
		"shots is -1":             qlibtest.Failure(noise.Sample(ctx, c, -1, ok, opts)),
		"shots needs":             qlibtest.Failure(noise.Sample(ctx, c, 1<<50, ok, opts)),
	} {
		qlibtest.WantError(t, err, want)
	}
}
