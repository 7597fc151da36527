package qaoa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/characteristic"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

// mostBins bounds a distance in bins, so that sums of them stay exact.
const mostBins = 1e12

// bins is what a model with Options.BinWidth knows beside its spectrum, which is that of the rounded distances.
type bins struct {
	width, costError float64
	optimalShare     float64 // of the encodings, by the true distances
	// levels ends with one of no weight at the true optimum, whose amplitude gives the optimality ratio.
	levels levels
}

// checkBinWidth runs once the mixer and the engine are resolved.
func (o Options) checkBinWidth() error {
	switch {
	case o.BinWidth == 0:
		return nil
	case o.BinWidth < 0 || !finite(o.BinWidth):
		return fmt.Errorf("the bin width is %g; it must be a positive number", o.BinWidth)
	case o.Mixer != Grover:
		return errors.New("a bin width needs the grover mixer and the permutation encoding")
	case o.Engine != Spectrum:
		return fmt.Errorf("a bin width needs the spectrum engine; the %s engine takes the distances as they are", o.Engine)
	}
	return nil
}

// setUpBins counts the costs by the rounded distances, and finds the optimum by the true ones.
func (m *Model) setUpBins(ctx context.Context) error {
	if n := m.inst.Customers(); n > characteristic.MaxCustomers {
		return fmt.Errorf("%d customers are too many for bins of any width; the true optimum can be found for at most %d", n, characteristic.MaxCustomers)
	}
	b := &bins{width: m.opts.BinWidth}
	rounded, err := b.round(m.inst)
	if err != nil {
		return err
	}
	if m.spectrum, err = encode.NewSpectrum(ctx, rounded); err != nil {
		return cmp.Or(work.Err(ctx), m.offerCharacteristic(ctx, fmt.Errorf("with bins of width %g, %w; wider bins take less", b.width, err)))
	}
	costs := m.spectrum.Costs()
	for k := range costs {
		costs[k] *= b.width
	}
	if err := m.setUpLevels(ctx, costs, m.spectrum.Counts()); err != nil {
		return err
	}
	if m.optimum, b.optimalShare, err = characteristic.Optimum(ctx, m.inst); err != nil {
		return cmp.Or(work.Err(ctx), fmt.Errorf("binned costs need the true optimum, but %w", err))
	}
	m.spread = max(m.spread, math.Abs(m.optimum-m.floor)) // so that the check of γ covers the optimum's phase
	b.levels = levels{slices.Clip(m.levels.excess), slices.Clip(m.levels.weights)}
	b.levels.add(m.optimum-m.floor, 0)
	m.bins = b
	return nil
}

// round returns the instance with its distances in whole bins, and sets the costError. Any solution arrives at
// each customer once, from some node, and then may or may not return to the depot, so the worst of each add up.
func (b *bins) round(inst *cvrp.Instance) (*cvrp.Instance, error) {
	w, err := inst.Matrix()
	if err != nil {
		return nil, err
	}
	var short, long float64 // the most by which a rounded cost can fall short of the true one, and exceed it
	for to := range w {
		least, most := math.Inf(1), math.Inf(-1)
		for from := range w {
			whole := math.Round(w[from][to] / b.width)
			if whole > mostBins {
				return nil, fmt.Errorf("the bin width %g is too small for the distance %g, which may be at most %g bins", b.width, w[from][to], mostBins)
			}
			off := whole*b.width - w[from][to]
			w[from][to] = whole
			switch {
			case to == 0:
				short, long = short+max(0, -off), long+max(0, off)
			case from != to && inst.Demands[from]+inst.Demands[to] <= inst.Capacity:
				least, most = min(least, off), max(most, off)
			}
		}
		if to != 0 {
			short, long = short-least, long+most
		}
	}
	b.costError = max(short, long)
	return &cvrp.Instance{Capacity: inst.Capacity, Demands: inst.Demands, Distances: w}, nil
}

func (m *Model) describeBins() string {
	return fmt.Sprintf("%s from %s to %s; the true optimum is %s\nwarning: %s", words.Count(len(m.costs), "binned cost"),
		words.Number(m.costs[0]), words.Number(m.costs[len(m.costs)-1]), words.Number(m.optimum), m.binning(nil).describeCosts())
}

// trueCost is that of decoded routes. Like a level's, it equals the optimum just when they are optimal.
func (m *Model) trueCost(solution cvrp.Solution) float64 {
	if encode.SameCost(m.optimum, solution.Cost) {
		return m.optimum
	}
	return solution.Cost
}

// bestOfBins is bestShot by the true costs. It decodes each shot whose bin is low enough to hold a better one.
func (m *Model) bestOfBins(ctx context.Context, e engine) (Shot, error) {
	const summingError = 1e-9
	best := Shot{Cost: math.Inf(1)}
	var failure error
	task := progress.Start(ctx, drawingLabel, m.opts.Shots)
	defer task.Finish()
	err := m.draw(ctx, e, func(index, level int) {
		defer task.Add(1)
		if best.Cost == m.optimum || m.costs[level] > (best.Cost+m.bins.costError)*(1+summingError) {
			return
		}
		shot, err := m.basis.shot(level, index)
		if failure = cmp.Or(failure, err); shot.Cost < best.Cost {
			best = shot
		}
	})
	if err = cmp.Or(err, failure); err != nil {
		return Shot{}, err
	}
	return best, nil
}

// probeWeight is too little to change any sum, but lets a gradient flow through a level.
const probeWeight = 0x1p-200

// withProbe adds the true optimum to binned levels in some unit, as their last, if the objective needs it.
func (m *Model) withProbe(l levels, unit float64) levels {
	if m.goal().probes() {
		l = levels{slices.Clip(l.excess), slices.Clip(l.weights)}
		l.add((m.optimum-m.floor)/unit, probeWeight)
	}
	return l
}
