package qaoa

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/optim"
)

const (
	defaultShots = 1024
	maxShots     = 10_000_000
	maxDepth     = 100_000
	// maxFreeDepth bounds Solve without a schedule, whose work grows with the square of the depth.
	maxFreeDepth = 2000
)

// Encoding names a way to turn routes into qubits.
type Encoding string

const (
	// Permutation is the paper's order of visits with depot bits, which is always feasible.
	Permutation Encoding = "permutation"
	// QUBO is the paper's baseline, an [encode.QUBO], which pays penalties where it is infeasible.
	QUBO Encoding = "qubo"
)

// Mixer names the operator that mixes the encodings after each cost phase.
type Mixer string

const (
	// Grover is e^(−iβ|F⟩⟨F|), under which equal costs keep equal amplitudes. Its β has the period 2π.
	Grover Mixer = "grover"
	// Ring is e^(−iβ·SWAP) of each step with the next, and of the last with the
	// first, then e^(−iβX) on each depot bit. Its β has the period π.
	Ring Mixer = "ring"
	// Complete is like Ring, over all pairs of steps in lexicographic order.
	Complete Mixer = "complete"
	// X is e^(−iβX) on each qubit, the only mixer of the QUBO. Its β has the period π.
	X Mixer = "x"
)

// betas returns the range in which β is searched and reported, which is one period.
func (m Mixer) betas() (low, period float64) {
	if m == Grover {
		return 0, 2 * math.Pi
	}
	return -math.Pi / 2, math.Pi
}

// Engine names a way to simulate the state.
type Engine string

const (
	// Auto takes the cheapest engine that is exact. For the Grover mixer that is Spectrum, unless counting would not
	// fit, or would take more than some seconds and longer than Solve takes at Options.Depth on Characteristic.
	Auto Engine = "auto"
	// Spectrum keeps one amplitude for each distinct cost. It serves the Grover mixer.
	Spectrum Engine = "spectrum"
	// Characteristic keeps no state, but sums e^(−iγC) over sets of routes, depth·(depth+1)/2 times. It serves the
	// Grover mixer, for any distances and about 22 customers. All is exact but the [Distribution], which is an estimate.
	Characteristic Engine = "characteristic"
	// Subspace keeps one amplitude for each of the N!·2^(N−1) permutation encodings.
	Subspace Engine = "subspace"
	// Sparse runs the [Circuit] gate by gate, and keeps the amplitudes that are not zero.
	Sparse Engine = "sparse"
	// Dense keeps all 2^qubits amplitudes. It runs the [Circuit] gate by gate,
	// but for the QUBO, where it applies each cost phase and mixer whole.
	Dense Engine = "dense"
)

// Options configures [Solve] and [NewModel]. Every zero value is a good default.
type Options struct {
	Depth  int    // the number of layers that Solve optimizes and Auto plans for; default those of Start, or 1; at most 2000, or 100,000 with a Schedule
	Seed   int    // seeds Solve's random starts, and the shots
	Shots  int    // the measurements drawn from a state; default 1024, at most 10 million
	Mixer  Mixer  // default Grover, or X for the QUBO
	Engine Engine // default Auto

	Encoding Encoding           // default Permutation
	QUBO     encode.QUBOOptions // for the QUBO encoding only; default the paper's

	// BinWidth, if set, makes results APPROXIMATE: the Spectrum engine takes each distance as the nearest multiple of it,
	// and so serves real or wide-ranged ones. Results bound their error in a [Binning]. The optimum and the
	// costs of shots stay the true ones, and [Circuit] ignores it.
	BinWidth float64

	Objective Objective // what Solve optimizes; default Energy
	Alpha     float64   // the share of the cheapest shots that the CVaR objective averages, up to 1; default 0.1
	// ObjectiveShots, if set, makes each evaluation of the objective an ESTIMATE from so many new
	// shots, as on a device. There is then no gradient, and the default Optimizer is optim.SPSA.
	ObjectiveShots int

	Schedule Schedule // the form of the angles that Solve optimizes; default Free
	Terms    int      // the parameters of an Interp or Fourier schedule, for each of γ and β; default 8, or the depth if less

	// Optimizer, if set, runs once in place of Solve's own search. It minimizes
	// the energy, the CVaR or −ln of the optimality ratio, over a list of all the γ's, each divided
	// by GammaUnit, and then all the β's. With a Schedule the list holds its parameters in their place.
	Optimizer optim.Method
	// Start is where the Optimizer starts; default a guess from a scan of the first
	// layers. With a Schedule it holds the parameters. Given a Start, the default Optimizer is optim.LBFGS.
	Start Angles
	// GammaUnit is the γ that the Optimizer sees as 1; default 1/σ, with σ as in [Model.Sigma].
	GammaUnit float64
}

// Describe names the ansatz, as in "ring mixer". For the QUBO it adds the shape and the penalties.
func (o Options) Describe() string {
	switch {
	case o.Encoding != QUBO:
		return fmt.Sprintf("%s mixer", cmp.Or(o.Mixer, Grover))
	case o.QUBO.Vehicles*o.QUBO.Steps == 0 || min(o.QUBO.VisitPenalty, o.QUBO.StepPenalty, o.QUBO.LoadPenalty) == 0:
		return "QUBO" // its defaults depend on the instance
	}
	return fmt.Sprintf("QUBO with %v", o.QUBO)
}

// engines lists those that can simulate the ansatz, the cheapest first.
func (o Options) engines() []Engine {
	switch o.Mixer {
	case Grover:
		return []Engine{Spectrum, Characteristic, Subspace, Sparse, Dense}
	case X:
		return []Engine{Dense, Sparse}
	}
	return []Engine{Subspace, Sparse, Dense}
}

// resolve checks the options, and fills in the defaults that do not depend on the instance.
func (o Options) resolve() (Options, error) {
	switch {
	case o.Depth < 0 || o.Depth > maxDepth:
		return o, depthError(o.Depth)
	case o.Shots < 0 || o.Shots > maxShots:
		return o, fmt.Errorf("the number of shots is %d; it must be from 1 to %d", o.Shots, maxShots)
	}
	if err := cmp.Or(o.resolveAnsatz(), o.resolveObjective(), o.resolveSchedule(), o.resolveStart(), o.checkBinWidth()); err != nil {
		return o, err
	}
	o.Depth, o.Shots = cmp.Or(o.Depth, 1), cmp.Or(o.Shots, defaultShots)
	return o, nil
}

func depthError(depth int) error {
	return fmt.Errorf("the depth is %d; it must be from 1 to %d, or with a schedule to %d", depth, maxFreeDepth, maxDepth)
}

// checkSolvable refuses a depth that a model can be planned for, but that has too many angles to optimize.
func (o Options) checkSolvable() error {
	if depth := cmp.Or(o.Depth, len(o.Start.Gamma)); o.Schedule.isFree() && depth > maxFreeDepth {
		return depthError(depth)
	}
	return nil
}

func (o *Options) resolveAnsatz() error {
	err := cmp.Or(
		checkName("encoding", o.Encoding, Permutation, QUBO),
		checkName("mixer", o.Mixer, Grover, Ring, Complete, X),
		checkName("engine", o.Engine, Auto, Spectrum, Characteristic, Subspace, Sparse, Dense))
	if err != nil {
		return err
	}
	if o.Encoding == QUBO {
		o.Mixer = cmp.Or(o.Mixer, X)
	}
	o.Encoding, o.Mixer = cmp.Or(o.Encoding, Permutation), cmp.Or(o.Mixer, Grover)
	engines := o.engines()
	if o.Engine == "" || o.Engine == Auto {
		o.Engine = engines[0]
	}
	switch {
	case o.Encoding == QUBO && o.Mixer != X:
		return fmt.Errorf("the %s mixer needs the permutation encoding; the QUBO has the x mixer", o.Mixer)
	case o.Encoding != QUBO && o.Mixer == X:
		return errors.New("the x mixer needs the qubo encoding")
	case o.Encoding != QUBO && o.QUBO != encode.QUBOOptions{}:
		return errors.New("vehicles, steps and penalties need the qubo encoding")
	case !slices.Contains(engines, o.Engine):
		return fmt.Errorf("the %s engine cannot simulate the %s (these can: %s)", o.Engine, o.Describe(), list(engines))
	}
	return nil
}

func (o *Options) resolveStart() error {
	if err := o.Start.check(0); err != nil {
		return fmt.Errorf("the start: %w", err)
	}
	o.Start = o.Start.clone()
	given := len(o.Start.Gamma)
	if given > 0 && o.Schedule == Free {
		if o.Depth = cmp.Or(o.Depth, min(given, maxDepth)); o.Depth != given {
			return fmt.Errorf("the start has %s, but the depth is %d", words.Count(given, "layer"), o.Depth)
		}
	} else if want := o.terms(maxDepth); given > 0 && given != want && given != o.terms(cmp.Or(o.Depth, 1)) {
		return fmt.Errorf("the start has %s for each angle, but the %s schedule has %d", words.Count(given, "parameter"), o.Schedule, want)
	}
	switch {
	case o.Optimizer != nil:
	case o.ObjectiveShots > 0:
		o.Optimizer = o.defaultSPSA()
	case given > 0:
		o.Optimizer = optim.LBFGS{}
	}
	switch {
	case o.GammaUnit < 0 || !finite(o.GammaUnit):
		return fmt.Errorf("GammaUnit is %g; it must be a positive number", o.GammaUnit)
	case o.GammaUnit != 0 && o.Optimizer == nil:
		return errors.New("GammaUnit needs an Optimizer or a Start")
	}
	return nil
}

func checkName[Name ~string](kind string, name Name, available ...Name) error {
	if name != "" && !slices.Contains(available, name) {
		return fmt.Errorf("unknown %s %q (available: %s)", kind, name, list(available))
	}
	return nil
}

func list[Name ~string](names []Name) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = string(name)
	}
	return strings.Join(texts, ", ")
}
