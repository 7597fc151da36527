package qaoa

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

// Landscape is the energy of one layer on a grid of angles.
type Landscape struct {
	Gamma, Beta []float64
	Energy      [][]float64 // Energy[i][j] is that of Gamma[i] and Beta[j]
	Optimum     float64
	Binning     Binning // set if the energies are approximate; its bounds are those of the largest |γ|
}

// String gives the size of the grid, and its lowest point.
func (l Landscape) String() string {
	least, at := math.Inf(1), ""
	for i, row := range l.Energy[:min(len(l.Energy), len(l.Gamma))] {
		for j, energy := range row[:min(len(row), len(l.Beta))] {
			if energy < least {
				least, at = energy, fmt.Sprintf("γ %.6g, β %.6g", l.Gamma[i], l.Beta[j])
			}
		}
	}
	if at == "" {
		return "empty landscape"
	}
	text := fmt.Sprintf("landscape of %d × %d angles; the least energy is %s at %s, and the optimum %s",
		len(l.Gamma), len(l.Beta), words.Number(least), at, words.Number(l.Optimum))
	return withWarnings(text, Metrics{Binning: l.Binning})
}

// Landscape returns the energy of one layer at every pair of the angles. No
// gammas means 61 from 0 to 6/σ, σ being the costs' standard deviation, and no
// betas 49 over one period. On the dense engine a QUBO's energies come from a closed form.
func (m *Model) Landscape(ctx context.Context, gammas, betas []float64) (Landscape, error) {
	if err := m.checkCall(ctx, Angles{}); err != nil {
		return Landscape{}, err
	}
	l := Landscape{Gamma: slices.Clone(gammas), Beta: slices.Clone(betas), Optimum: m.optimum}
	if len(gammas) == 0 {
		l.Gamma = floats.Span(make([]float64, 61), 0, scanReach/cmp.Or(m.deviation, 1))
	}
	if low, period := m.opts.Mixer.betas(); len(betas) == 0 {
		l.Beta = floats.Span(make([]float64, 49), low, low+period)
	}
	if err := m.checkGrid(l.Gamma, l.Beta); err != nil {
		return Landscape{}, err
	}
	l.Binning = m.binning([]float64{floats.Norm(l.Gamma, math.Inf(1))})
	task := progress.Start(ctx, "Mapping the landscape", len(l.Gamma)*len(l.Beta))
	defer task.Finish()
	var err error
	if l.Energy, err = scanLayer(progress.With(ctx, nil), goal{}, m.newEngine(m.opts.Engine), l.Gamma, l.Beta, task); err != nil {
		return Landscape{}, err
	}
	for _, row := range l.Energy {
		floats.AddConst(m.floor, row)
	}
	return l, nil
}

func (m *Model) checkGrid(gammas, betas []float64) error {
	for _, gamma := range gammas {
		if err := checkAngle("gamma", 0, gamma, m.spread); err != nil {
			return err
		}
	}
	for _, beta := range betas {
		if err := checkAngle("beta", 0, beta, 1); err != nil {
			return err
		}
	}
	points, grid := float64(len(gammas))*float64(len(betas)), fmt.Sprintf("a landscape of %d × %d angles", len(gammas), len(betas))
	fit := maxUpdates / m.layerUpdates(m.opts.Engine)
	if m.function != nil {
		fit = math.Floor(fit) * float64(len(betas)) // one sum serves a whole row
	}
	switch {
	case !memory.Fits(8 * points):
		return fmt.Errorf("%s needs %s", grid, memory.Shortage(8*points))
	case m.qubo != nil && m.opts.Engine == Dense:
		return nil
	case points > fit:
		return fmt.Errorf("%s would take many hours; %.0f points would fit", grid, math.Floor(fit))
	}
	return m.checkMemory(m.opts.Engine, 1)
}

// scanLayer returns the goal's loss for one layer, by γ and β.
func scanLayer(ctx context.Context, g goal, own engine, gammas, betas []float64, task *progress.Task) ([][]float64, error) {
	energies, failures := make([][]float64, len(gammas)), make([]error, len(gammas))
	err := eachOnEngine(ctx, own, len(gammas), func(i int, e engine) {
		energy := func(beta float64) (float64, error) {
			found, err := g.evaluate(ctx, e, Angles{gammas[i : i+1], []float64{beta}})
			return found.loss, err
		}
		if q, ok := e.(*quboEngine); ok && g.isEnergy() {
			closedForm := q.ising.oneLayer(gammas[i])
			energy = func(beta float64) (float64, error) { return closedForm(beta), work.Err(ctx) }
		}
		energies[i] = make([]float64, len(betas))
		for j := 0; j < len(betas) && failures[i] == nil; j++ {
			energies[i][j], failures[i] = energy(betas[j])
			task.Add(1)
		}
	})
	return energies, cmp.Or(err, cmp.Or(failures...))
}

// scanAxes returns the middles of a grid's cells, with γ in units of 1/σ. On its edges no layer does anything.
func scanAxes(mixer Mixer, rows, columns int) (gammas, betas []float64) {
	low, period := mixer.betas()
	middles := func(low, width float64, n int) []float64 {
		half := width / float64(2*n)
		return floats.Span(make([]float64, n), low+half, low+width-half)
	}
	return middles(0, scanReach, rows), middles(low, period, columns)
}
