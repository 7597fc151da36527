package qaoa

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"qonvoy/qlib/internal/characteristic"
	"qonvoy/qlib/progress"
)

// maxKnownSums bounds the sums that an engine remembers from earlier calls.
const maxKnownSums = 1 << 12

// waves simulates the Grover mixer without a state vector. Each mixer adds a multiple of |F⟩, which the later cost
// phases turn, so an encoding that costs x above the optimum has the amplitude Σ c_k·e^(−i(γ_(k+1) + … + γ_p)x),
// relative to that in |F⟩. Two such waves overlap by the characteristic function at the sum of the γ's between them.
type waves struct {
	function *characteristic.Function
	known    map[float64]knownSum // by g > 0

	gammas       []float64
	coefficients []complex128 // c_0 = 1, and one for each layer
	// between[k][j] holds the moments at γ_(j+1) + … + γ_k, for j < k.
	between [][]characteristic.Moments
}

type knownSum struct {
	moments characteristic.Moments
	count   int
}

func newWaves(f *characteristic.Function) *waves {
	return &waves{function: f, known: map[float64]knownSum{}}
}

// spare is nil, as each sum keeps all cores busy.
func (w *waves) spare() engine { return nil }

// eachSpan calls do with the sum of the γ's of layers j+1 to k, for all j < k.
func eachSpan(gammas []float64, do func(j, k int, g float64)) {
	for k := 1; k <= len(gammas); k++ {
		for j, g := k-1, 0.0; j >= 0; j-- {
			g += gammas[j]
			do(j, k, g)
		}
	}
}

// overlap fills w.between with that many moments, and makes each distinct sum only once.
func (w *waves) overlap(ctx context.Context, gammas []float64, count int) error {
	if len(w.known) > maxKnownSums {
		clear(w.known)
	}
	f := w.function
	w.known[0] = knownSum{characteristic.Moments{1, complex(f.Mean, 0), complex(f.Mean*f.Mean+f.Deviation*f.Deviation, 0)}, 3}
	var missing []float64
	eachSpan(gammas, func(_, _ int, g float64) {
		if w.known[math.Abs(g)].count < count {
			missing = append(missing, math.Abs(g))
		}
	})
	slices.Sort(missing)
	missing = slices.Compact(missing)
	found, err := f.At(ctx, missing, count)
	if err != nil {
		return err
	}
	for i, g := range missing {
		w.known[g] = knownSum{found[i], count}
	}
	w.between = make([][]characteristic.Moments, len(gammas)+1)
	for k := range w.between {
		w.between[k] = make([]characteristic.Moments, k)
	}
	eachSpan(gammas, func(j, k int, g float64) {
		m := w.known[math.Abs(g)].moments
		if g < 0 {
			m = characteristic.Moments{cmplx.Conj(m[0]), cmplx.Conj(m[1]), cmplx.Conj(m[2])}
		}
		w.between[k][j] = m
	})
	return nil
}

// beforeMixer returns the overlaps of the state that mixer k acts on.
func (w *waves) beforeMixer(k int) (o overlap) {
	for j, m := range w.between[k] {
		o.plain += w.coefficients[j] * m[0]
		o.cost += w.coefficients[j] * m[1]
	}
	return o
}

// evolve leaves progress to the sums.
func (w *waves) evolve(ctx context.Context, a Angles, _ *progress.Task) (float64, error) {
	if err := w.overlap(ctx, a.Gamma, 2); err != nil {
		return 0, err
	}
	w.gammas, w.coefficients = slices.Clone(a.Gamma), []complex128{1}
	excess := w.function.Mean
	for layer, beta := range a.Beta {
		o := w.beforeMixer(layer + 1)
		c := (rotation(-beta) - 1) * o.plain
		w.coefficients = append(w.coefficients, c)
		excess += 2*real(cmplx.Conj(c)*o.cost) + squaredAbs(c)*w.function.Mean
	}
	return max(0, excess), nil // rounding may take a state that is all but optimal below 0
}

func (w *waves) energy(ctx context.Context, a Angles) (float64, error) { return w.evolve(ctx, a, nil) }

// gradient goes back through evolve's recurrence. A change dc in coefficient k changes the loss by 2·Re(pull[k]·dc).
// The goal is the energy or the optimality.
func (w *waves) gradient(ctx context.Context, g goal, a, derivative Angles, _ *progress.Task) (float64, error) {
	moments := 3
	if !g.isEnergy() {
		moments = 2
	}
	if err := w.overlap(ctx, a.Gamma, moments); err != nil {
		return 0, err
	}
	excess, err := w.evolve(ctx, a, nil)
	if err != nil {
		return 0, err
	}
	found, err := g.read(ctx, w, excess)
	var optimal complex128 // the optimum's amplitude
	for _, c := range w.coefficients {
		optimal += c
	}
	clear(derivative.Gamma)
	pull := make([]complex128, len(w.coefficients))
	for k := len(a.Gamma); k > 0; k-- {
		o, own, turn := w.beforeMixer(k), cmplx.Conj(w.coefficients[k]), rotation(-a.Beta[k-1])
		if g.isEnergy() {
			pull[k] += cmplx.Conj(o.cost) + scale(w.function.Mean, own)
		} else {
			pull[k], own = pull[k]+scale(g.price(found, 0, true)*w.function.OptimalShare, cmplx.Conj(optimal)), 0
		}
		derivative.Beta[k-1] = 2 * imag(pull[k]*turn*o.plain)
		through, slope := pull[k]*(turn-1), 0.0
		for j, m := range w.between[k] {
			pull[j] += through*m[0] + own*m[1]
			slope += 2 * imag(w.coefficients[j]*(through*m[1]+own*m[2]))
			derivative.Gamma[j] += slope // which is in the span of this wave and of all before it
		}
	}
	return found.loss, err
}

// gain returns how many times more likely than at the start an encoding is that costs so much above the optimum.
func (w *waves) gain(excess float64) float64 {
	amplitude := w.coefficients[0]
	for layer, gamma := range w.gammas {
		amplitude = amplitude*rotation(-gamma*excess) + w.coefficients[layer+1]
	}
	return squaredAbs(amplitude)
}

// mostGain bounds the gain. It is at most (2·depth + 1)².
func (w *waves) mostGain() float64 {
	total := 0.0
	for _, c := range w.coefficients {
		total += cmplx.Abs(c)
	}
	return total * total
}

// probability knows two outcomes: 0 is an optimal encoding, and 1 any other.
func (w *waves) probability(outcome int) float64 {
	optimal := w.function.OptimalShare * w.gain(0)
	if outcome == 0 {
		return optimal
	}
	return 1 - optimal
}
