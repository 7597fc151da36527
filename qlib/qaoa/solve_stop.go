package qaoa

import (
	"context"
	"fmt"
	"math"
	"time"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/progress"
)

// grace is how long a stopped Solve may go on measuring its best state.
var grace = 400 * time.Millisecond

// record is the best that a run has seen, kept in case it is stopped.
type record struct {
	angles, parameters Angles
	loss, value        float64
	metrics            Metrics
	settled            bool // once the result has its final angles
}

// offer keeps angles that are the best so far. The engine has just evaluated them for the model.
func (r *run) offer(ctx context.Context, m *Model, e engine, a, parameters Angles, found reading) {
	if !(found.loss < r.best.loss) {
		return
	}
	metrics := r.res.Before
	metrics.Energy, metrics.Gap, metrics.Engine = m.floor+found.excess, m.gap(found.excess), m.opts.Engine
	metrics.OptimalityRatio, metrics.FeasibilityRatio = math.NaN(), math.NaN()
	_, closedForm := e.(*quboEngine)
	if closedForm = closedForm && len(a.Gamma) == 1 && m.goal().isEnergy() && m.opts.ObjectiveShots == 0; !closedForm {
		var err error
		if metrics, err = m.measure(ctx, e, a, found.excess); err != nil {
			return // stopped, as the caller is about to learn
		}
	}
	r.best = record{angles: a, parameters: parameters, loss: found.loss, value: m.value(found), metrics: metrics}
}

// watcher offers the states within a descent, which on a large state takes minutes.
func (r *run) watcher(ctx context.Context) func(e engine, a Angles, found reading) {
	return func(e engine, a Angles, found reading) { r.offer(ctx, r.cheap, e, a, Angles{}, found) }
}

// salvage returns the best result so far, with as much as can be measured within the grace.
func (r *run) salvage(stopped context.Context, cause error) (*Result, error) {
	res, m, e := r.res, r.cheap, engine(r.cheapest)
	final := *res
	res.Stopped, res.Best = true, Shot{Cost: math.Inf(1), Energy: math.Inf(1)}
	res.Angles, res.Parameters, res.Metrics, res.Value = r.best.angles.clone(), r.best.parameters.clone(), r.best.metrics, r.best.value
	if m.opts.ObjectiveShots > 0 { // the least of many estimates flatters
		res.Value = math.NaN()
	}
	ctx, cancel := context.WithTimeout(progress.With(context.WithoutCancel(stopped), nil), grace)
	defer cancel()
	if final.Stopped = true; r.best.settled && m.finish(ctx, e, &final) == nil {
		*res = final
	} else {
		_ = m.finish(ctx, e, res) // what it leaves out, the result shows as not measured
	}
	return res, fmt.Errorf("%w; the best result so far has the %s", cause, res.progressSoFar())
}

func (r *Result) progressSoFar() string {
	text := fmt.Sprintf("gap %s at depth %d", words.Number(r.Gap), len(r.Angles.Gamma))
	if r.Binning.Width != 0 {
		return "approximate " + text
	}
	return text
}
