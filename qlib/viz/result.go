package viz

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"

	tables "qonvoy/internal/table"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// maxShownLayers is the greatest depth whose angles are written beside the table.
const maxShownLayers = 6

// Result draws the best shot's routes, saying whether they are optimal, beside the cost distribution.
// In a notebook a table of the metrics, before and after the layers, and the baselines stand above them.
func Result(res *qaoa.Result) (*Figure, error) {
	if res == nil {
		return nil, errors.New("the result is nil")
	}
	figure := routingFigure
	if res.Problem != "" {
		figure = problemFigure
	}
	f, err := figure(res)
	if err != nil {
		return nil, err
	}
	depth := len(res.Angles.Gamma)
	f.page.notes = append(f.page.notes, fmt.Sprintf("Depth %d, %s, seed %d: gap %s, from %s before any layer",
		depth, res.Options.Describe(), res.Options.Seed, words.Number(res.Gap), words.Number(res.Before.Gap)))
	if hasOtherObjective(res.Options) {
		f.page.notes = append(f.page.notes, fmt.Sprintf("Optimized for the %s: %s", objectiveName(res), words.Number(res.Value)))
	}
	if res.Status != "" {
		f.page.notes = append(f.page.notes, fmt.Sprintf("Optimizer: %s after %s", f.caption(string(res.Status), "ended"), words.Count(len(res.History), "evaluation")))
	}
	for _, warning := range res.Warnings() {
		f.page.notes = append(f.page.notes, "Warning: "+warning)
	}
	if res.Stopped {
		f.html += paragraph("Warning: " + res.Warnings()[0])
	}
	f.html += metricsTable([]string{"before any layer", "after " + words.Count(depth, "layer")}, res.Before, res.Metrics)
	f.html += baselinesParagraph(res.Baselines()) + anglesParagraph(res) + provenanceParagraph(res)
	f.text = res.String()
	return f, nil
}

func baselinesParagraph(b qaoa.Baselines) string {
	var html strings.Builder
	for line := range strings.SplitSeq(b.String(), "\n") {
		html.WriteString(paragraph(capitalized(line)))
	}
	return html.String()
}

func anglesParagraph(res *qaoa.Result) string {
	switch depth, terms := len(res.Angles.Gamma), len(res.Parameters.Gamma); {
	case depth > 0 && depth <= maxShownLayers:
		return paragraph("Angles: " + res.Angles.String())
	case terms > 0 && terms <= maxShownLayers:
		return paragraph("Parameters: " + res.Parameters.String())
	}
	return ""
}

// provenanceParagraph marks the version by a class, which "qonvoy run --check" passes over.
func provenanceParagraph(res *qaoa.Result) string {
	text := tables.Verbatim(describeEngine(res.Metrics) + "; " + res.Provenance())
	if res.Version != "" {
		text += `<span class="qonvoy-version">; version ` + tables.Verbatim(res.Version) + "</span>"
	}
	return footnote(text)
}

func footnote(html string) string {
	return `<div style="margin:4px 0;font-size:smaller;opacity:0.75">` + html + "</div>"
}

// hasOtherObjective reports whether something other than the exact energy is optimized.
func hasOtherObjective(o qaoa.Options) bool {
	return o.Objective != qaoa.Energy && o.Objective != "" || o.ObjectiveShots > 0
}

func drewNoShots(res *qaoa.Result) bool { return res.Stopped && math.IsInf(res.Best.Energy, 1) }

func noShots(p panel) panel {
	p.heading = heading{"No shots were drawn", []string{"The search was stopped, and there was no time for them"}}
	return p
}

func routingFigure(res *qaoa.Result) (*Figure, error) {
	size := vg.Point{X: 420, Y: 290}
	if res.Instance.Customers() > 8 {
		size.Y = 360
	}
	panels, err := resultPanels(res, size)
	if err != nil {
		return nil, err
	}
	return instanceFigure(res.Instance, panels...), nil
}

func resultPanels(res *qaoa.Result, size vg.Point) ([]panel, error) {
	if drewNoShots(res) {
		bare, _, err := bestShotPanel(res, size)
		return []panel{noShots(bare)}, err
	}
	if err := checkDistribution(res.Distribution); err != nil {
		return nil, err
	}
	routes, bestShot, err := bestShotPanel(res, size)
	if err != nil {
		return nil, err
	}
	routes.heading = verdict(res)
	return []panel{routes, costPanel(res.Distribution, vg.Point{X: 390, Y: routes.size.Y}, res.Optimum, bestShot...)}, nil
}

// bestShotPanel maps the best shot's routes and returns their cost, or maps the bare instance if no shot is feasible.
func bestShotPanel(res *qaoa.Result, size vg.Point) (p panel, cost []float64, err error) {
	if !res.Best.Feasible() {
		if err := res.Instance.Validate(); err != nil {
			return p, nil, err
		}
		return newChart(res.Instance, size).panel(nil, nil), nil, checkOptimum(res)
	}
	routes, err := mapRoutes(res.Instance, res.Best.Routes, size)
	if err != nil {
		return p, nil, err
	}
	return routes.panel, []float64{res.Best.Cost}, cmp.Or(checkOptimum(res), checkShot(res, routes.cost))
}

// checkOptimum and checkShot refuse a result whose parts disagree, as its figure would contradict itself.
func checkOptimum(res *qaoa.Result) error {
	d := res.Distribution
	if len(d.Costs) > 0 && d.Binning.Width == 0 && (res.Optimum != d.Costs[0]) != d.MissesOptimum || !plottable(res.Optimum) {
		return fmt.Errorf("the optimum is given as %g, which disagrees with the distribution: %v", res.Optimum, d)
	}
	return nil
}

func checkShot(res *qaoa.Result, routesCost float64) error {
	switch costs := res.Distribution.Costs; {
	case !(math.Abs(res.Best.Cost-routesCost) <= 1e-9*math.Abs(routesCost)):
		return fmt.Errorf("the best shot's cost is given as %g, but its routes cost %g", res.Best.Cost, routesCost)
	case len(costs) == 0:
		return errors.New("the best shot has routes, but the distribution has no costs")
	case res.Distribution.Binning.Width != 0: // the shot's cost is the true one
		return nil
	case res.Best.Cost < costs[0] || res.Best.Cost > costs[len(costs)-1] && res.Distribution.Samples == 0:
		return fmt.Errorf("the best shot's cost %g is outside the distribution, which runs from %g to %g", res.Best.Cost, costs[0], costs[len(costs)-1])
	}
	return nil
}

func verdict(res *qaoa.Result) heading {
	title, cost := "Best of "+words.Count(res.Options.Shots, "shot"), "Cost "+words.Number(res.Best.Cost)
	if !res.Best.Feasible() {
		return heading{"No routes: " + words.Count(res.Options.Shots, "shot") + ", none feasible", []string{"The least energy among them is " + words.Number(res.Best.Energy)}}
	}
	excess := res.Best.Cost - res.Optimum
	if excess == 0 {
		return heading{title + ": optimal", []string{cost + ", the least of any solution"}}
	}
	above := words.Number(excess)
	if res.Optimum != 0 {
		above = percent(excess / math.Abs(res.Optimum))
	}
	return heading{title + ": not optimal", []string{fmt.Sprintf("%s, which is %s above the optimum of %s", cost, above, words.Number(res.Optimum))}}
}
