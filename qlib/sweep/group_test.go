package sweep

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/qaoa"
	"qonvoy/qlib/viz"
)

func madeUp() *Table {
	t := &Table{}
	add := func(depth int, mixer qaoa.Mixer, gaps ...float64) {
		for seed, gap := range gaps {
			t.Rows = append(t.Rows, Row{Instance: "a", Depth: depth, Mixer: mixer, Seed: seed, State: Done, Metrics: qaoa.Metrics{Gap: gap}})
			if math.IsNaN(gap) {
				t.Rows[len(t.Rows)-1].State = Failed
			}
		}
	}
	add(10, qaoa.Ring, 0.1, 0.1, 0.1)
	add(10, qaoa.Grover, 7, math.NaN())
	add(2, qaoa.Grover, 1, 2, 6)
	add(2, qaoa.Ring, math.NaN())
	return t
}

func TestGroup(t *testing.T) {
	s := must(madeUp().Group("gap", "depth", "mixer"))
	nan := math.NaN()
	want := []Group{
		{Key: []any{2, "ring"}, Missing: 1, Mean: nan, StdDev: nan, Min: nan, Max: nan},
		{Key: []any{2, "grover"}, Count: 3, Mean: 3, StdDev: math.Sqrt(7), Min: 1, Max: 6},
		{Key: []any{10, "ring"}, Count: 3, Mean: 0.1, Min: 0.1, Max: 0.1},
		{Key: []any{10, "grover"}, Count: 1, Missing: 1, Mean: 7, StdDev: nan, Min: 7, Max: 7},
	}
	if fmt.Sprint(s.Groups) != fmt.Sprint(want) {
		t.Errorf("got  %v\nwant %v", s.Groups, want)
	}
	wantText(t, s, "gap by depth and mixer", "each group pools several seeds", "2 of 9 runs failed")
	wantText(t, saved(t, s), "depth,mixer,count,gap_mean,gap_std_dev,gap_min,gap_max,missing,", "\n10,grover,1,7,,7,7,1,false,,false\r")
	wantText(t, must(madeUp().Group("gap")), "each group pools several depths and mixers and seeds")

	if got := fmt.Sprint(s.series(true, nil)); got != "[{ring [2 10] [NaN 0.1] <nil> [NaN 0.1] [NaN 0.1]} {grover [2 10] [3 7] <nil> [1 7] [6 7]}]" {
		t.Errorf("the lines are %s", got)
	}
	bars := must(madeUp().Where(func(r Row) bool { return r.State == Done }).Group("gap", "mixer", "depth"))
	if got := fmt.Sprint(bars.series(false, []string{"ring", "grover"})); got != "[{depth 10 <nil> [0.1 7] <nil> <nil> <nil>} {depth 2 <nil> [NaN 3] <nil> <nil> <nil>}]" {
		t.Errorf("the bars are %s", got)
	}
	must(bars.Plot())
}

func TestUnlikeRunsAreNotPooledSilently(t *testing.T) {
	spec := Spec{
		Instances: []*cvrp.Instance{random(2, 1), random(2, 2)}, Mixers: []qaoa.Mixer{qaoa.Grover, qaoa.X},
		Objectives: []qaoa.Objective{qaoa.Energy, qaoa.CVaR}, Schedules: []qaoa.Schedule{qaoa.Free, qaoa.Interp},
		Optimizers: []string{"cobyla"}, MaxEvaluations: 5,
	}
	one := run(t, spec, Options{})
	_, err := one.Group("value", "depth")
	wantText(t, err, "different objectives")
	wantText(t, one, "alpha 0.1")
	if text := must(one.Group("value", "objective")).String() + one.String(); strings.Contains(text, "differ in") || strings.Contains(text, "penalty") {
		t.Errorf("one sweep has one value of each option, but:\n%s", text)
	}

	spec.Base.Alpha, spec.Base.QUBO.VisitPenalty, spec.Base.Start = 0.5, 77, qaoa.Angles{Gamma: []float64{0.25}, Beta: []float64{1}}
	spec.Instances[1].Capacity++
	joined := &Table{Rows: slices.Concat(one.Rows, run(t, spec, Options{}).Rows)}
	wantText(t, must(joined.Group("gap", "depth")), "differ in alpha", "differ in visit_penalty", "differ in start_gammas", "differ in instance_hash")
	wantText(t, joined, "  alpha", "visit_penalty")
	if cell := readCSV(t, joined); cell(31, "visit_penalty") != "77" || cell(31, "start_gammas") != "[0.25]" || cell(0, "start_gammas") != "" {
		t.Error(saved(t, joined))
	}
}

func TestBadColumns(t *testing.T) {
	_, err := madeUp().Group("gaps")
	wantText(t, err, `unknown column "gaps"`, "optimality_ratio")
	_, err = madeUp().Column("mixer")
	wantText(t, err, "does not hold numbers")
	_, err = madeUp().Plot("gap")
	wantText(t, err, "x axis")
	_, err = (*Table)(nil).Plot("gap", "depth")
	wantText(t, err, "no rows")
	wantText(t, (*Table)(nil).String()+new(Summary).String(), "no runs")
}

func readCSV(t *testing.T, table *Table) (cell func(row int, name string) string) {
	t.Helper()
	lines := must(csv.NewReader(strings.NewReader(strings.TrimPrefix(saved(t, table), "\ufeff"))).ReadAll())
	return func(row int, name string) string { return lines[1+row][slices.Index(lines[0], name)] }
}

func TestTextStaysTextAndNumbersExact(t *testing.T) {
	table := run(t, twelveRuns(), Options{})
	cell, gaps := readCSV(t, table), must(table.Column("gap"))
	for i, r := range table.Rows {
		if gap := must(strconv.ParseFloat(cell(i, "gap"), 64)); gap != r.Gap || gaps[i] != r.Gap || cell(i, "approximate") != "false" {
			t.Errorf("row %d has the gap %v in the file and %v in the column, want %v", i, gap, gaps[i], r.Gap)
		}
	}
	if name := cell(11, "instance"); name != "'"+table.Rows[11].Instance {
		t.Errorf("a spreadsheet would see %q", name)
	}
	table.Notes = []string{"<i>"}
	for _, shown := range []*Table{table, table.Where(func(r Row) bool { return r.Customers == 3 })} {
		if html := must(shown.MIMEBundle())["text/html"].(string); strings.Contains(html, "<i>") || !strings.Contains(html, "&lt;i&gt;") {
			t.Error(html)
		}
	}
}

func TestBaselineColumns(t *testing.T) {
	table := run(t, Spec{Instances: []*cvrp.Instance{cvrp.P2()}, Depths: []int{2}, Mixers: []qaoa.Mixer{qaoa.Grover, qaoa.Ring}}, Options{})
	shots := 0
	for missed := 1.0; missed > 0.01; shots++ {
		missed *= 1 - table.Rows[0].OptimalityRatio
	}
	// 14 of P2's 192 encodings are optimal.
	cell, gain := readCSV(t, table), must(table.Column("gain"))[0]
	got := []string{cell(0, "gain_bound"), cell(1, "gain_bound"), cell(0, "shots_99"), cell(0, "uniform_shots_99")}
	if !slices.Equal(got, []string{"25", "", strconv.Itoa(shots), "61"}) || math.Abs(gain-table.Rows[0].OptimalityRatio*192/14) > 1e-12 {
		t.Errorf("%q, and the gain %v", got, gain)
	}
}

func TestLabelsAreKept(t *testing.T) {
	spec := Spec{Instances: []*cvrp.Instance{cvrp.P2()}, Depths: []int{1, 2}, Base: qaoa.Options{BinWidth: 0.01}}
	binned := run(t, spec, Options{})
	wantText(t, binned, "approximate gap", "approximate optimality_ratio", "warning: approximate, as distances are rounded")
	if cell := readCSV(t, binned); cell(1, "approximate") != "true" || must(strconv.ParseFloat(cell(1, "gap_error"), 64)) != binned.Rows[1].Binning.GapError {
		t.Error(saved(t, binned))
	}
	s := must(binned.Group("gap"))
	if g, want := s.Groups[0], (binned.Rows[0].Binning.GapError+binned.Rows[1].Binning.GapError)/2; !g.Approximate || g.Error != want || want == 0 {
		t.Errorf("%+v, want the error %v", g, want)
	}
	wantText(t, s, "approximate gap", "mean_error")
	wantText(t, must(binned.Group("shots_99")), "approximate shots_99")
	wantText(t, must(must(binned.Group("gap", "depth")).Plot(viz.Options{YLabel: "loss"})), "approximate loss")

	spec.Base, spec.MaxEvaluations = qaoa.Options{ObjectiveShots: 10}, 20
	estimated := run(t, spec, Options{})
	wantText(t, estimated, "estimated value")
	wantText(t, readCSV(t, estimated)(0, "value_estimated"), "true")
	wantText(t, must(estimated.Plot("value", "depth")), "estimated value")
	if text := must(estimated.Group("gap")).String(); strings.Contains(text, "estimated") {
		t.Errorf("the gap is exact, but:\n%s", text)
	}
}
