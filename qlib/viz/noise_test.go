package viz

import (
	"math"
	"strings"
	"testing"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/noise"
)

func TestNoiseNamesWhatDiffersAndKeepsTheSetting(t *testing.T) {
	a := noise.Ansatz{Instance: must(cvrp.Random(cvrp.RandomOptions{Customers: 2}))}
	scan := func(model func(float64) noise.Model) noise.Curve {
		return must(noise.Scan(t.Context(), a, model, []float64{0.1, 0, 0.001}, noise.Options{Trajectories: 20, Confidence: 0.9}))
	}
	flips, readout := scan(noise.BitFlip), scan(noise.Readout)
	flips.Points[0].KeptOptimality = noise.Estimate{Value: math.NaN(), High: 1}
	f := must(Noise(flips, readout))
	wantAll(t, inspect(t, f).words(), ", grover mixer, depth 0, gates as built", "|bit flip|readout|", "90% intervals",
		"each point: 20", "a feasible guess", "1 NaN", "2 not positive")
	wantAll(t, f.String(), flips.Points[2].Feasibility.String(), "error sites")
	wantAll(t, inspect(t, must(Noise(readout))).words(), "The values are exact")
	for _, v := range []any{flips, &flips, []noise.Curve{flips, readout}} {
		if must(Render(v))["image/png"] == nil {
			t.Errorf("a %T is not drawn", v)
		}
	}
	qlibtest.WantError(t, qlibtest.Failure(Noise(flips, noise.Curve{})), "nothing to draw")
}

func TestNoisyOutcomesShowsTheLikeliest(t *testing.T) {
	c := circuit.New("")
	q := c.AddRegister("q", 6)
	for _, qubit := range q {
		c.X(qubit)
	}
	d := must(noise.Marginal(t.Context(), c, q, noise.Readout(0.1), noise.Options{}))
	text := inspect(t, must(NoisyOutcomes(d))).words()
	if wantAll(t, text, "111111", "likeliest 32 of 64", "noise: readout 0.1"); strings.Contains(text, "000000") {
		t.Errorf("the least likely outcome is among %s", text)
	}
	if must(Render(d))["image/png"] == nil {
		t.Error("a distribution is not drawn")
	}
	qlibtest.WantError(t, qlibtest.Failure(NoisyOutcomes(noise.Distribution{})), "empty")
}
