package main

import (
	"flag"

	"qonvoy/qlib/encode"
	"qonvoy/qlib/qaoa"
)

// ansatzFlags holds the flags that say which circuit is meant.
type ansatzFlags struct {
	fs              *flag.FlagSet
	encoding, mixer *string
	qubo            encode.QUBOOptions
}

func addAnsatzFlags(fs *flag.FlagSet) *ansatzFlags {
	f := &ansatzFlags{
		fs:       fs,
		encoding: choiceFlag(fs, "encoding", "how routes become qubits", string(qaoa.Permutation), string(qaoa.QUBO)),
		mixer: choiceFlag(fs, "mixer", "the mixer of each layer, always x for the QUBO",
			string(qaoa.Grover), string(qaoa.Ring), string(qaoa.Complete), string(qaoa.X)),
	}
	countFlag(fs, &f.qubo.Vehicles, "vehicles", "the QUBO's number `V` of vehicles (default total demand / capacity, rounded up)")
	countFlag(fs, &f.qubo.Steps, "steps", "the QUBO's number `T` of steps for each vehicle (default customers / V, rounded up)")
	positiveFlag(fs, &f.qubo.VisitPenalty, "visit-penalty", "the QUBO's weight `W` on one visit for each customer (default s², s being customers × longest distance)")
	positiveFlag(fs, &f.qubo.StepPenalty, "step-penalty", "the QUBO's weight `W` on one node at each step (default s²)")
	positiveFlag(fs, &f.qubo.LoadPenalty, "load-penalty", "the QUBO's weight `W` on each vehicle's capacity (default s)")
	return f
}

// options refuses flags that contradict each other, so that none is ignored.
func (f *ansatzFlags) options() (qaoa.Options, error) {
	opts := qaoa.Options{Encoding: qaoa.Encoding(*f.encoding), Mixer: qaoa.Mixer(*f.mixer), QUBO: f.qubo}
	isQUBO := opts.Encoding == qaoa.QUBO
	if isQUBO && !given(f.fs, "mixer") {
		opts.Mixer = qaoa.X
	}
	switch {
	case isQUBO && opts.Mixer != qaoa.X:
		return opts, usageErrorf("--mixer %s needs --encoding permutation; the QUBO has the x mixer", opts.Mixer)
	case !isQUBO && opts.Mixer == qaoa.X:
		return opts, usageErrorf("--mixer x needs --encoding qubo")
	case !isQUBO && opts.QUBO != encode.QUBOOptions{}:
		return opts, usageErrorf("--vehicles, --steps and the penalties need --encoding qubo")
	}
	return opts, nil
}

// engineFlags holds the flags that say how to simulate the state.
type engineFlags struct {
	engine   *string
	binWidth float64
}

func addEngineFlags(fs *flag.FlagSet) *engineFlags {
	f := &engineFlags{engine: choiceFlag(fs, "engine", "how to simulate the state",
		string(qaoa.Auto), string(qaoa.Spectrum), string(qaoa.Characteristic), string(qaoa.Subspace), string(qaoa.Sparse), string(qaoa.Dense))}
	positiveFlag(fs, &f.binWidth, "bin-width", "approximate: round distances to multiples of `W` for the spectrum engine, and bound the error")
	return f
}

func (f *engineFlags) apply(opts *qaoa.Options) error {
	opts.Engine, opts.BinWidth = qaoa.Engine(*f.engine), f.binWidth
	if f.binWidth != 0 && (opts.Mixer != qaoa.Grover || opts.Engine != qaoa.Auto && opts.Engine != qaoa.Spectrum) {
		return usageErrorf("--bin-width needs the grover mixer and the spectrum engine")
	}
	return nil
}

type anglesFlags struct{ qaoa.Angles }

func addAnglesFlags(fs *flag.FlagSet) *anglesFlags {
	f := &anglesFlags{}
	anglesFlag(fs, &f.Gamma, "gammas", "the `LIST` of cost angles, in radians per unit of distance")
	anglesFlag(fs, &f.Beta, "betas", "the `LIST` of mixer angles, in radians")
	return f
}

// check refuses unequal lists, and no angles at all if they are required.
func (f *anglesFlags) check(required bool) error {
	switch gammas, betas := len(f.Gamma), len(f.Beta); {
	case min(gammas, betas) == 0 && (required || gammas != betas):
		return usageErrorf("this needs both --gammas and --betas, as in --gammas=0.02,0.03 --betas=4.5,5")
	case gammas != betas:
		return usageErrorf("the angle lists differ in length: --gammas has %d and --betas has %d", gammas, betas)
	}
	return nil
}
