package noise

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
)

const (
	// bytesPerGate allows for a stored gate of a few qubits, with its lists.
	bytesPerGate = 256
	// lookEvery is the number of gates between two looks at the context.
	lookEvery = 1 << 12
)

// program is a circuit as the list of gates that errors follow.
type program struct {
	opts   Options
	qubits int
	gates  []gate
}

type gate struct {
	circuit.Gate
	qubits []int
}

func newProgram(ctx context.Context, c *circuit.Circuit, opts Options) (*program, error) {
	opts, err := opts.resolve()
	if err = cmp.Or(work.Err(ctx), c.Ready(), err); err != nil {
		return nil, err
	}
	if opts.Basis != circuit.AsBuilt {
		if c, err = c.Decompose(ctx, opts.Basis); err != nil {
			return nil, err
		}
	}
	if bytes := float64(c.NumGates()) * bytesPerGate; !memory.Fits(bytes) {
		return nil, fmt.Errorf("placing errors among %s needs %s", words.Count(c.NumGates(), "gate"), memory.Shortage(bytes))
	}
	p := &program{opts: opts, qubits: c.NumQubits(), gates: make([]gate, 0, c.NumGates())}
	return p, c.Walk(func(g circuit.Gate) error {
		qubits := slices.Clip(g.Targets)
		for _, control := range g.Controls {
			qubits = append(qubits, control.Qubit)
		}
		if len(qubits) > 0 { // a global phase cannot be measured
			p.gates = append(p.gates, gate{g, qubits})
		}
		return work.Err(ctx)
	})
}

// noisy is a program under a model. A site's hazard is −ln(1 − rate), so that
// the chance to pass some sites unharmed is e^−h, where h is the sum of theirs.
type noisy struct {
	*program
	setting Setting
	hazards [2][channels]float64 // for gates on one qubit, and for wider ones
	harmed  float64              // the probability of at least one error, with all its digits even if tiny
}

func (g gate) class() int { return min(len(g.qubits), 2) - 1 }

func (p *program) under(m Model) (*noisy, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	n := &noisy{program: p, setting: Setting{Model: m, Options: p.opts, Gates: len(p.gates)}}
	var sites [2][channels]int
	for _, g := range p.gates {
		count := &sites[g.class()]
		count[bitFlips] += len(g.qubits)
		count[phaseFlips] += len(g.qubits)
		count[depolarizing]++
	}
	total := 0.0
	for class, rates := range []Rates{m.OneQubit, m.Wider} {
		for ch, rate := range rates.byChannel() {
			if count := sites[class][ch]; rate > 0 && count > 0 {
				n.hazards[class][ch] = -math.Log1p(-rate)
				n.setting.Sites += count
				n.setting.MeanErrors += float64(count) * rate
				total += float64(count) * n.hazards[class][ch]
			}
		}
	}
	n.setting.ErrorFree, n.harmed = math.Exp(-total), -math.Expm1(-total)
	if n.setting.Sites == 0 {
		n.setting.Options.Trajectories = 0
	}
	return n, nil
}

// draw returns the circuit with random errors, given that there is at least one. With no rng it has none.
func (n *noisy) draw(ctx context.Context, rng *rand.Rand) (*circuit.Circuit, error) {
	// The next error comes where the hazards have used up an exponential variable. The first is cut off at their total.
	luck := math.Inf(1)
	if rng != nil {
		luck = -math.Log1p(-rng.Float64() * n.harmed)
	}
	strikes := func(hazard float64) bool {
		if hazard <= luck {
			luck -= hazard
			return false
		}
		luck = rng.ExpFloat64()
		return true
	}
	c := circuit.New("")
	c.AddRegister("q", n.qubits)
	for i, g := range n.gates {
		if i%lookEvery == 0 && ctx.Err() != nil {
			return nil, work.Err(ctx)
		}
		if c.Add(g.Gate); rng == nil {
			continue
		}
		hazards := &n.hazards[g.class()]
		for _, q := range g.qubits {
			if strikes(hazards[bitFlips]) {
				c.X(q)
			}
			if strikes(hazards[phaseFlips]) {
				c.Z(q)
			}
		}
		if strikes(hazards[depolarizing]) {
			addPauliString(c, g.qubits, rng)
		}
	}
	return c, c.Err()
}

// addPauliString draws strings until one is not the identity.
func addPauliString(c *circuit.Circuit, qubits []int, rng *rand.Rand) {
	for before := c.NumGates(); c.NumGates() == before && c.Err() == nil; {
		for _, q := range qubits {
			switch rng.IntN(4) {
			case 1:
				c.X(q)
			case 2:
				c.Y(q)
			case 3:
				c.Z(q)
			}
		}
	}
}

// The random streams of one seed.
const (
	errorStream = iota + 1
	shotStream
)

func random(seed int, stream byte, index int) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], uint64(seed))
	binary.LittleEndian.PutUint64(key[8:], uint64(index))
	key[16] = stream
	return rand.New(rand.NewChaCha8(key))
}
