package qaoa

import (
	"cmp"
	"context"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/characteristic"
	"qonvoy/qlib/internal/work"
)

// Resolve checks the options as [Solve] does, and fills in the defaults that do not depend on an instance.
// The engine stays [Auto] where the instance decides it.
func (o Options) Resolve() (Options, error) {
	resolved, err := o.resolve()
	if err = cmp.Or(o.checkSolvable(), err); err != nil {
		return Options{}, err
	}
	if cmp.Or(o.Engine, Auto) == Auto && resolved.Mixer == Grover && resolved.BinWidth == 0 {
		resolved.Engine = Auto
	}
	return resolved, nil
}

// EstimateMemory tells, in some milliseconds, about how many bytes [NewModel] takes for the tables that
// [Model.With] shares, and how many more each [Model.Solve] takes. They need not be free.
func EstimateMemory(ctx context.Context, inst *cvrp.Instance, opts Options) (tables, solve float64, err error) {
	auto := cmp.Or(opts.Engine, Auto) == Auto
	m := &Model{inst: inst}
	m.opts, err = opts.resolve()
	if err = cmp.Or(err, work.Err(ctx), inst.Validate()); err != nil {
		return 0, 0, err
	}
	if m.opts.Encoding == QUBO {
		if m.qubo, err = encode.NewQUBO(inst, m.opts.QUBO); err != nil {
			return 0, 0, err
		}
		m.qubits = m.qubo.Qubits()
		return 0, m.bytes(m.opts.Engine, m.gradientVectors(m.opts.Depth)), nil
	}
	if m.qubits, err = encode.Qubits(inst); err != nil {
		return 0, 0, err
	}
	if m.opts.BinWidth != 0 {
		if inst, err = (&bins{width: m.opts.BinWidth}).round(inst); err != nil {
			return 0, 0, err
		}
	}
	mayBeSummed := auto && m.opts.Engine == Spectrum && m.opts.BinWidth == 0 && !m.opts.needsSpectrum() && inst.Customers() > surelyCounted
	if m.opts.Engine == Characteristic || mayBeSummed {
		size, noSums := characteristic.Measure(ctx, inst)
		if m.opts.Engine == Characteristic || noSums == nil && !wouldCount(ctx, inst, size, m.opts.Depth) {
			return size.Bytes(2), size.Bytes(3), cmp.Or(noSums, work.Err(ctx)) // making the model takes one sum
		}
	}
	tables, levels, err := encode.SpectrumMemory(ctx, inst)
	if solve = bytesPerLevel * levels; m.opts.Engine != Spectrum {
		shared := m.bytes(Subspace, 0)
		tables, solve = tables+shared, solve+max(m.bytes(m.opts.Engine, 2), m.bytes(Subspace, 2))-shared
	}
	return tables, solve, err
}

// wouldCount reports whether Auto takes the spectrum where the characteristic engine would serve too.
func wouldCount(ctx context.Context, inst *cvrp.Instance, size characteristic.Size, depth int) bool {
	counting, err := encode.SpectrumWork(ctx, inst)
	return err == nil && prefersSpectrum(counting, size.Steps, depth)
}
