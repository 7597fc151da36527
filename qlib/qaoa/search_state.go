package qaoa

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

const (
	// beamBudget is about the amplitude updates that a beam may spend at a depth. One descent is made whatever it costs.
	beamBudget = 5e8
	// descentPasses is about how often a descent passes over each layer.
	descentPasses = 150
	// stride is the length of a descent's first move. With a longer one it would leave its basin.
	stride = 0.25
	// The most points of a scan of one layer, along γ and β.
	scanGammas, scanBetas = 60, 24
)

// stateTerrain is a mixer that needs the whole state, so that the larger that is, the fewer starts are tried.
type stateTerrain struct {
	model  *Model
	goal   goal
	engine structured // for a state too large to have one on each core
}

// affordable returns the number of descents within the budget.
func (t stateTerrain) affordable(depth int) int {
	if t.model.qubo != nil && depth == 1 && t.goal.isEnergy() {
		return math.MaxInt32 // by the closed form
	}
	return int(beamBudget / (descentPasses * float64(depth) * t.updates()))
}

func (t stateTerrain) updates() float64 { return t.model.layerUpdates(t.model.opts.engines()[0]) }

func (t stateTerrain) starts(ctx context.Context, depth int, b *beam) ([][]float64, error) {
	room := min(t.affordable(depth), 16+96/depth)
	switch {
	case b.seeded && (room < 2 || depth == 1):
		return nil, nil
	case depth == 1:
		return t.scan(ctx, max(1, min(room, 2*beamWidth)))
	}
	var starts [][]float64
	for _, p := range b.points {
		starts = append(starts, interpolate(unpack(p.x)), appendFaintLayer(unpack(p.x)))
	}
	for i := 0; len(starts) < room && depth <= wideDepth; i++ {
		x := randomAngles(b.rng, depth, t.model.opts.Mixer)
		if i%2 == 0 && len(b.points) > 0 {
			x = insertLayer(unpack(b.points[i/2%len(b.points)].x), b.rng.IntN(depth), x[0], x[depth])
		}
		starts = append(starts, x)
	}
	return starts[:min(len(starts), max(1, room))], nil
}

// scan returns up to n of the lowest dips in the landscape of one layer.
func (t stateTerrain) scan(ctx context.Context, n int) ([][]float64, error) {
	m, fineness := t.model, 4.0
	if m.qubo == nil || !t.goal.isEnergy() {
		fineness = min(1, math.Sqrt(beamBudget/(scanGammas*scanBetas*t.updates())))
	}
	if fineness < 1 && m.qubo != nil { // the energy's closed form is the better guide
		return stateTerrain{m, goal{}, t.engine}.scan(ctx, n)
	}
	if fineness < 0.25 {
		return [][]float64{t.typicalLayer()}, nil
	}
	gammas, betas := scanAxes(m.opts.Mixer, int(fineness*scanGammas), int(fineness*scanBetas))
	energies, err := scanLayer(ctx, t.goal, t.engine, floats.ScaleTo(make([]float64, len(gammas)), 1/m.deviation, gammas), betas, nil)
	if err != nil {
		return nil, err
	}
	grid := make([][]point, len(gammas))
	for i, gamma := range gammas {
		for j, beta := range betas {
			grid[i] = append(grid[i], point{[]float64{gamma, beta}, energies[i][j]})
		}
	}
	return deepestDips(grid, n), nil
}

// typicalLayer is about the best layer of instances small enough to scan. The more swaps move a step, the less each should.
func (t stateTerrain) typicalLayer() []float64 {
	if t.model.opts.Mixer == Complete {
		return []float64{1, -1.1 / float64(t.model.inst.Customers())}
	}
	return []float64{1, -0.35}
}

func (t stateTerrain) descend(ctx context.Context, starts [][]float64) ([]point, error) {
	minima := make([]point, len(starts))
	return minima, eachOnEngine(ctx, t.engine, len(starts), func(i int, e structured) {
		minima[i] = t.descendFrom(ctx, e, starts[i])
	})
}

func (t stateTerrain) descendFrom(ctx context.Context, e structured, start []float64) point {
	depth, deviation, limit := len(start)/2, t.model.deviation, thorough
	aim, unit := t.goal, t.goal.unit(deviation)
	if e != t.engine { // then it is one of many short descents
		aim.seen = nil
	}
	var task *progress.Task
	if t.affordable(depth) == 0 { // then this is the only descent, and may take minutes
		limit = effort{evaluations: min(10+10*depth, thorough.evaluations), flat: 1e-3}
		task = progress.Start(ctx, fmt.Sprintf("Descending at depth %d", depth), limit.evaluations)
	}
	defer task.Finish()
	x := slices.Clone(start)
	floats.Scale(1/stride, x)
	p := descend(func(x, gradient []float64) (float64, error) {
		a, derivative := inUnits(x, stride/deviation), unpack(gradient)
		floats.Scale(stride, a.Beta)
		loss, err := e.gradient(ctx, aim, a, derivative, nil)
		task.Add(1)
		floats.Scale(stride/unit, gradient)
		floats.Scale(1/deviation, derivative.Gamma)
		return loss / unit, err
	}, x, limit)
	floats.Scale(stride, p.x)
	normalize(unpack(p.x), t.model.opts.Mixer)
	return p
}

// guess makes a ramp of the best single layer, as in annealing: γ rises and β falls.
func (t stateTerrain) guess(ctx context.Context, depth int) ([]float64, error) {
	best, err := t.scan(ctx, 1)
	if err != nil {
		return nil, err
	}
	x := make([]float64, 2*depth)
	for layer := range depth {
		share := (float64(layer) + 0.5) / float64(depth)
		x[layer], x[depth+layer] = best[0][0]*(0.5+share), best[0][1]*(1.5-share)
	}
	return x, work.Err(ctx)
}
