package viz

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/noise"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

func tableOf(t *testing.T, v any) string {
	t.Helper()
	page, _ := must(Render(v))["text/html"].(string)
	_, text := parseMarkup(t, page)
	return text
}

func TestListsShowTheirKeyColumns(t *testing.T) {
	inst := cvrp.P1()
	inst.Name = "<b>$x$"
	res := solve(t, inst, qaoa.Options{})
	noisy := noise.Metrics{Feasibility: noise.Estimate{Value: 0.5, Low: 0.25, High: 0.75}, Setting: noise.Setting{Model: noise.Readout(0.125), Gates: 1}}
	for want, v := range map[string]any{
		"|<b>$x$|grover mixer|1|0|2.30087|2.27233|0.0125592|0.596721|1|2.27233|": []*qaoa.Result{res},

		"|2.39751|2.27233|0.0550899|0.166667|1|spectrum|":      []qaoa.Metrics{res.Before},
		"|1|2.30087|0.0125592|2.30087|[":                       res.History,
		"|2|7|0.5|6|[1 2]|[3 4]|":                              qaoa.Step{Angles: qaoa.Angles{Gamma: []float64{1, 2}, Beta: []float64{3, 4}}, Energy: 7, Gap: 0.5, Value: 6},
		"|infeasible|9|001|":                                   []qaoa.Shot{{Cost: math.Inf(1), Energy: 9, Bits: []bool{true, false, false}}},
		"|solution|cost|\n|\n|0|-3|":                           []qaoa.Shot{{Cost: -3}},
		"|QAOA|2|0|0|30|":                                      []qaoa.CallCount{{Method: "QAOA", Depth: 2, Calls99: 30}},
		"|Depth|3|\n|Optimizer|optim.COBYLA{":                  qaoa.Options{Depth: 3, Optimizer: optim.COBYLA{}},
		"Gain in optimality ratio over uniform sampling: 3.58": res.Baselines(),
		"|0.125|readout 0.125|0.5 [0.25, 0.75]|":               []noise.Point{{Rate: 0.125, Metrics: noisy}},
		"|no feasible string of this QUBO is optimal":          []noise.Metrics{noisy},
		"|Warning: no feasible string":                         noisy,
		"|expectation|0.5 [0.25, 0.75]|":                       noise.Mean{Estimate: noisy.Feasibility},
	} {
		wantAll(t, tableOf(t, v), want)
	}
	wantAll(t, must(Render(encode.Term{I: 1, J: 4, Weight: -2.5}))["text/latex"].(string), `- 2.5\,b_{1} b_{4}`)
	for _, v := range []any{[]*qaoa.Result{nil}, []qaoa.Step{}, qaoa.Options{}, noise.Metrics{}, res.Angles} {
		if forms := must(Render(v)); forms != nil {
			t.Errorf("a %T is shown as %v, and not left to its text", v, forms["text/plain"])
		}
	}
}

func TestListsKeepTheirWarnings(t *testing.T) {
	for _, width := range []float64{0, 0.1} {
		res := solve(t, cvrp.P2(), qaoa.Options{BinWidth: width})
		for _, v := range []any{[]*qaoa.Result{res}, []qaoa.Result{*res}, []qaoa.Metrics{res.Metrics}, res.History} {
			bound := res.Binning.GapError
			if steps, ok := v.([]qaoa.Step); ok {
				bound = steps[0].Binning.GapError
			}
			for _, text := range []string{tableOf(t, v), must(Render(v))["text/plain"].(string)} {
				if strings.Contains(text, "binned: the gap may be off by "+words.Bound(bound)) != (width != 0) {
					t.Errorf("with the width %v, a %T shows as %s", width, v, text)
				}
			}
		}
		res.Stopped = true
		wantAll(t, tableOf(t, []*qaoa.Result{res}), "stopped early")
	}
}

func TestMarksDifferWithoutColour(t *testing.T) {
	seen := map[string]int{}
	for i := range maxSeries {
		var canvas recorder.Canvas
		seriesMark(i)(draw.Canvas{Canvas: &canvas}, vg.Point{})
		var shape string
		for _, action := range canvas.Actions {
			if fill, ok := action.(*recorder.Fill); ok {
				shape += fill.Call()
			}
		}
		if other, taken := seen[shape]; taken {
			t.Errorf("series %d and %d have the same shape", other, i)
		}
		seen[shape] = i
	}
}

func TestLongLinesAreMarkedAtDifferentPlaces(t *testing.T) {
	line := make([]vg.Point, 141)
	for k := range line {
		line[k].X = vg.Length(k)
	}
	for i, first := range []vg.Length{5, 15} {
		if marks := spaced(line, i, 2); len(marks) != 7 || marks[0].X != first || marks[6].X != first+120 {
			t.Errorf("line %d is marked at %v", i, marks)
		}
	}
}
