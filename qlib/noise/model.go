package noise

import (
	"cmp"
	"fmt"
	"strings"
)

// Rates are the probabilities of the errors that follow a gate, each independent of all others.
// A gate's qubits are its targets and its controls.
type Rates struct {
	BitFlip   float64 // of an X, on each of the gate's qubits
	PhaseFlip float64 // of a Z, on each of the gate's qubits
	// Depolarizing is the probability of one error on the gate's k qubits together, drawn evenly from the 4ᵏ − 1 Pauli
	// strings other than the identity. Qiskit's depolarizing_error takes this times 4ᵏ/(4ᵏ − 1).
	Depolarizing float64
}

// Model says which errors occur. Idle qubits and the starting state have none. The zero value is no noise.
type Model struct {
	OneQubit Rates   // after each gate on one qubit
	Wider    Rates   // after each gate on two or more
	Readout  float64 // the probability that a measured bit is read as its opposite
}

// BitFlip returns the model in which each qubit of each gate suffers an X with that probability.
func BitFlip(rate float64) Model { return everyGate(Rates{BitFlip: rate}) }

// PhaseFlip returns the model in which each qubit of each gate suffers a Z with that probability.
func PhaseFlip(rate float64) Model { return everyGate(Rates{PhaseFlip: rate}) }

// Depolarizing returns the model in which each gate suffers a random Pauli error with that probability. See [Rates].
func Depolarizing(rate float64) Model { return everyGate(Rates{Depolarizing: rate}) }

// Readout returns the model with perfect gates, in which each measured bit is misread with that probability.
func Readout(rate float64) Model { return Model{Readout: rate} }

func everyGate(r Rates) Model { return Model{OneQubit: r, Wider: r} }

// String lists the rates that are not 0.
func (m Model) String() string {
	var parts []string
	add := func(r Rates, gates string) {
		if r != (Rates{}) {
			parts = append(parts, r.String()+" after "+gates)
		}
	}
	if m.OneQubit == m.Wider {
		add(m.Wider, "every gate")
	} else {
		add(m.OneQubit, "one-qubit gates")
		add(m.Wider, "wider gates")
	}
	if m.Readout != 0 {
		parts = append(parts, fmt.Sprintf("readout %.6g", m.Readout))
	}
	return cmp.Or(strings.Join(parts, "; "), "no noise")
}

// String lists the rates that are not 0.
func (r Rates) String() string {
	var parts []string
	for ch, rate := range r.byChannel() {
		if rate != 0 {
			parts = append(parts, fmt.Sprintf("%s %.6g", channelNames[ch], rate))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "no errors")
}

// The channels that follow a gate.
const (
	bitFlips = iota
	phaseFlips
	depolarizing
	channels
)

var channelNames = [channels]string{"bit flip", "phase flip", "depolarizing"}

func (r Rates) byChannel() [channels]float64 {
	return [channels]float64{r.BitFlip, r.PhaseFlip, r.Depolarizing}
}

func (m Model) check() error {
	err := checkRate("readout", m.Readout)
	for ch, name := range channelNames {
		err = cmp.Or(err, checkRate(name, m.OneQubit.byChannel()[ch]), checkRate(name, m.Wider.byChannel()[ch]))
	}
	return err
}

func checkRate(name string, rate float64) error {
	if !(rate >= 0 && rate <= 1) {
		return fmt.Errorf("the %s rate is %g; it is a probability, and must be from 0 to 1", name, rate)
	}
	return nil
}
