package qaoa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/characteristic"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

const (
	// quietUpdates is the work below which a call is over too soon to report progress.
	quietUpdates = 1e6
	// leastDeviation is that of costs which only a γ near overflow could tell apart. A search takes them as equal.
	leastDeviation = 1e-300
)

// Model is the ansatz for one instance, ready to be evaluated at any angles. It
// keeps its own copy of the instance, and is safe for concurrent use.
type Model struct {
	inst   *cvrp.Instance
	opts   Options
	qubits int
	basis  basis
	shared *shared
	plan   plan
	costSummary

	system   system           // nil if no engine needs it
	spectrum *encode.Spectrum // with levels, for the permutation encoding
	levels   levels
	bins     *bins        // set if the spectrum is that of rounded distances
	qubo     *encode.QUBO // with ising, for the QUBO
	ising    *ising
	problem  *costTable // with levels, in place of an instance and its spectrum

	function *characteristic.Function // in place of basis, costs and spectrum, on the characteristic engine
	sample   *atomic.Pointer[levels]  // its estimate of the spectrum, once drawn
}

// costSummary is what a model knows of its costs on any engine.
type costSummary struct {
	costs, before []float64 // the distinct costs of feasible outcomes, and their probabilities at the start
	optimum       float64
	floor         float64 // the least cost of any outcome, above which engines measure energy
	// The mean of the costs above the floor, their standard deviation, and a bound on their range.
	mean, deviation, spread float64
	coverage                encode.Coverage
	weakPenalties           bool
}

// NewModel costs the instance's encodings, once for all evaluations. If the engine's
// state would not fit in memory, the error names an engine that would serve.
func NewModel(ctx context.Context, inst *cvrp.Instance, opts Options) (*Model, error) {
	return buildModel(ctx, inst, opts, newShared())
}

// With returns the model that [NewModel] would for the same instance and these options, which
// replace all of m's. The two share the spectrum and their other tables, so that each is built only once.
func (m *Model) With(ctx context.Context, opts Options) (*Model, error) {
	if err := m.checkCall(ctx, Angles{}); err != nil {
		return nil, err
	}
	if m.problem != nil {
		return m.problemWith(opts)
	}
	return buildModel(ctx, m.inst, opts, m.shared)
}

func buildModel(ctx context.Context, inst *cvrp.Instance, opts Options, tables *shared) (*Model, error) {
	auto := cmp.Or(opts.Engine, Auto) == Auto
	opts, err := opts.resolve()
	if err = cmp.Or(err, work.Err(ctx), inst.Validate()); err != nil {
		return nil, err
	}
	m := &Model{inst: inst.Clone(), opts: opts, shared: tables}
	if opts.Encoding == QUBO {
		err = m.setUpQUBO(ctx)
	} else {
		err = m.setUpPermutations(ctx, auto)
	}
	if err != nil {
		return nil, err
	}
	if m.deviation < leastDeviation {
		m.deviation = 0
	}
	return m, nil
}

func (m *Model) setUpPermutations(ctx context.Context, auto bool) (err error) {
	if m.qubits, err = encode.Qubits(m.inst); err != nil {
		return err
	}
	switch {
	case m.opts.BinWidth != 0:
		return m.shared.bins.fill(ctx, m, m.opts.BinWidth, func() error { return m.setUpBins(ctx) }, m.adoptLevels)
	case m.opts.Engine == Characteristic:
		return m.setUpCharacteristic(ctx)
	case m.opts.Engine == Spectrum && auto:
		return m.setUpCheapest(ctx)
	}
	return m.offerCharacteristic(ctx, m.setUpSpectrum(ctx))
}

// setUpSpectrum counts the costs, and lists the encodings if the engine needs them.
func (m *Model) setUpSpectrum(ctx context.Context) (err error) {
	if err := m.checkMemory(m.opts.Engine, 1); err != nil {
		return err
	}
	err = m.shared.spectrum.fill(ctx, m, nil, func() (err error) {
		if m.spectrum, err = encode.NewSpectrum(ctx, m.inst); err != nil {
			return err
		}
		return m.setUpLevels(ctx, m.spectrum.Costs(), m.spectrum.Counts())
	}, m.adoptLevels)
	if err != nil || m.opts.Engine == Spectrum {
		return err
	}
	err = m.shared.encodings.fill(ctx, m, nil, func() (err error) {
		m.basis, err = newEncodingBasis(ctx, m)
		return err
	}, func(from *Model) { m.basis = from.basis })
	if err != nil {
		return err
	}
	return m.shared.subspaces[m.opts.Mixer].fill(ctx, m, nil, func() (err error) {
		m.system, err = newSubspace(ctx, m.basis.(*encodingBasis), m.opts.Mixer)
		return err
	}, func(from *Model) { m.system = from.system })
}

// setUpLevels takes the distinct costs, and the number of outcomes at each.
func (m *Model) setUpLevels(ctx context.Context, costs, counts []float64) (err error) {
	m.costs = costs
	if err := cmp.Or(work.Err(ctx), m.checkMemory(Spectrum, 1)); err != nil {
		return err
	}
	if m.levels, err = newLevels(ctx, m.costs, counts); err != nil {
		return err
	}
	m.before, m.optimum, m.floor, m.coverage = m.levels.weights, m.costs[0], m.costs[0], encode.HoldsOptimum
	_, m.mean, m.deviation, _ = m.levels.moments()
	m.spread, m.basis = m.levels.spread(), levelBasis{m}
	return nil
}

func (m *Model) empty() bool { return m == nil || m.inst == nil && m.problem == nil }

// Options returns the options in force, with the defaults and the engine filled in.
func (m *Model) Options() Options {
	if m.empty() {
		return Options{}
	}
	opts := m.opts
	opts.Start = opts.Start.clone()
	return opts
}

// Sigma returns σ, the standard deviation of the costs before any layer. Good γ's are of the order of 1/σ.
func (m *Model) Sigma() float64 {
	if m.empty() {
		return 0
	}
	return m.deviation
}

// String names the instance, the ansatz and its costs.
func (m *Model) String() string {
	if m.empty() {
		return "empty model"
	}
	if m.problem != nil {
		return fmt.Sprintf("%v, from %s to %s\n%s, %s engine", m.problem,
			words.Number(m.optimum), words.Number(m.costs[len(m.costs)-1]), m.opts.Describe(), m.opts.Engine)
	}
	head := fmt.Sprintf("%v\n%s, %d qubits, %s engine", m.inst, m.opts.Describe(), m.qubits, m.opts.Engine)
	if m.function != nil {
		return fmt.Sprintf("%s\ncosts from %s, with the mean %s; %s of %s encodings are optimal", head, words.Number(m.optimum),
			words.Number(m.optimum+m.mean), words.Number(math.Round(m.function.OptimalShare*m.outcomes())), words.Number(m.outcomes()))
	}
	if m.bins != nil {
		return head + "\n" + m.describeBins()
	}
	if m.spectrum == nil {
		return withWarnings(head, Metrics{Coverage: m.coverage, WeakPenalties: m.weakPenalties})
	}
	return fmt.Sprintf("%s\n%v", head, m.spectrum)
}

// Evaluate measures the state that the angles prepare. Their number, not Options.Depth, is the depth.
func (m *Model) Evaluate(ctx context.Context, angles Angles) (Metrics, error) {
	e, excess, err := m.prepare(ctx, angles)
	if err != nil {
		return Metrics{}, err
	}
	defer release(e)
	return m.measure(ctx, e, angles, excess)
}

// Gradient returns the exact derivative of the energy by each angle, for the price of two
// to four evaluations. An engine that runs gates leaves this to the one that [Auto] takes.
// With Options.BinWidth it is that of the approximate energy, and has no bound of its own.
func (m *Model) Gradient(ctx context.Context, angles Angles) (Angles, error) {
	if err := m.checkCall(ctx, angles); err != nil {
		return Angles{}, err
	}
	name, depth := m.gradientEngine(), len(angles.Gamma)
	if err := m.checkSize(name, depth, m.gradientVectors(depth)); err != nil {
		return Angles{}, err
	}
	task := m.startLayers(ctx, name, 2*depth)
	defer task.Finish()
	derivative := unpack(make([]float64, 2*depth))
	e := m.newStructured(name)
	defer release(e)
	if _, err := e.gradient(ctx, goal{}, angles, derivative, task); err != nil {
		return Angles{}, err
	}
	return derivative, nil
}

// Distribution returns the probability of each cost, before and after the layers. The
// [Characteristic] engine can only estimate all but the optimum's, and then sets Distribution.Samples.
func (m *Model) Distribution(ctx context.Context, angles Angles) (Distribution, error) {
	e, _, err := m.prepare(ctx, angles)
	if err != nil {
		return Distribution{}, err
	}
	defer release(e)
	return m.distribution(ctx, e, angles)
}

func (m *Model) checkCall(ctx context.Context, angles Angles) error {
	if m.empty() {
		return errors.New("the model is empty: make one with qaoa.NewModel")
	}
	return cmp.Or(work.Err(ctx), angles.check(m.spread))
}

// prepare returns a new engine that holds the angles' state, and its energy above the floor.
func (m *Model) prepare(ctx context.Context, angles Angles) (e engine, excess float64, err error) {
	if err := m.checkCall(ctx, angles); err != nil {
		return nil, 0, err
	}
	if err := m.checkSize(m.opts.Engine, len(angles.Gamma), 1); err != nil {
		return nil, 0, err
	}
	e = m.newEngine(m.opts.Engine)
	excess, err = m.evolve(ctx, e, angles)
	return e, excess, err
}

func (m *Model) evolve(ctx context.Context, e engine, angles Angles) (float64, error) {
	task := m.startLayers(ctx, m.opts.Engine, len(angles.Gamma))
	defer task.Finish()
	return e.evolve(ctx, angles, task)
}

// startLayers reports on passes over layers, unless they are over at once or the engine reports its own steps.
func (m *Model) startLayers(ctx context.Context, name Engine, passes int) *progress.Task {
	if m.runsGates(name) || name == Characteristic || float64(passes)*m.layerUpdates(name) < quietUpdates {
		return nil
	}
	return progress.Start(ctx, "Simulating layers", passes)
}

// gap keeps the digits of a small excess, which the energy itself has lost.
func (m *Model) gap(excess float64) float64 {
	if above := excess + (m.floor - m.optimum); above != 0 {
		return above / math.Abs(m.optimum)
	}
	return 0
}

func (m *Model) ratios(ctx context.Context, e engine) (optimal, feasible float64, err error) {
	if m.function != nil {
		return e.probability(0), 1, nil
	}
	return m.basis.ratios(ctx, e)
}

func (m *Model) measure(ctx context.Context, e engine, a Angles, excess float64) (Metrics, error) {
	optimal, feasible, err := m.ratios(ctx, e)
	if err != nil {
		return Metrics{}, err
	}
	metrics := Metrics{
		Energy: m.floor + excess, Optimum: m.optimum, Gap: m.gap(excess),
		OptimalityRatio: min(1, optimal), FeasibilityRatio: min(1, feasible),
		Qubits: m.qubits, Engine: m.opts.Engine, Coverage: m.coverage, WeakPenalties: m.weakPenalties,
	}
	if g, ok := e.(*gates); ok {
		metrics.Pruned = g.pruned
	}
	if g, ok := e.(*grover); ok && m.bins != nil {
		metrics.Binning = m.stateBinning(e, a)
		metrics.OptimalityRatio, metrics.Binning.RatioError = m.bins.optimality(g, a)
	}
	return metrics, nil
}

func (m *Model) distribution(ctx context.Context, e engine, a Angles) (Distribution, error) {
	if w, ok := e.(*waves); ok {
		return m.estimateDistribution(ctx, w)
	}
	n := len(m.costs)
	d := Distribution{Costs: make([]float64, n), Before: make([]float64, n), After: make([]float64, n), Binning: m.stateBinning(e, a)}
	if err := m.basis.tally(ctx, e, d.After); err != nil {
		return Distribution{}, err
	}
	if m.qubo != nil {
		d.InfeasibleBefore, d.InfeasibleAfter, d.MissesOptimum = remainder(m.before), remainder(d.After), m.coverage != encode.HoldsOptimum
	}
	err := eachChunk(ctx, n, func(low, high int) {
		for k := low; k < high; k++ {
			d.Costs[k], d.Before[k], d.After[k] = m.costs[k], m.before[k], min(1, d.After[k])
		}
	})
	if err != nil {
		return Distribution{}, err
	}
	return d, nil
}

func remainder(probabilities []float64) float64 {
	rest := 1.0
	for _, p := range probabilities {
		rest -= p
	}
	return max(0, rest)
}
