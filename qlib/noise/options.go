package noise

import (
	"cmp"
	"fmt"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/sim"
)

const (
	defaultTrajectories = 1000
	maxTrajectories     = 10_000_000
	defaultConfidence   = 0.95
)

// Options says how a noisy circuit is run. Every zero value is a good default.
type Options struct {
	// Basis holds the gates that errors follow; default those of the circuit as built, however
	// many controls they have. A device would run the many more gates of [circuit.CNOT].
	Basis circuit.Basis
	// Engine is by default that of [sim.Run], but sim.Sparse for the permutation encoding and sim.Dense for the QUBO.
	Engine sim.Engine
	// Trajectories is the number of runs with at least one error after a gate; default 1000, at most 10 million.
	Trajectories int
	// Confidence is the level of each interval; default 0.95.
	Confidence float64
	Seed       int
}

func (o Options) resolve() (Options, error) {
	o.Trajectories, o.Confidence = cmp.Or(o.Trajectories, defaultTrajectories), cmp.Or(o.Confidence, defaultConfidence)
	switch {
	case o.Trajectories < 0 || o.Trajectories > maxTrajectories:
		return o, fmt.Errorf("the number of trajectories is %d; it must be from 1 to %d", o.Trajectories, maxTrajectories)
	case !(o.Confidence >= 0.5 && o.Confidence < 1):
		return o, fmt.Errorf("the confidence is %g; it must be at least 0.5 and below 1, such as 0.95", o.Confidence)
	}
	return o, nil
}

// Setting is what must be stated beside a number for others to repeat it.
type Setting struct {
	Model Model
	// Options are those in force. Trajectories is 0 if no gate can err, and the numbers are then exact.
	Options Options
	Gates   int // in the basis, without global phases
	// Sites counts the places at which an error may follow a gate: for each rate
	// that is not 0, the gates if it is Depolarizing, or else their qubits.
	Sites      int
	MeanErrors float64 // the expected number of errors at those sites in one run
	ErrorFree  float64 // the probability of none
}

// String writes the setting as a table.
func (s Setting) String() string { return words.Table(s.rows()) }

func (s Setting) rows() []words.Row {
	return []words.Row{
		{Label: "noise", Value: s.Model.String()},
		{Label: "circuit", Value: s.sites()},
		{Label: "gate errors in a run", Value: fmt.Sprintf("%.4g on average; none with probability %.4g", s.MeanErrors, s.ErrorFree)},
		{Label: "method", Value: s.method()},
	}
}

func (s Setting) sites() string {
	basis := "as built"
	if s.Options.Basis != circuit.AsBuilt {
		basis = fmt.Sprintf("in the %s basis", s.Options.Basis)
	}
	return fmt.Sprintf("%s %s, with %s", words.Count(s.Gates, "gate"), basis, words.Count(s.Sites, "error site"))
}

func (s Setting) method() string {
	o := s.Options
	if o.Trajectories == 0 {
		return fmt.Sprintf("exact, on the %s engine", o.Engine)
	}
	runs := fmt.Sprintf("%d trajectories", o.Trajectories)
	if o.Trajectories == 1 {
		runs = "1 trajectory"
	}
	return fmt.Sprintf("%s on the %s engine, seed %d, %.10g%% intervals", runs, o.Engine, o.Seed, 100*o.Confidence)
}
