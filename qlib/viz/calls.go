package viz

import (
	"errors"
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// callPoints is the number of points on a curve, enough to show the steps of the first few shots.
const callPoints = 600

// Calls plots each method's chance of having seen the optimum against its oracle calls.
func Calls(c qaoa.CallComparison) (*Figure, error) {
	trials := c.Adaptive.Calls
	if len(trials) == 0 {
		return nil, errors.New("the comparison is empty: make one with Model.CompareCalls")
	}
	most := max(10, c.Adaptive.Calls99)
	for _, r := range c.Repeated {
		if plottable(r.Calls99) {
			most = max(most, r.Calls99)
		}
	}
	calls := floats.LogSpan(make([]float64, callPoints), 1, 2*most)
	curve := func(name string, calls99 float64, chance func(calls float64) float64) Series {
		chances := make([]float64, len(calls))
		for i, n := range calls {
			chances[i] = chance(n)
		}
		return Series{Name: fmt.Sprintf("%s: %s calls", name, words.Many(calls99)), Y: chances}
	}
	var series []Series
	for _, r := range c.Repeated {
		name := r.Method
		if r.Depth > 0 {
			name += fmt.Sprintf(", depth %d", r.Depth)
		}
		series = append(series, curve(name, r.Calls99, func(n float64) float64 {
			shots := math.Floor(n / float64(r.Depth+1))
			if shots == 0 {
				return 0
			}
			return -math.Expm1(shots * math.Log1p(-r.OptimalityRatio))
		}))
	}
	series = append(series, curve("adaptive search, estimated", c.Adaptive.Calls99, func(n float64) float64 {
		return float64(sort.Search(len(trials), func(i int) bool { return trials[i] > n })) / float64(len(trials))
	}))
	notes := []string{"The key gives the calls for 99%. Those that find angles or a threshold are not counted."}
	if len(c.Repeated) > 1 {
		notes = append(notes, "Each threshold is that of the best "+c.Objective+".")
	}
	f, err := Line(calls, series, Options{
		Title: "Oracle calls to the optimum", XLabel: "oracle calls", YLabel: "chance of having seen the optimum", LogX: true,
		Notes: notes,
	})
	if err != nil {
		return nil, err
	}
	f.text = c.String()
	return f, nil
}

func adaptiveFigure(r qaoa.AdaptiveResult) (*Figure, error) {
	f, err := Histogram(r.Calls, Options{Title: "Trials by their oracle calls", XLabel: "oracle calls to the optimum", Notes: []string{r.String()}})
	if err != nil {
		return nil, err
	}
	f.text = r.String()
	return f, nil
}

func thresholdFigure(r qaoa.ThresholdResult) (*Figure, error) {
	f, err := Distribution(r.Distribution)
	if err != nil {
		return nil, err
	}
	f.page.title = "Threshold QAOA at depth " + fmt.Sprint(len(r.Angles.Gamma))
	f.page.notes = append(f.page.notes, fmt.Sprintf("Marking the costs up to %s gives the best %s; the gap is %s",
		words.Number(r.Threshold), r.Objective, words.Number(r.Gap)))
	f.text = r.String()
	return f, nil
}
