package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"slices"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/qaoa"
)

const circuitUsage = `
Usage: qonvoy circuit FILE [flags]
       qonvoy circuit FILE --gammas=A,B --betas=A,B --qasm [flags]

Counts the qubits, gates and depth of the ansatz's circuit for a VRPLIB, JSON or CSV
instance, or writes that circuit as OpenQASM 3. It simulates nothing.`

const (
	asBuilt        = "as-built"
	maxCountLayers = 2000
)

// circuitReport is the JSON that circuit prints.
type circuitReport struct {
	Name         string           `json:"name"`
	Rounding     cvrp.Rounding    `json:"rounding"`
	Notes        []string         `json:"notes,omitempty"`
	Encoding     qaoa.Encoding    `json:"encoding"`
	Mixer        qaoa.Mixer       `json:"mixer"`
	Depth        int              `json:"depth"` // in layers, as for solve and eval
	Basis        string           `json:"basis"`
	Qubits       int              `json:"qubits"`
	Registers    []registerReport `json:"registers"`
	Gates        int              `json:"gates"`
	GatesByName  map[string]int   `json:"gates_by_name"`
	CircuitDepth int              `json:"circuit_depth"`
	QUBO         *fleetReport     `json:"qubo,omitempty"`
}

type fleetReport struct {
	Vehicles int `json:"vehicles"`
	Steps    int `json:"steps"`
}

type registerReport struct {
	Name  string `json:"name"`
	First int    `json:"first"`
	Size  int    `json:"size"`
}

type circuitFlags struct {
	fs             *flag.FlagSet
	input          *instanceFlags
	ansatz         *ansatzFlags
	angles         *anglesFlags
	depth          *int
	basis          *string
	qasm, stdGates *bool
}

func addCircuitFlags(fs *flag.FlagSet) *circuitFlags {
	return &circuitFlags{
		fs: fs, input: addInstanceFlags(fs), ansatz: addAnsatzFlags(fs), angles: addAnglesFlags(fs),
		depth:    wholeNumberFlag(fs, "depth", 1, "the number `P` of layers to count, in place of angles"),
		basis:    choiceFlag(fs, "basis", "the gates to decompose into", asBuilt, string(circuit.Toffoli), string(circuit.CNOT)),
		qasm:     fs.Bool("qasm", false, "write OpenQASM 3"),
		stdGates: fs.Bool("stdgates", false, "include stdgates.inc in the OpenQASM, for which the registers x and y become x_ and y_"),
	}
}

func (f *circuitFlags) check() error {
	switch layers := len(f.angles.Gamma); {
	case *f.qasm && f.input.json:
		return usageErrorf("--qasm and --json exclude each other")
	case *f.stdGates && !*f.qasm:
		return usageErrorf("--stdgates needs --qasm")
	case *f.depth < 1 || *f.depth > maxCountLayers:
		return usageErrorf("--depth is %d; it must be from 1 to %d", *f.depth, maxCountLayers)
	case layers > 0 && layers != *f.depth && given(f.fs, "depth"):
		return usageErrorf("--depth is %d, but --gammas has %d", *f.depth, layers)
	}
	return f.angles.check(*f.qasm)
}

// layers returns the angles, or else stand-ins, since the counts are the same for all.
func (f *circuitFlags) layers() qaoa.Angles {
	if len(f.angles.Gamma) > 0 {
		return f.angles.Angles
	}
	ones := slices.Repeat([]float64{1}, *f.depth)
	return qaoa.Angles{Gamma: ones, Beta: ones}
}

func circuitCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	f := addCircuitFlags(newFlags("circuit", circuitUsage, stderr))
	if err := f.input.parse(f.fs, args); err != nil {
		return err
	}
	opts, err := f.ansatz.options()
	if err = cmp.Or(err, f.check()); err != nil {
		return err
	}
	inst, err := f.input.read()
	if err != nil {
		return err
	}
	c, err := qaoa.Circuit(ctx, inst, opts, f.layers())
	if err != nil {
		return err
	}
	basis := circuit.AsBuilt
	if *f.basis != asBuilt {
		basis = circuit.Basis(*f.basis)
	}
	if *f.qasm {
		// With no progress line, which would cut into the program on a terminal.
		return c.WriteQASM(ctx, stdout, circuit.QASMOptions{Basis: basis, StdGates: *f.stdGates})
	}
	counts, err := c.Count(withTerminalProgress(ctx, stderr), basis)
	if err != nil {
		return err
	}
	if opts.Encoding == qaoa.QUBO {
		qubo, err := encode.NewQUBO(inst, opts.QUBO)
		if err != nil {
			return err
		}
		opts.QUBO = qubo.Options() // with its defaults filled in
	}
	if f.input.json {
		return printReport(stdout, f.report(inst, opts, c, counts))
	}
	_, err = fmt.Fprintf(stdout, "%v\np = %d, %s\nregisters %v\n%v\n", inst, len(f.layers().Gamma), opts.Describe(), c.Registers(), counts)
	return err
}

func (f *circuitFlags) report(inst *cvrp.Instance, opts qaoa.Options, c *circuit.Circuit, counts circuit.Counts) circuitReport {
	report := circuitReport{
		Name: inst.Name, Rounding: inst.Rounding, Notes: inst.Notes,
		Encoding: opts.Encoding, Mixer: opts.Mixer, Depth: len(f.layers().Gamma), Basis: *f.basis,
		Qubits: counts.Qubits, Gates: counts.Gates, GatesByName: counts.ByName, CircuitDepth: counts.Depth,
	}
	for _, r := range c.Registers() {
		report.Registers = append(report.Registers, registerReport(r))
	}
	if opts.Encoding == qaoa.QUBO {
		report.QUBO = &fleetReport{opts.QUBO.Vehicles, opts.QUBO.Steps}
	}
	return report
}
