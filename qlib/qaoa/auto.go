package qaoa

import (
	"context"
	"fmt"
	"sync/atomic"

	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/characteristic"
	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
)

// quickSteps is the work, in about a nanosecond each, up to which Auto counts
// the spectrum whatever else would serve, since only that gives every probability.
const quickSteps = 5e9

// plan is the work that the spectrum and the characteristic engine would take, or why they would not serve.
type plan struct {
	counting           float64
	size               characteristic.Size
	noSpectrum, noSums error
}

// setUpCheapest chooses between the spectrum and the characteristic engine.
func (m *Model) setUpCheapest(ctx context.Context) error {
	if m.inst.Customers() <= surelyCounted {
		return m.setUpSpectrum(ctx)
	}
	err := m.shared.plan.fill(ctx, m, nil, func() error {
		m.plan.counting, m.plan.noSpectrum = encode.SpectrumWork(ctx, m.inst)
		m.plan.size, m.plan.noSums = characteristic.Measure(ctx, m.inst)
		return work.Err(ctx)
	}, func(from *Model) { m.plan = from.plan })
	if err != nil {
		return err
	}
	size, noSpectrum, noSums := m.plan.size, m.plan.noSpectrum, m.plan.noSums
	if m.opts.needsSpectrum() && noSums == nil {
		noSums = errNoCVaR
	}
	// The estimate of the spectrum's memory is rough, so it gets a try if nothing else would serve.
	if noSums != nil || noSpectrum == nil && prefersSpectrum(m.plan.counting, size.Steps, m.opts.Depth) {
		if noSpectrum = m.setUpSpectrum(ctx); noSpectrum == nil {
			return nil
		}
	}
	switch err := work.Err(ctx); {
	case err != nil:
		return err
	case noSums != nil:
		return fmt.Errorf("%w; and %w", noSums, noSpectrum)
	}
	m.opts.Engine, m.spectrum, m.costs = Characteristic, nil, nil
	return m.shared.function.fill(ctx, m, nil, func() error { return m.setUpFunction(ctx, size) }, m.adoptFunction)
}

// prefersSpectrum weighs the steps of counting the costs against those of one sum over routes.
func prefersSpectrum(counting, sum float64, depth int) bool {
	return counting <= max(quickSteps, sum*searchSums(depth))
}

func (m *Model) setUpCharacteristic(ctx context.Context) error {
	return m.shared.function.fill(ctx, m, nil, func() error {
		size, err := characteristic.Measure(ctx, m.inst)
		if err != nil {
			return err
		}
		return m.setUpFunction(ctx, size)
	}, m.adoptFunction)
}

func (m *Model) setUpFunction(ctx context.Context, size characteristic.Size) error {
	if m.shared.forSolve {
		if err := m.checkFunctionForSolve(size); err != nil {
			return err
		}
	}
	f, err := characteristic.New(ctx, m.inst, size)
	if err != nil {
		return err
	}
	m.function, m.optimum, m.floor, m.coverage = f, f.Optimum, f.Optimum, encode.HoldsOptimum
	m.mean, m.deviation, m.spread, m.sample = f.Mean, f.Deviation, f.Spread, new(atomic.Pointer[levels])
	return nil
}

func (m *Model) checkFunctionForSolve(size characteristic.Size) error {
	const gradientMoments = 3
	switch o, bytes := m.opts, memory.InTurn(size.Bytes(2), size.Bytes(gradientMoments)); {
	case o.needsSpectrum():
		return errNoCVaR
	case o.Optimizer == nil && o.Schedule == Free && !memory.Fits(bytes):
		return fmt.Errorf("a gradient of %s needs, on the characteristic engine, %s; the state alone would fit, and is all that an optimizer such as COBYLA needs",
			words.Count(m.inst.Customers(), "customer"), memory.Shortage(bytes))
	}
	return nil
}

// offerCharacteristic adds to the refusal of a spectrum that the characteristic engine would serve, if so.
func (m *Model) offerCharacteristic(ctx context.Context, refusal error) error {
	if refusal == nil || m.opts.Engine != Spectrum {
		return refusal
	}
	if _, err := characteristic.Measure(ctx, m.inst); err != nil {
		return refusal
	}
	return fmt.Errorf("%w; the characteristic engine would serve", refusal)
}

// evaluationSums counts the sums over routes that the characteristic engine makes for one state.
func evaluationSums(depth int) float64 { return float64(depth) * float64(depth+1) / 2 }

// searchSums counts those of Solve's search: for the mean, and at each depth for a gradient and an energy.
func searchSums(depth int) float64 { return 1 + evaluationSums(depth)*float64(depth+2) }
