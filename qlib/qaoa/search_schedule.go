package qaoa

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// freshDescents is the number of a rung's fresh starts that are descended from, and rungEvaluations bounds each descent.
	freshDescents, rungEvaluations = 2, 80
	// deepStride, divided by the depth, is a descent's first move: the deeper the schedule, the narrower its basins.
	deepStride = 4.0
)

// rungs returns the depths at which a schedule is optimized on the way to one: the powers of two below it, and itself.
func rungs(depth int) (list []int) {
	for d := 1; d < depth; d *= 2 {
		list = append(list, d)
	}
	return append(list, depth)
}

// ladder searches a schedule's parameters at ever greater depths, each time from
// the last one's and from fresh starts. Like a [terrain], it works in units of σ.
type ladder struct {
	model  *Model
	goal   goal
	engine structured // the model's cheapest
	layer  []float64  // the best single layer
	leader []float64  // the last rung's parameters
}

// climb is Solve's own search for a schedule.
func (r *run) climb(ctx context.Context) error {
	m := r.cheap
	l := &ladder{model: m, goal: m.goal(), engine: r.cheapest}
	for _, depth := range rungs(m.opts.Depth) {
		parameters, err := l.ascend(ctx, depth, r)
		if err != nil {
			return err
		}
		a := m.opts.Schedule.expand(depth, parameters)
		found, err := m.goal().evaluate(ctx, r.cheapest, a)
		if err = cmp.Or(err, a.check(m.spread)); err != nil {
			return err
		}
		r.offer(ctx, m, r.cheapest, a, parameters, found)
		r.reach(a, found)
		r.res.Angles, r.res.Parameters = a.clone(), parameters
	}
	return nil
}

// guessParameters returns the best of a ladder's fresh starts, without any descent.
func (m *Model) guessParameters(ctx context.Context, e structured) (Angles, error) {
	l, depth := &ladder{model: m, goal: m.goal(), engine: e}, m.opts.Depth
	if m.deviation == 0 {
		return unpack(make([]float64, 2*m.opts.terms(depth))), nil
	}
	rung, err := l.newRung(ctx, depth)
	if err != nil {
		return Angles{}, err
	}
	starts, err := l.freshStarts(ctx, rung)
	if err != nil {
		return Angles{}, err
	}
	return inUnits(starts[0], 1/m.deviation), nil
}

// rung is the objective of a schedule at one depth, on an engine whose costs have some standard deviation.
type rung struct {
	schedule     Schedule
	depth, terms int
	goal         goal
	engine       structured
	deviation    float64
}

func (l *ladder) newRung(ctx context.Context, depth int) (rung, error) {
	m := l.model
	r := rung{m.opts.Schedule, depth, m.opts.terms(depth), l.goal, l.engine, m.deviation}
	if m.opts.Mixer != Grover {
		return r, nil
	}
	levels, err := m.searchLevels(ctx, depth)
	r.engine, r.deviation = newGrover(m.withProbe(levels.inUnitsOf(m.deviation), m.deviation)), 1
	return r, err
}

// ascend returns the best parameters at the next depth, in the instance's units.
func (l *ladder) ascend(ctx context.Context, depth int, run *run) (Angles, error) {
	m := l.model
	if m.deviation == 0 {
		return unpack(make([]float64, 2*m.opts.terms(depth))), nil
	}
	r, err := l.newRung(ctx, depth)
	if err != nil {
		return Angles{}, err
	}
	fresh, err := l.freshStarts(ctx, r)
	if err != nil {
		return Angles{}, err
	}
	var starts [][]float64
	if l.leader != nil {
		starts = append(starts, r.schedule.fit(r.schedule.expand(depth, unpack(l.leader)), r.terms))
	}
	starts = append(starts, fresh...)
	limit := effort{evaluations: rungEvaluations, flat: 1e-6}
	if m.opts.Mixer != Grover {
		t := stateTerrain{model: m, goal: l.goal}
		if starts = starts[:min(len(starts), max(1, t.affordable(depth)))]; t.affordable(depth) == 0 {
			limit = effort{evaluations: 10 + 10*r.terms, flat: 1e-3}
		}
	}
	minima := make([]point, len(starts))
	err = eachOnEngine(ctx, r.engine, len(starts), func(i int, e structured) {
		var offer func(engine, Angles, Angles, reading)
		if e == l.engine {
			offer = func(e engine, a, parameters Angles, found reading) { run.offer(ctx, m, e, a, parameters, found) }
		}
		minima[i] = r.descend(ctx, e, starts[i], limit, offer)
	})
	if err != nil {
		return Angles{}, err
	}
	l.leader = bestDistinct(minima, 1)[0].x
	return inUnits(l.leader, 1/m.deviation), nil
}

// descend shows each state that it passes to offer, if that is set.
func (r rung) descend(ctx context.Context, e structured, start []float64, limit effort, offer func(engine, Angles, Angles, reading)) point {
	step, unit := min(stride, deepStride/float64(r.depth)), r.goal.unit(r.deviation)
	at := func(move []float64) []float64 {
		return floats.AddScaledTo(make([]float64, len(move)), start, step, move)
	}
	byAngles, goal := unpack(make([]float64, 2*r.depth)), r.goal
	p := descend(func(move, gradient []float64) (float64, error) {
		parameters := inUnits(at(move), 1/r.deviation)
		if offer != nil {
			goal.seen = func(e engine, a Angles, found reading) { offer(e, a, parameters, found) }
		}
		loss, err := e.gradient(ctx, goal, r.schedule.expand(r.depth, parameters), byAngles, nil)
		r.schedule.pullBack(byAngles, unpack(gradient))
		floats.Scale(step/unit, gradient)
		floats.Scale(1/r.deviation, unpack(gradient).Gamma)
		return loss / unit, err
	}, make([]float64, len(start)), limit)
	return point{at(p.x), p.excess}
}

// freshStarts returns a few lists of parameters that owe nothing to a shallower rung, the best first.
func (l *ladder) freshStarts(ctx context.Context, r rung) ([][]float64, error) {
	fit := func(shape Angles) []float64 { return r.schedule.fit(Interp.expand(r.depth, shape), r.terms) }
	g, isGrover := r.engine.(*grover)
	if !isGrover {
		shape, err := l.annealingShape(ctx)
		if err != nil {
			return nil, err
		}
		return [][]float64{fit(shape)}, nil
	}
	shapes, err := groverShapes(ctx, g.levels, r.goal, r.depth, r.terms)
	if err != nil {
		return nil, err
	}
	points := make([]point, len(shapes))
	err = eachOnEngine(ctx, r.engine, len(shapes), func(i int, e structured) {
		points[i] = point{fit(shapes[i]), math.Inf(1)}
		if found, err := r.goal.evaluate(ctx, e, r.schedule.expand(r.depth, unpack(points[i].x))); err == nil {
			points[i].excess = found.loss
		}
	})
	var starts [][]float64
	for _, p := range bestDistinct(points, freshDescents) {
		starts = append(starts, p.x)
	}
	return starts, err
}

// annealingShape is a ramp through the best single layer, on which γ rises and β falls.
func (l *ladder) annealingShape(ctx context.Context) (Angles, error) {
	if l.layer == nil {
		best, err := stateTerrain{l.model, l.goal, l.engine}.scan(ctx, 1)
		if err != nil {
			return Angles{}, err
		}
		l.layer = best[0]
	}
	gamma, beta := l.layer[0], l.layer[1]
	return Angles{[]float64{gamma / 2, 1.5 * gamma}, []float64{1.5 * beta, beta / 2}}, nil
}
