package qaoa

import (
	"context"
	"errors"
	"fmt"

	"qonvoy/internal/table"
	"qonvoy/qlib/internal/words"
)

// CallCount is one method's price for the optimum.
type CallCount struct {
	Method string // "uniform sampling", "QAOA" or "threshold QAOA"
	Depth  int    // a shot takes Depth+1 calls
	Metrics
	Calls99 float64 // the calls of the shots that hold an optimal one with 99% confidence
}

// CallComparison sets methods side by side by their oracle calls. A call is one evaluation of the cost: in a layer,
// in a Grover iteration, or of a measured solution. Finding good angles or a good threshold is not counted,
// which flatters both kinds of QAOA; adaptive search needs neither.
type CallComparison struct {
	Repeated []CallCount // the methods that repeat one circuit
	Adaptive AdaptiveResult
	// Objective is the model's, by which each threshold is the best. Only "optimality ratio" gives the fewest calls.
	Objective string
}

// CompareCalls counts the oracle calls that reach the optimum: by uniform sampling, by the
// model at each of the angles, by threshold QAOA at the same depths, and by Grover adaptive search.
func (m *Model) CompareCalls(ctx context.Context, angles ...Angles) (CallComparison, error) {
	if err := m.checkSpectrum(ctx, "a comparison by calls"); err != nil {
		return CallComparison{}, err
	}
	c := CallComparison{Objective: m.exactObjective()}
	add := func(method string, depth int, metrics Metrics) {
		c.Repeated = append(c.Repeated, CallCount{method, depth, metrics, float64(depth+1) * shotsToOptimum(metrics.OptimalityRatio)})
	}
	uniform, err := m.Evaluate(ctx, Angles{})
	if err != nil {
		return CallComparison{}, err
	}
	add("uniform sampling", 0, uniform)
	seen := map[int]bool{}
	for _, a := range angles {
		depth := len(a.Gamma)
		metrics, err := m.Evaluate(ctx, a)
		if err != nil {
			return CallComparison{}, err
		}
		if depth == 0 {
			return CallComparison{}, errors.New("angles with no layers are uniform sampling, which every comparison has")
		}
		add("QAOA", depth, metrics)
		if !seen[depth] {
			threshold, err := m.Threshold(ctx, depth)
			if err != nil {
				return CallComparison{}, err
			}
			add("threshold QAOA", depth, threshold.Metrics)
		}
		seen[depth] = true
	}
	if c.Adaptive, err = m.AdaptiveSearch(ctx, 0); err != nil {
		return CallComparison{}, err
	}
	return c, nil
}

// String writes one row for each method.
func (c CallComparison) String() string {
	var rows [][]any
	for _, r := range c.Repeated {
		rows = append(rows, []any{r.Method, r.Depth, r.OptimalityRatio, words.Many(r.Calls99)})
	}
	headings := []string{"method", "depth", "optimality ratio", "calls for 99%"}
	text := table.New(headings, rows).Text()
	if len(c.Repeated) > 1 {
		text += "\neach threshold is that of the best " + c.Objective
	}
	return fmt.Sprintf("%s\n%v", text, c.Adaptive)
}
