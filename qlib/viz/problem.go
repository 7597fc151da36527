package viz

import (
	"cmp"
	"fmt"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/qaoa"
)

// problemFigure draws the result of a user's own problem, which has no map.
func problemFigure(res *qaoa.Result) (*Figure, error) {
	costs := noShots(panel{size: vg.Point{X: 620}, plot: func(draw.Canvas) {}})
	if !drewNoShots(res) {
		if err := cmp.Or(checkDistribution(res.Distribution), checkOptimum(res), checkShot(res, res.Best.Cost)); err != nil {
			return nil, err
		}
		costs = costPanel(res.Distribution, vg.Point{X: 620, Y: 280}, res.Optimum, res.Best.Cost)
		best := verdict(res)
		costs.notes = append(costs.notes, fmt.Sprintf("%s, solution %d. %s", best.title, res.Best.Index, best.notes[0]))
	}
	f := &Figure{page: page{panels: []panel{costs}}}
	f.page.title = f.caption(res.Problem, "Your own problem")
	return f, nil
}
