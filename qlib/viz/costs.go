package viz

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// amountsByCost plots how much of something each of some rising costs has, and marks the least under a name.
func amountsByCost(costs, amounts []float64, unit, least string) (panel, error) {
	if len(costs) == 0 || !plottable(costs[0]) || !plottable(costs[len(costs)-1]) || !plottable(floats.Sum(amounts)) {
		return panel{}, errors.New("there are no finite costs to draw")
	}
	a := newAxes(vg.Point{X: 520, Y: 250}, "cost", unit)
	var boxes []vg.Rectangle
	if len(costs) <= maxStems {
		a.showCosts(spanOf(costs), amounts, amounts)
		for k, cost := range costs {
			boxes = append(boxes, vg.Rectangle{Min: a.at(cost, 0).Sub(vg.Point{X: 2.5}), Max: a.at(cost, amounts[k]).Add(vg.Point{X: 2.5})})
		}
	} else {
		b := newBins(qaoa.Distribution{Costs: costs, Before: amounts, After: amounts})
		a.X.Label.Text = fmt.Sprintf("cost (%d distinct values, in bins of width %s)", len(costs), words.Number(b.width))
		a.Y.Label.Text += " per bin"
		a.showCosts(interval{b.start, b.edge(len(b.after))}, b.after, b.after)
		for i, amount := range b.after {
			boxes = append(boxes, vg.Rectangle{Min: a.at(b.edge(i), 0), Max: a.at(b.edge(i+1), amount).Sub(vg.Point{X: 0.7})})
		}
	}
	// Short bars are drawn last, so that none is hidden.
	slices.SortStableFunc(boxes, func(a, b vg.Rectangle) int { return cmp.Compare(b.Max.Y, a.Max.Y) })
	x := a.at(costs[0], 0).X
	key := []keyRow{{lineSymbol(optimumLine), least, words.Number(costs[0])}, {boxSymbol(blue), unit, meanCost(costs, amounts)}}
	return a.framed("", key, func(c draw.Canvas) {
		c.StrokeLine2(optimumLine, x, a.area.Min.Y, x, a.area.Max.Y)
		for _, box := range boxes {
			fillBox(c, paper, vg.Rectangle{Min: box.Min.Sub(vg.Point{X: 0.7}), Max: box.Max.Add(vg.Point{X: 0.7})})
			fillBox(c, blue, box)
		}
	}), nil
}

// described heads a panel with a value's own text, but for what the font cannot draw.
func described(title, text string, p panel) *Figure {
	f := &Figure{page: page{heading{title: title}, []panel{p}}, text: text}
	f.addNotes(strings.Split(text, "\n"))
	return f
}

func spectrumFigure(s *encode.Spectrum) (*Figure, error) {
	p, err := amountsByCost(s.Costs(), s.Counts(), "encodings", "optimum")
	return described("Cost spectrum", s.String(), p), err
}

// modelFigure shows the costs of a model that has them at hand, exactly.
func modelFigure(m *qaoa.Model) (*Figure, error) {
	if o := m.Options(); o.Engine != qaoa.Spectrum || o.BinWidth != 0 {
		return nil, errTooLarge
	}
	d, err := m.Distribution(context.Background(), qaoa.Angles{})
	if err != nil {
		return nil, err
	}
	p, err := amountsByCost(d.Costs, d.Before, "probability", "optimum")
	return described("Costs before any layer", m.String(), p), err
}

// shotsFigure counts the shots of each cost. It does not know the optimum.
func shotsFigure(shots []qaoa.Shot) (*Figure, error) {
	counts, feasible := map[float64]float64{}, 0
	var best qaoa.Shot
	for _, shot := range shots {
		if !plottable(shot.Cost) {
			continue
		}
		if feasible == 0 || shot.Cost < best.Cost {
			best = shot
		}
		counts[shot.Cost]++
		feasible++
	}
	costs := slices.Sorted(maps.Keys(counts))
	amounts := make([]float64, len(costs))
	for k, cost := range costs {
		amounts[k] = counts[cost]
	}
	p, err := amountsByCost(costs, amounts, "shots", "best shot")
	if err != nil {
		return nil, err
	}
	text := fmt.Sprintf("%s, %d of them feasible, with %s; %s\nThe best is %v; %.0f of the shots had that cost",
		words.Count(len(shots), "shot"), feasible, words.Count(len(costs), "distinct cost"), meanCost(costs, amounts), best, amounts[0])
	return described("Shots by cost", text, p), nil
}
