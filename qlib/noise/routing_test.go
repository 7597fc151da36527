package noise_test

import (
	"context"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/noise"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/qaoa"
)

var (
	angles = qaoa.Angles{Gamma: []float64{1.3}, Beta: []float64{-0.6}}
	two    = &cvrp.Instance{Capacity: 3, Demands: []int{0, 1, 2}, Distances: [][]float64{{0, 0.9, 1.7}, {1.1, 0, 0.4}, {1.5, 0.7, 0}}}
	qubo   = qaoa.Options{Encoding: qaoa.QUBO}
)

func TestNoNoiseIsTheModel(t *testing.T) {
	for _, a := range []noise.Ansatz{
		{Instance: cvrp.P1()},
		{Instance: cvrp.P2(), Options: qaoa.Options{Mixer: qaoa.Ring}},
		{Instance: cvrp.P2(), Options: qaoa.Options{Mixer: qaoa.Complete}},
		{Instance: two, Options: qubo},
		{Instance: must(cvrp.Random(cvrp.RandomOptions{Customers: 1}))},
	} {
		a.Angles = angles
		model := must(qaoa.NewModel(t.Context(), a.Instance, a.Options))
		want, before := must(model.Evaluate(t.Context(), angles)), must(model.Evaluate(t.Context(), qaoa.Angles{}))
		got := must(noise.Evaluate(t.Context(), a, noise.Model{}, noise.Options{}))
		expectHeld(t, "the feasibility", got.Feasibility, want.FeasibilityRatio, 0)
		expectHeld(t, "the optimality", got.Optimality, want.OptimalityRatio, 0)
		expectHeld(t, "the kept optimality", got.KeptOptimality, want.OptimalityRatio/want.FeasibilityRatio, 0)
		if math.Abs(got.Guess-before.OptimalityRatio/before.FeasibilityRatio) > 1e-12 || got.Setting.Options.Trajectories != 0 {
			t.Errorf("got\n%v\nwhere guessing gives\n%v", got, before)
		}
	}
}

func TestReadoutBreaksThePermutationMatrix(t *testing.T) {
	const r = 0.2
	a := noise.Ansatz{Instance: must(cvrp.Random(cvrp.RandomOptions{Customers: 3})), Angles: angles}
	// Of the other five permutations, three differ in four bits and two in six.
	flipped := func(bits float64) float64 { return math.Pow(r, bits) * math.Pow(1-r, 9-bits) }
	want := flipped(0) + 3*flipped(4) + 2*flipped(6)
	expectHeld(t, "the feasibility", must(noise.Evaluate(t.Context(), a, noise.Readout(r), noise.Options{})).Feasibility, want, 0)
	a.Instance = must(cvrp.Random(cvrp.RandomOptions{Customers: 5}))
	// Of the other 119 permutations of five, 10 move two customers, 20 three, 45 four and 44 all.
	want = 0
	for moved, count := range []float64{1, 0, 10, 20, 45, 44} {
		want += count * math.Pow(r, float64(2*moved)) * math.Pow(1-r, float64(25-2*moved))
	}
	expectHeld(t, "the feasibility of five", must(noise.Evaluate(t.Context(), a, noise.Readout(r), noise.Options{})).Feasibility, want, 0)
	blind := must(noise.Evaluate(t.Context(), a, noise.Readout(0.5), noise.Options{}))
	expectHeld(t, "the kept optimality", blind.KeptOptimality, blind.Guess, 0)
}

func TestMetricsAreThoseOfDecodedShots(t *testing.T) {
	const shots = 3000
	rates := noise.Rates{BitFlip: 0.003, PhaseFlip: 0.01, Depolarizing: 0.01}
	model := noise.Model{OneQubit: rates, Wider: rates, Readout: 0.05}
	c := must(qaoa.Circuit(t.Context(), two, qaoa.Options{}, angles))
	var feasible, optimal float64
	for _, shot := range must(noise.Sample(t.Context(), c, shots, model, noise.Options{Seed: 2})) {
		if e, err := encode.FromBits(shot.Bools()[:5]); err == nil {
			feasible++
			if must(encode.Decode(two, e)).Cost < 2.81 {
				optimal++
			}
		}
	}
	got := must(noise.Evaluate(t.Context(), noise.Ansatz{Instance: two, Circuit: c}, model, strict))
	for _, test := range []struct {
		e           noise.Estimate
		hits, among float64
	}{{got.Feasibility, feasible, shots}, {got.Optimality, optimal, shots}, {got.KeptOptimality, optimal, feasible}} {
		share := test.hits / test.among
		if math.Abs(share-test.e.Value) > 5*math.Sqrt(share*(1-share)/test.among) {
			t.Errorf("the estimate is %v, and the shots give %v", test.e, share)
		}
	}
}

func TestUnseenFailuresWidenTheInterval(t *testing.T) {
	// Phases keep the ring mixer's gates among the permutations, but 20 trajectories cannot show that.
	a := noise.Ansatz{Instance: cvrp.P1(), Options: qaoa.Options{Mixer: qaoa.Ring}, Angles: angles}
	m := must(noise.Evaluate(t.Context(), a, noise.PhaseFlip(0.1), noise.Options{Trajectories: 20}))
	if f := m.Feasibility; math.Abs(f.Value-1) > 1e-12 || math.Abs(f.Low-math.Pow(0.025, 1.0/20)) > 1e-6 {
		t.Errorf("the feasibility is %v", f)
	}
}

func TestAQUBOThatMissesTheOptimum(t *testing.T) {
	a := noise.Ansatz{Instance: two, Options: qubo, Angles: angles}
	a.Options.QUBO = encode.QUBOOptions{Vehicles: 2, Steps: 1}
	m := must(noise.Evaluate(t.Context(), a, noise.BitFlip(0.01), noise.Options{Trajectories: 10}))
	if m.Optimality != (noise.Estimate{}) || m.KeptOptimality != (noise.Estimate{}) || !strings.Contains(m.String(), "warning: no feasible string") {
		t.Errorf("got %v", m)
	}
}

func TestScan(t *testing.T) {
	a, opts := noise.AnsatzOf(must(qaoa.Solve(t.Context(), two, qaoa.Options{Mixer: qaoa.Ring}))), noise.Options{Trajectories: 30}
	curve := must(noise.Scan(t.Context(), a, noise.BitFlip, []float64{0, 0.01}, opts))
	want := must(noise.Evaluate(t.Context(), a, noise.BitFlip(0.01), opts))
	if curve.Ansatz != "ring mixer, depth 1" || curve.Noise != "bit flip" || curve.Points[1].Metrics != want {
		t.Errorf("got\n%v\nwhere one rate gives\n%v", curve, want)
	}

	path := filepath.Join(t.TempDir(), "noise.csv")
	if err := noise.SaveCSV(path, curve); err != nil {
		t.Fatal(err)
	}
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())
	for name, value := range map[string]float64{"kept_optimality_low": want.KeptOptimality.Low, "wider_bit_flip": 0.01, "confidence": 0.95} {
		if text := rows[2][slices.Index(rows[0], name)]; must(strconv.ParseFloat(text, 64)) != value {
			t.Errorf("the column %s holds %s; want %v", name, text, value)
		}
	}
}

func TestAStoppedScanKeepsItsPoints(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ctx = progress.With(ctx, func(r progress.Report) {
		if r.Total > 1e6 && r.Done > 1 {
			stop()
		}
	})
	curve, err := noise.Scan(ctx, noise.Ansatz{Instance: two}, noise.BitFlip, []float64{0, 0.1}, noise.Options{Trajectories: 1e6})
	if !errors.Is(err, context.Canceled) || len(curve.Points) != 1 {
		t.Errorf("got %v and %v", curve, err)
	}
}

func TestBadAnsatzes(t *testing.T) {
	tight := qaoa.Options{Encoding: qaoa.QUBO, QUBO: encode.QUBOOptions{Vehicles: 1, Steps: 1}}
	for want, a := range map[string]noise.Ansatz{
		"no routing instance":   noise.AnsatzOf(nil),
		"up to 7 customers":     {Instance: must(cvrp.Random(cvrp.RandomOptions{Customers: 8}))},
		"encoding takes 5":      {Instance: two, Circuit: on(4)},
		"unknown encoding":      {Instance: two, Circuit: on(5), Options: qaoa.Options{Encoding: "gray"}},
		"no string of this":     {Instance: two, Options: tight},
		"angle lists differ in": {Instance: two, Angles: qaoa.Angles{Gamma: []float64{1}}},
	} {
		qlibtest.WantError(t, qlibtest.Failure(noise.Evaluate(t.Context(), a, noise.Model{}, noise.Options{})), want)
	}
}
