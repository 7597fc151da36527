package qaoa

import (
	"fmt"

	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
)

// Metrics measures a state. The values are exact expectations, not estimates from shots, unless Binning is set.
type Metrics struct {
	Energy  float64 // the expected cost, with the penalties of a QUBO
	Optimum float64 // the least cost of any solution
	// Gap is (Energy − Optimum)/|Optimum|. If the optimum is 0, it is 0 when the energy is too, and otherwise +Inf.
	Gap              float64
	OptimalityRatio  float64 // the probability of measuring an optimal solution
	FeasibilityRatio float64 // the probability of measuring a feasible one
	Qubits           int     // the width of the circuit, ancillas included
	Engine           Engine  // the engine that simulated the state

	// Coverage tells whether a feasible string is optimal. Only a QUBO can lack one.
	Coverage encode.Coverage
	// WeakPenalties is set if an infeasible string of a QUBO costs less than every feasible one.
	WeakPenalties bool
	// Pruned is the probability that the sparse engine dropped as rounding error.
	Pruned float64
	// Binning is set if the energy, the gap and the optimality ratio are approximate, and bounds their errors.
	Binning Binning
}

// Warnings says what a reader must know before trusting the numbers, if anything.
func (m Metrics) Warnings() []string {
	var warnings []string
	switch m.Coverage {
	case encode.NoneFeasible:
		warnings = append(warnings, "no string of this QUBO is feasible; it needs more vehicles or steps")
	case encode.MissesOptimum:
		warnings = append(warnings, "no feasible string of this QUBO is optimal; it needs more vehicles or steps")
	}
	if m.WeakPenalties {
		warnings = append(warnings, "the penalties are too weak: an infeasible string costs less than every feasible one")
	}
	if m.Binning.Width != 0 {
		warnings = append(warnings, m.Binning.String())
	}
	return warnings
}

func withWarnings(text string, m Metrics) string {
	for _, warning := range m.Warnings() {
		text += "\nwarning: " + warning
	}
	return text
}

// String writes the metrics as a table, to six digits, and the warnings.
func (m Metrics) String() string {
	rows := []words.Row{
		{Label: "energy", Value: words.Number(m.Energy)},
		{Label: "optimum", Value: words.Number(m.Optimum)},
		{Label: "gap", Value: words.Number(m.Gap)},
		{Label: "optimality ratio", Value: words.Number(m.OptimalityRatio)},
		{Label: "feasibility ratio", Value: words.Number(m.FeasibilityRatio)},
		{Label: "qubits", Value: fmt.Sprint(m.Qubits)},
		{Label: "engine", Value: string(m.Engine)},
	}
	if m.Engine == Sparse {
		rows = append(rows, words.Row{Label: "pruned norm", Value: words.Number(m.Pruned)})
	}
	return withWarnings(words.Table(rows), m)
}
