package qaoa

import (
	"context"
	"fmt"
	"math"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/words"
)

// confidence is the chance of having seen the optimum, for which shots and calls are counted.
const confidence = 0.99

// Baselines says what a result is worth, beside guessing and beside a classical heuristic.
type Baselines struct {
	// UniformRatio is the optimality ratio of uniform sampling of the same encoding, and Gain the result's divided by it.
	// Gain is NaN if no outcome is optimal.
	UniformRatio, Gain float64
	// GainBound is (2p+1)², which no angles can pass with p layers of the Grover mixer. It is NaN for other mixers.
	GainBound float64
	// Shots99 is the number of shots that hold an optimal one with 99% confidence, and UniformShots99 that for
	// uniform sampling. They are +Inf if no shot can be optimal.
	Shots99, UniformShots99 float64
	// Savings is the Clarke-Wright heuristic's solution. It has no routes if the result has no instance.
	Savings cvrp.Solution
	// Binning is set if Gain and Shots99 come from an approximate optimality ratio.
	Binning Binning
}

// Baselines measures the result against uniform sampling, the bound on the Grover mixer's gain
// (Xie et al., arXiv:2405.03173), and Clarke-Wright savings.
func (r *Result) Baselines() Baselines {
	if r == nil {
		r = &Result{}
	}
	b := Baselines{
		UniformRatio: r.Before.OptimalityRatio, Gain: r.OptimalityRatio / r.Before.OptimalityRatio, GainBound: math.NaN(),
		Shots99: shotsToOptimum(r.OptimalityRatio), UniformShots99: shotsToOptimum(r.Before.OptimalityRatio), Binning: r.Binning,
	}
	if r.Options.Mixer == Grover {
		b.GainBound = gainBound(len(r.Angles.Gamma))
	}
	// An instance that can be simulated is so small that this is over at once. It fails only for want of one.
	if savings, err := cvrp.SolveSavings(context.Background(), r.Instance); err == nil {
		b.Savings = savings
	}
	return b
}

func gainBound(depth int) float64 { return float64(2*depth+1) * float64(2*depth+1) }

// shotsToOptimum returns the least n for which 1 − (1 − ratio)ⁿ reaches the confidence.
func shotsToOptimum(ratio float64) float64 {
	switch {
	case ratio >= confidence:
		return 1
	case ratio == 0:
		return math.Inf(1)
	}
	// The slack keeps a count that is whole, as for a ratio of 0.9, from being rounded up by its last bit.
	return math.Ceil(math.Log(1-confidence) / math.Log1p(-ratio) * (1 - 1e-14))
}

// String writes one line for each baseline.
func (b Baselines) String() string {
	about, within := "", ""
	if b.Binning.Width != 0 {
		about, within = "approximately ", " (to within "+words.Bound(b.Binning.RatioError/b.UniformRatio)+")"
	}
	text := "no shot can be optimal"
	if b.UniformRatio > 0 {
		text = fmt.Sprintf("gain in optimality ratio over uniform sampling: %s%s%s", about, words.Number(b.Gain), within)
		if !math.IsNaN(b.GainBound) {
			text += fmt.Sprintf(", of at most (2p+1)² = %s", words.Number(b.GainBound))
		}
		text += fmt.Sprintf("\nshots to the optimum with 99%% confidence: %s%s, against %s by uniform sampling",
			about, words.Many(b.Shots99), words.Many(b.UniformShots99))
	}
	if b.Savings.Routes != nil {
		text += "\nClarke-Wright savings, a classical heuristic: cost " + words.Number(b.Savings.Cost)
	}
	return text
}
