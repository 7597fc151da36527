package viz

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/internal/words"
)

const (
	// Reading a circuit stops at so many steps, or at so many of their qubits in all.
	maxSteps      = 20_000
	maxStepQubits = 2_000_000
	maxWires      = 64
)

// CircuitOptions says how much of a circuit to draw.
type CircuitOptions struct {
	// Level is how many levels of named blocks to open. At 0 the steps are drawn as they were added.
	Level int
	// Bundle names registers to draw as one wire, and Expand those to draw qubit by qubit.
	// The others are bundled where that hides nothing, or where there would be too many wires.
	Bundle, Expand []string
	// Rows is the most rows into which the diagram wraps; the gates after them are only counted.
	// The default fills about a page.
	Rows int
}

// Circuit draws a circuit's registers, gates and named blocks. The figure's text is the same diagram in characters.
// On a bundled wire, small numbers say which qubits of the register a step takes, unless it takes them all.
func Circuit(c *circuit.Circuit, opts ...CircuitOptions) (*Figure, error) {
	o, err := atMostOne(opts)
	if err = cmp.Or(err, c.Err()); err != nil {
		return nil, err
	}
	if o.Level < 0 || o.Rows < 0 {
		return nil, fmt.Errorf("the level is %d and the rows are %d; neither can be negative", o.Level, o.Rows)
	}
	steps, err := readSteps(c, o.Level)
	if err != nil {
		return nil, err
	}
	wires, err := chooseWires(c, steps, o)
	if err != nil {
		return nil, err
	}
	f := new(Figure)
	d := newDiagram(f, wires, o.Rows)
	hidden, phases := c.NumGates(), 0
	for _, s := range merged(steps, wires) {
		e := newElement(s, wires)
		if len(e.glyphs) == 0 {
			phases += e.gates
		} else if !d.add(e) {
			break
		}
		hidden -= e.gates
	}

	name := strings.TrimSpace(words.Line(c.Name(), 200))
	summary := words.Count(c.NumQubits(), "qubit") + ", " + words.Count(c.NumGates(), "gate")
	if params := c.Params(); len(params) > 0 {
		summary += ", " + words.Count(len(params), "unbound parameter")
	}
	if o.Level > 0 {
		summary += "; " + words.Count(o.Level, "level") + " of blocks opened"
	}
	f.page.heading = heading{cmp.Or(f.caption(name, "Circuit"), "Circuit"), []string{summary}}
	p := d.panel(hidden > 0)
	if phases > 0 {
		p.key = append(p.key, keyRow{text: "Not drawn: " + words.Count(phases, "global phase") + "."})
	}
	if hidden > 0 {
		p.key = append(p.key, keyRow{text: "… and " + words.Count(hidden, "more gate") + "."})
	}
	f.page.panels = []panel{p}
	f.text = strings.Join(slices.Concat([]string{cmp.Or(name, "circuit") + ": " + summary}, d.lines(), remarksOf(p.key)), "\n")
	return f, nil
}

// A section is an outermost block that was opened.
type section struct{ name, params string }

type placedStep struct {
	circuit.Step
	section *section // nil outside any
	repeats int      // how many like gates are merged into it
}

// readSteps returns the first steps of a circuit, on its own qubits.
func readSteps(c *circuit.Circuit, level int) (steps []placedStep, err error) {
	enough, qubits := errors.New("enough"), 0
	add := func(s circuit.Step, in *section) error {
		steps, qubits = append(steps, placedStep{Step: s, section: in}), qubits+len(s.Targets)+len(s.Controls)
		if len(steps) >= maxSteps || qubits >= maxStepQubits {
			return enough
		}
		return nil
	}
	err = c.WalkSteps(0, func(outer circuit.Step) error {
		if outer.Sub == nil || level == 0 || outer.Sub.NumGates() == 0 {
			return add(outer, nil)
		}
		in := &section{words.Line(outer.Name(), 60), paramsOf(outer.Sub)}
		return outer.Sub.WalkSteps(level-1, func(s circuit.Step) error {
			for i, q := range s.Targets {
				s.Targets[i] = outer.Targets[q]
			}
			for i, control := range s.Controls {
				s.Controls[i].Qubit = outer.Targets[control.Qubit]
			}
			s.Controls = append(s.Controls, outer.Controls...)
			return add(s, in)
		})
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return steps, err
}

// A wire carries a run of qubits: one, a register, or all the registers for which there is no room.
type wire struct {
	name        string
	first, size int
}

func wireOf(wires []wire, qubit int) int {
	i, found := slices.BinarySearchFunc(wires, qubit, func(w wire, q int) int { return cmp.Compare(w.first, q) })
	if !found {
		i--
	}
	return i
}

func chooseWires(c *circuit.Circuit, steps []placedStep, o CircuitOptions) (wires []wire, err error) {
	var registers []wire
	known := map[string]bool{}
	for _, r := range c.Registers() {
		if known[r.Name] = true; r.Size > 0 {
			registers = append(registers, wire{r.Name, r.First, r.Size})
		}
	}
	for _, name := range slices.Concat(o.Bundle, o.Expand) {
		if !known[name] {
			return nil, fmt.Errorf("the circuit has no register %.60q", name)
		} else if slices.Contains(o.Bundle, name) && slices.Contains(o.Expand, name) {
			return nil, fmt.Errorf("the register %.60q cannot be both bundled and expanded", name)
		}
	}
	bundled := chooseBundles(registers, steps, o, c.NumQubits())
	for i, r := range registers {
		name := words.Line(r.name, 16)
		switch {
		case bundled[i] || r.size == 1:
			wires = append(wires, wire{name, r.first, r.size})
		case len(wires)+r.size > maxWires && slices.Contains(o.Expand, r.name):
			return nil, fmt.Errorf("expanding the register %.60q takes more than the %d wires of a diagram", r.name, maxWires)
		default:
			for k := range r.size {
				wires = append(wires, wire{fmt.Sprintf("%s[%d]", name, k), r.first + k, 1})
			}
		}
	}
	if len(wires) > maxWires {
		first := wires[maxWires-1].first
		wires = append(wires[:maxWires-1], wire{"the rest", first, c.NumQubits() - first})
	}
	return wires, nil
}

// chooseBundles bundles the registers that no step takes apart, and then others, the largest first, if the wires are many.
func chooseBundles(registers []wire, steps []placedStep, o CircuitOptions, qubits int) []bool {
	const fewQubits, fewWires = 8, 24
	split := make([]bool, len(registers))
	for _, s := range merged(steps, registers) {
		for _, p := range partsOf(s.Step, registers) {
			split[p.wire] = split[p.wire] || !p.whole(registers[p.wire]) || s.Sub == nil && s.repeats == 0 && len(p.targets) > 0
		}
	}
	bundled, count := make([]bool, len(registers)), qubits
	var free []int
	for i, r := range registers {
		switch {
		case slices.Contains(o.Expand, r.name):
		case slices.Contains(o.Bundle, r.name) || !split[i] && qubits > fewQubits:
			bundled[i], count = true, count-r.size+1
		default:
			free = append(free, i)
		}
	}
	slices.SortStableFunc(free, func(a, b int) int { return cmp.Compare(registers[b].size, registers[a].size) })
	// Many registers read best all bundled; the only one that has gates would make a poor picture as one wire.
	all := count > fewWires && len(free) > 2
	for _, i := range free {
		if all || count > fewWires && len(free) > 1 || count > maxWires {
			bundled[i], count = true, count-registers[i].size+1
		}
	}
	return bundled
}
