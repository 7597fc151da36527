package sim_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/pauli"
	"qonvoy/qlib/sim"
)

// eachState gives narrow, large and wide states on every engine that holds them.
func eachState(t *testing.T, test func(state *sim.State, v vector, rng *rand.Rand)) {
	for i, c := range []*circuit.Circuit{random(1, 9, 0), random(5, 9, 0), random(6, 90, 0), uniform(14).Compose(random(14, 60, 0), nil), wide(0), wide(1)} {
		for _, opts := range []sim.Options{dense, sparse} {
			if opts == sparse || c.NumQubits() < 20 {
				state := must(sim.Run(t.Context(), c, opts))
				test(state, vectorOf(t, state), rand.New(rand.NewPCG(0, uint64(i))))
			}
		}
	}
}

func TestMarginalsSumTheAmplitudes(t *testing.T) {
	eachState(t, func(state *sim.State, v vector, rng *rand.Rand) {
		n := state.NumQubits()
		for _, size := range []int{0, 1, n / 2, n} {
			qubits, want := rng.Perm(n)[:size], map[string]float64{}
			for bits, a := range v {
				var outcome []byte
				for _, q := range slices.Backward(qubits) {
					outcome = append(outcome, bits[n-1-q])
				}
				want[string(outcome)] += real(a * cmplx.Conj(a))
			}
			got := must(state.Marginal(t.Context(), qubits))
			for i, o := range got {
				if !qlibtest.Near(o.Probability, want[o.Bits.String()], 1e-12) || i > 0 && got[i-1].Bits.String() >= o.Bits.String() {
					t.Fatalf("%s, qubits %v: outcome %d is %v, want the probability %g", state.Engine(), qubits, i, o, want[o.Bits.String()])
				}
			}
			if len(got) != len(want) {
				t.Errorf("%s, qubits %v: got %d outcomes, want %d", state.Engine(), qubits, len(got), len(want))
			}
		}
	})
}

func randomSum(rng *rand.Rand, qubits []int, terms int) (sum pauli.Sum) {
	for range terms {
		term := pauli.Term{Weight: rng.NormFloat64()}
		for _, i := range rng.Perm(len(qubits))[:rng.IntN(min(len(qubits), 5)+1)] {
			letter := []*[]int{&term.X, &term.Y, &term.Z}[rng.IntN(3)]
			*letter = append(*letter, qubits[i])
		}
		sum = append(sum, term)
	}
	return sum
}

// expectation is the reference: X|b⟩ = |¬b⟩, Y|b⟩ = ±i|¬b⟩ and Z|b⟩ = ±|b⟩, with the minus where b is 1.
func (v vector) expectation(sum pauli.Sum) (total float64) {
	for bits, a := range v {
		for _, term := range sum {
			digits, image := []byte(bits), a
			act := func(qubits []int, flip byte, factors ...complex128) {
				for _, q := range qubits {
					image *= factors[digits[len(digits)-1-q]-'0']
					digits[len(digits)-1-q] ^= flip
				}
			}
			act(term.X, 1, 1, 1)
			act(term.Y, 1, 1i, -1i)
			act(term.Z, 0, 1, -1)
			total += term.Weight * real(cmplx.Conj(v[string(digits)])*image)
		}
	}
	return total
}

func TestExpectationsMatchTheReference(t *testing.T) {
	eachState(t, func(state *sim.State, v vector, rng *rand.Rand) {
		top := state.NumQubits() - 1
		sum := randomSum(rng, rng.Perm(top+1), 30)
		sum = append(sum, pauli.Term{Weight: 2, Y: []int{top}}, pauli.Term{Weight: 3, Z: []int{top}})
		if got, want := must(state.Expectation(t.Context(), sum)), v.expectation(sum); !(math.Abs(got-want) <= 1e-11) {
			t.Errorf("%s, %d qubits: got %v, want %v", state.Engine(), top+1, got, want)
		}
	})
}

// On (|0…0⟩ + e^(iφ)|1…1⟩)/√2, X and Y on all the qubits have the expectation cos(φ − π/2 for each Y).
func TestExpectationsOnAWideCatState(t *testing.T) {
	const phi = 0.3
	c := blank(150).H(0).Phase(phi, 0)
	q := c.Register("q")
	for _, target := range q[1:] {
		c.CX(0, target)
	}
	state := must(sim.Run(t.Context(), c, sparse))
	for ys := range 5 {
		got := must(state.Expectation(t.Context(), slices.Repeat(pauli.Sum{{Weight: 1, Y: q[:ys], X: q[ys:]}}, 3)))
		if want := 3 * math.Cos(phi-float64(ys)*math.Pi/2); !qlibtest.Near(got, want, 1e-14) {
			t.Errorf("with %d Ys got %v, want %v", ys, got, want)
		}
	}
	if got := must(state.Expectation(t.Context(), pauli.Sum{{Weight: 1, X: q[1:]}, {Weight: 1, X: q[:149]}})); got != 0 {
		t.Errorf("flipping all but one qubit gives %v", got)
	}
	if got := must(state.Expectation(t.Context(), slices.Repeat(pauli.Sum{{Weight: 1, Z: []int{3, 140}}}, 9000))); !qlibtest.Near(got, 9000, 1e-12) {
		t.Errorf("9000 correlations add up to %v", got)
	}
}

func TestShotsFollowTheProbabilities(t *testing.T) {
	c := uniform(5).Compose(random(5, 40, 2), nil)
	const shots = 100_000
	var drawn [][]sim.Bits
	eachEngine(t, func(t *testing.T, opts sim.Options) {
		state := must(sim.Run(t.Context(), c, opts))
		all := must(state.Sample(t.Context(), shots, 1))
		observed, repeats, expected := make([]float64, 32), 0.0, make([]float64, 32)
		for i, bits := range all {
			if observed[bits.Index()]++; i > 0 && bits == all[i-1] {
				repeats++
			}
		}
		collision := 0.0
		for _, o := range must(state.Marginal(t.Context(), c.Register("q"))) {
			expected[o.Bits.Index()] = shots * o.Probability
			collision += o.Probability * o.Probability
		}
		qlibtest.WantFrequencies(t, observed, expected)
		qlibtest.WantFrequencies(t, []float64{repeats, shots - repeats}, []float64{shots * collision, shots * (1 - collision)})
		if !slices.Equal(must(state.Sample(t.Context(), 50, 1)), all[:50]) || slices.Equal(must(state.Sample(t.Context(), 50, 2)), all[:50]) {
			t.Error("the seed alone must decide the first shots")
		}
		drawn = append(drawn, all)
	})
	if !slices.Equal(drawn[0], drawn[1]) {
		t.Error("the engines drew different shots")
	}
}

func TestShotsOfAPrunedStateFollowWhatIsLeft(t *testing.T) {
	c := blank(100).RY(2*math.Asin(0.4), 0).H(99)
	observed := make([]float64, 2)
	for _, bits := range must(must(sim.Run(t.Context(), c, sim.Options{Prune: 0.5})).Sample(t.Context(), 10_000, 0)) {
		observed[must(bits.Uint(99, 0))]++
	}
	qlibtest.WantFrequencies(t, observed, []float64{5000, 5000})
}

func TestWalkEndsAtAnErrorOrWhenStopped(t *testing.T) {
	eachEngine(t, func(t *testing.T, opts sim.Options) {
		state, enough, visits := must(sim.Run(t.Context(), uniform(4), opts)), errors.New("enough"), 0
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		failed := state.Walk(ctx, func(sim.Amplitude) error { visits++; return enough })
		stopped := state.Walk(ctx, func(sim.Amplitude) error { visits++; cancel(); return nil })
		if !errors.Is(failed, enough) || !errors.Is(stopped, context.Canceled) || visits != 2 {
			t.Errorf("got %v and %v after %d visits", failed, stopped, visits)
		}
	})
}

func TestManyMayReadAtOnce(t *testing.T) {
	sum := randomSum(rand.New(rand.NewPCG(3, 3)), []int{0, 5, 12}, 20)
	eachEngine(t, func(t *testing.T, opts sim.Options) {
		state := must(sim.Run(t.Context(), uniform(13).Compose(random(13, 30, 0), nil), opts))
		want := must(state.Expectation(t.Context(), sum))
		var readers sync.WaitGroup
		for range 4 {
			readers.Go(func() {
				if got := must(state.Expectation(t.Context(), sum)); got != want {
					t.Errorf("got %v, want %v", got, want)
				}
			})
		}
		readers.Wait()
	})
}

func TestBits(t *testing.T) {
	state := must(sim.Run(t.Context(), blank(130).X(1).X(63).X(64).X(129), sparse))
	bits := must(state.Sample(t.Context(), 1, 0))[0]
	text := "1" + strings.Repeat("0", 64) + "11" + strings.Repeat("0", 61) + "10"
	if bits.String() != text || bits.Len() != 130 || bits.Index() != 1<<63|2 || must(bits.Uint(129, 0, 64)) != 5 {
		t.Errorf("got %v", bits)
	}
	if all := bits.Bools(); len(all) != 130 || !all[129] || all[128] || bits.Bit(-1) || bits.Bit(130) {
		t.Errorf("got %v", all)
	}
	if got := string(must(json.Marshal(map[sim.Bits]int{bits: 3}))); got != `{"`+text+`":3}` {
		t.Errorf("got %s", got)
	}
	if must(state.Amplitude(text[:9]+" _"+text[9:])) != 1 || must(state.Amplitude("0"+text[1:])) != 0 {
		t.Error("the amplitude is not at the shot's bits")
	}
	if got := bits.Flip(0).Flip(129).Flip(130).Flip(-1); got.String() != "0"+text[1:129]+"1" || got.Flip(129).Flip(0) != bits {
		t.Errorf("flipped, the bits are %v", got)
	}
	qlibtest.WantError(t, qlibtest.Failure(bits.Uint(130)), "qubit 130")
	qlibtest.WantError(t, qlibtest.Failure(bits.Uint(blank(65).Register("q")...)), "64 bits")
}

func TestALargeStateIsCutInText(t *testing.T) {
	if text := must(sim.Run(t.Context(), uniform(6), sparse)).String(); strings.Count(text, "⟩") != 16 || !strings.HasSuffix(text, "… and 48 more") {
		t.Errorf("got %s", text)
	}
	if text := must(sim.Run(t.Context(), uniform(17), dense)).String(); text != "dense state of 17 qubits, 131072 non-zero amplitudes" {
		t.Errorf("got %s", text)
	}
}
