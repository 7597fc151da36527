package viz

import (
	"errors"
	"fmt"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// Objective plots what a solve optimized, along its History: by depth for Solve's own search, and otherwise by evaluation.
func Objective(res *qaoa.Result) (*Figure, error) {
	if res == nil || len(res.History) == 0 {
		return nil, errors.New("the result has no history to draw")
	}
	o := res.Options
	places, values := make([]int, len(res.History)), make([]float64, len(res.History))
	for i, step := range res.History {
		if places[i], values[i] = i+1, step.Value; o.Optimizer == nil {
			places[i] = len(step.Angles.Gamma)
		}
	}
	opts := Options{Title: "Objective: " + objectiveName(res), YLabel: "energy", XLabel: "evaluation"}
	opts.Notes = []string{fmt.Sprintf("%s, seed %d: ends at %s", o.Describe(), o.Seed, words.Number(res.Value))}
	for _, warning := range res.Warnings() {
		opts.Notes = append(opts.Notes, "Warning: "+warning)
	}
	reference := Series{Name: "optimum", Y: res.Optimum}
	switch o.Objective {
	case qaoa.CVaR:
		opts.YLabel = "CVaR"
	case qaoa.Optimality:
		reference = Series{Name: "before any layer", Y: res.Before.OptimalityRatio}
		opts.YLabel, opts.LogY = "optimality ratio", o.ObjectiveShots == 0 && res.Value > 100*res.Before.OptimalityRatio
	}
	if o.Optimizer != nil {
		return Scatter(places, []Series{{Name: "evaluation", Y: values}, reference}, opts)
	}
	opts.XLabel, opts.LogX = "depth", o.Schedule != qaoa.Free && o.Depth > 8
	return Line(places, []Series{{Name: "best found", Y: values}, reference}, opts)
}

func objectiveName(res *qaoa.Result) string {
	if res.Binning.Width != 0 {
		return "approximate " + res.Options.DescribeObjective()
	}
	return res.Options.DescribeObjective()
}
