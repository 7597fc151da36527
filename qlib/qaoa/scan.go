package qaoa

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Scans try every γ up to scanReach, in units of one over the costs' standard
// deviation. For real costs γ has no period, so some bound has to be chosen.
const (
	scanReach     = 6.0
	oneLayerSteps = 240
	layerStep     = scanReach / oneLayerSteps
	twoLayerSteps = 60
	betaSteps     = 16
	// Few costs fall nearly into step again at γ's far beyond scanReach, and the optimality ratio peaks
	// there. So for that objective, and up to farLevels levels, a layer's scan goes on to farReach.
	farReach  = 256.0
	farLevels = 128
)

// overlap holds ⟨F|ψ⟩ and ⟨F|C|ψ⟩, which are all that a mixer's effect on the energy depends on.
type overlap struct{ plain, cost complex128 }

// bestMixer returns the most that a mixer can change the energy by, and a number whose argument is that mixer's β.
//
// With u = ⟨F|ψ⟩·⟨ψ|C|F⟩ − |⟨F|ψ⟩|²·mean, the change is 2·Re((e^(−iβ) − 1)·u), which is least at β = arg(−u).
func (o overlap) bestMixer(mean float64) (change float64, direction complex128) {
	u := o.plain*cmplx.Conj(o.cost) - complex(squaredAbs(o.plain)*mean, 0)
	return -2 * (math.Sqrt(squaredAbs(u)) + real(u)), -u
}

// overlaps returns the overlap of the angles' state after one more cost phase, for γ from first·step to last·step.
// The goal's prices in that state stand for the costs, and it returns their mean too.
func overlaps(ctx context.Context, l levels, aim goal, a Angles, first, last int, step float64) (table []overlap, mean float64, err error) {
	g := newGrover(l)
	found, err := aim.evaluate(ctx, g, a)
	if err != nil {
		return nil, 0, err
	}
	if aim.isEnergy() {
		g.prices = l.excess
		_, mean, _, _ = l.moments()
	} else {
		g.reprice(aim, found)
		mean = floats.Dot(g.prices, l.weights)
	}
	table = make([]overlap, last-first+1)
	for k, cost := range l.excess {
		term, turn := scale(l.weights[k], g.state[k])*rotation(-float64(first)*step*cost), rotation(-step*cost)
		for i := range table {
			table[i].plain += term
			table[i].cost += scale(g.prices[k], term)
			term *= turn
		}
	}
	return table, mean, nil
}

// appendLayer returns up to n ways to add a last layer to the angles: the best
// local minima of a scan over its γ, each with the best β.
// Where a far scan is worth it, as many again come from that.
func appendLayer(ctx context.Context, l levels, g goal, a Angles, n int) ([][]float64, error) {
	near, err := scanLastLayer(ctx, l, g, a, n, oneLayerSteps)
	if err != nil || g.objective != Optimality || len(l.excess) > farLevels || len(a.Gamma) >= wideDepth {
		return near, err
	}
	steps, err := farSteps(ctx, l)
	if err != nil || steps <= oneLayerSteps {
		return near, err
	}
	far, err := scanLastLayer(ctx, l, g, a, n, steps)
	return append(far, near...), err
}

// farSteps returns the length of a far scan. If the costs have a common unit, it ends after half of γ's period.
func farSteps(ctx context.Context, l levels) (int, error) {
	const most, inStep = farReach / layerStep, 0.999
	table, _, err := overlaps(ctx, l, goal{}, Angles{}, 0, most, layerStep)
	for i := oneLayerSteps / 6; i < len(table); i++ {
		if squaredAbs(table[i].plain) > inStep {
			return i/2 + 2, err
		}
	}
	return most, err
}

func scanLastLayer(ctx context.Context, l levels, g goal, a Angles, n, steps int) ([][]float64, error) {
	first := -steps
	if len(a.Gamma) == 0 {
		first = 0 // negating every angle changes no probability
	}
	table, mean, err := overlaps(ctx, l, g, a, first, steps, layerStep)
	if err != nil {
		return nil, err
	}
	row := make([]point, len(table))
	for i, o := range table {
		change, direction := o.bestMixer(mean)
		row[i] = point{[]float64{float64(first+i) * layerStep, cmplx.Phase(direction)}, change}
	}
	starts := deepestDips([][]point{row}, n)
	for i, layer := range starts {
		starts[i] = slices.Concat(a.Gamma, layer[:1], a.Beta, layer[1:])
	}
	return starts, nil
}

// scanTwoLayers returns up to n of the best local minima of a scan over the
// whole landscape of depth 2, whose deepest basins are too narrow for random starts.
//
// The first layer leaves e^(−iγ₁C)|F⟩ + shift·|F⟩, so every overlap is made of
// those of |F⟩ at γ₁, γ₂ and their sum. A point costs the same for any number of levels.
func scanTwoLayers(ctx context.Context, l levels, g goal, n int) ([][]float64, error) {
	const steps, step = twoLayerSteps, scanReach / twoLayerSteps
	table, mean, err := overlaps(ctx, l, g, Angles{}, -steps, 2*steps, step)
	if err != nil {
		return nil, err
	}
	grid := make([][]point, steps+1) // by γ₁ and γ₂, each with its best β's
	for i := range grid {
		first := table[steps+i]
		var shifts [betaSteps]complex128
		for b := range shifts {
			shifts[b] = (rotation(-2*math.Pi*float64(b)/betaSteps) - 1) * first.plain
		}
		for j, second := range table[:2*steps+1] {
			least, beta, direction := math.Inf(1), 0, 0i
			for b, shift := range shifts {
				both := overlap{table[i+j].plain + shift*second.plain, table[i+j].cost + shift*second.cost}
				change, d := both.bestMixer(mean)
				if change += 2*real(cmplx.Conj(shift)*first.cost) + squaredAbs(shift)*mean; change < least {
					least, beta, direction = change, b, d
				}
			}
			x := []float64{float64(i) * step, float64(j-steps) * step, 2 * math.Pi * float64(beta) / betaSteps, cmplx.Phase(direction)}
			grid[i] = append(grid[i], point{x, least})
		}
	}
	return deepestDips(grid, n), nil
}

// deepestDips returns up to n of the lowest points of a grid that no neighbour is below.
func deepestDips(grid [][]point, n int) [][]float64 {
	var dips []point
	for i, row := range grid {
		above, below := grid[max(i-1, 0)], grid[min(i+1, len(grid)-1)]
		for j, p := range row {
			if p.excess <= min(row[max(j-1, 0)].excess, row[min(j+1, len(row)-1)].excess, above[j].excess, below[j].excess) {
				dips = append(dips, p)
			}
		}
	}
	var starts [][]float64
	for _, p := range bestDistinct(dips, n) {
		starts = append(starts, p.x)
	}
	return starts
}
