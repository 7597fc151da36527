package qaoa

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

const (
	defaultTrials = 10_000
	// leastTrials leaves ten of them above the 99% point.
	leastTrials, maxTrials = 1000, 10_000_000
	// reachGrowth widens the range of iterations after a miss (Boyer et al., quant-ph/9605034).
	reachGrowth = 6.0 / 5
)

// AdaptiveResult is an ESTIMATE, from seeded trials, of the oracle calls that Grover adaptive search makes
// until it measures an optimal solution. Each Grover iteration is one call, and so is costing a measurement.
type AdaptiveResult struct {
	Calls           []float64 // of each trial, in rising order
	Mean, MeanError float64   // their mean, and its standard error
	Calls99         float64   // the calls within which 99% of the trials ended
}

// String writes the mean and the 99% point.
func (r AdaptiveResult) String() string {
	decimals := 0
	if r.MeanError > 0 {
		decimals = max(0, 1-int(math.Floor(math.Log10(r.MeanError)))) // two digits of the error
	}
	return fmt.Sprintf("Grover adaptive search, estimated from %s: %.*f ± %.*f oracle calls to the optimum on average, and at most %s in 99%%",
		words.Count(len(r.Calls), "trial"), decimals, r.Mean, decimals, r.MeanError, words.Many(r.Calls99))
}

// AdaptiveSearch simulates Grover adaptive search (Dürr and Høyer, quant-ph/9607014) on the model's spectrum: it marks
// the costs below the best so far, and measures after a random number of Grover iterations. It needs no angles, and no
// knowledge of the spectrum. Options.Seed seeds the trials, of which 0 means 10,000.
func (m *Model) AdaptiveSearch(ctx context.Context, trials int) (AdaptiveResult, error) {
	if err := m.checkSpectrum(ctx, "adaptive search"); err != nil {
		return AdaptiveResult{}, err
	}
	if trials = cmp.Or(trials, defaultTrials); trials < leastTrials || trials > maxTrials {
		return AdaptiveResult{}, fmt.Errorf("the number of trials is %d; it must be from %d to %d", trials, leastTrials, maxTrials)
	}
	task := progress.Start(ctx, "Searching adaptively", trials)
	defer task.Finish()
	upTo, widest := floats.CumSum(make([]float64, len(m.before)), m.before), math.Sqrt(m.outcomes())
	r := AdaptiveResult{Calls: make([]float64, trials)}
	err := work.For(ctx, trials, func(trial int) {
		r.Calls[trial] = searchAdaptively(upTo, widest, stream(adaptiveTrials, m.opts.Seed, trial))
		task.Add(1)
	})
	if err != nil {
		return AdaptiveResult{}, err
	}
	slices.Sort(r.Calls)
	mean, deviation := stat.MeanStdDev(r.Calls, nil)
	r.Mean, r.MeanError = mean, stat.StdErr(deviation, float64(trials))
	r.Calls99 = stat.Quantile(confidence, stat.Empirical, r.Calls, nil)
	return r, nil
}

// searchAdaptively returns the calls of one trial. upTo holds the share of the levels up to each.
func searchAdaptively(upTo []float64, widest float64, rng *rand.Rand) (calls float64) {
	drawBelow := func(level int) int {
		ticket := rng.Float64() * upTo[level-1]
		return sort.Search(level-1, func(k int) bool { return upTo[k] > ticket })
	}
	calls = 1
	for best := drawBelow(len(upTo)); best > 0; best = drawBelow(best) {
		theta := math.Asin(math.Sqrt(min(1, upTo[best-1])))
		for reach := 1.0; ; reach = min(reach*reachGrowth, widest) {
			iterations := math.Floor(rng.Float64() * math.Ceil(reach))
			calls += iterations + 1
			if rng.Float64() < groverChance(theta, iterations) {
				break
			}
		}
	}
	return calls
}
