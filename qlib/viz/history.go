package viz

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// History plots the gap and the ratios at each evaluation of a search for angles.
// Each reference, such as a published result, is a level line named by its series.
func History(steps []qaoa.Metrics, references ...Run) (*Figure, error) {
	runs := make([]Run, len(steps))
	for i, step := range steps {
		runs[i].Metrics = step
	}
	if len(steps) > 0 {
		runs = append(runs, references...)
	}
	shown, err := measuresOf(runs)
	if err != nil {
		return nil, err
	}
	if len(references) >= maxSeries {
		return nil, fmt.Errorf("there are %d references; one figure can tell %d apart", len(references), maxSeries-1)
	}
	f := &Figure{page: page{heading: heading{title: "Metrics over " + words.Count(len(steps), "evaluation")}}}
	names := make([]string, len(references))
	for i, reference := range references {
		names[i] = cmp.Or(f.caption(reference.Series, fmt.Sprint("reference ", i+1)), "reference")
	}
	for _, m := range shown {
		values := make([]float64, len(runs))
		for i, run := range runs {
			values[i] = m.of(run.Metrics)
		}
		f.page.panels = append(f.page.panels, historyPanel(measureAxes(len(shown)), m, values, names))
	}

	ends := append([]Run{{Series: "first evaluation", Metrics: steps[0]}, {Series: "last evaluation", Metrics: steps[len(steps)-1]}}, references...)
	t := table{rows: [][]string{measureNames(shown, "")}}
	for _, end := range ends {
		t.rows = append(t.rows, cluster{runs: []qaoa.Metrics{end.Metrics}}.means(shown, words.Line(end.Series, 60)))
	}
	f.text = f.page.title + "\n" + t.String()
	f.warnOfBins(runs)
	return f, nil
}

// historyPanel takes the value at each evaluation, followed by that of each named reference.
func historyPanel(a *axes, m measure, values []float64, names []string) panel {
	count, g := len(values)-len(names), m.gauge(values, nil)
	a.X.Label.Text = "evaluation"
	a.showCounts(1, count, g)
	var line []vg.Point
	for i, v := range values[:count] {
		if !math.IsNaN(v) {
			line = append(line, a.at(float64(i+1), g.place(v)))
		}
	}
	line = thinned(line)
	dashed := func(i int) draw.LineStyle {
		return draw.LineStyle{Color: seriesLine(i + 1).Color, Width: 1.2, Dashes: dashes(i)}
	}
	key := []keyRow{{lineSymbol(afterLine), "this search", "ends at " + known(values[count-1])}}
	for i, name := range names {
		key = append(key, keyRow{lineSymbol(dashed(i)), name, known(values[count+i])})
	}
	return a.framed(m.title(), key, func(c draw.Canvas) {
		for i, v := range values[count:] {
			if y := a.at(1, g.place(v)).Y; !math.IsNaN(v) {
				c.StrokeLine2(dashed(i), a.area.Min.X, y, a.area.Max.X, y)
			}
		}
		if c.StrokeLines(afterLine, line); len(line) > 0 {
			fillDot(c, blue, line[len(line)-1], 3)
		}
	})
}
