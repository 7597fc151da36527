package viz

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"qonvoy/qlib/ansatz"
	"qonvoy/qlib/circuit"
	"qonvoy/qlib/cvrp"
)

func TestACircuitAsText(t *testing.T) {
	bell := circuit.New("Bell")
	bell.AddRegister("pair", 2)
	c := circuit.New("demo")
	q := c.AddRegister("q", 3)
	c.X(0).Append(bell.H(0).CX(0, 1), []int{2, 1}, circuit.Off(0)).Swap(q[0], q[2]).RY("theta", 1).GlobalPhase(1)
	for level, want := range []string{`
q[0] ─[X]────────○─────────×─────────────
                 │         │
q[1] ─────[Bell: →pair[1]]─┼─[RY(theta)]─
                 │         │
q[2] ─────[Bell: →pair[0]]─×─────────────
`, `
          ┌Bell ┐
q[0] ─[X]───○───○─×─────────────
            │   │ │
q[1] ───────┼───⊕─┼─[RY(theta)]─
            │   │ │
q[2] ──────[H]──●─×─────────────
`} {
		f := must(Circuit(c, CircuitOptions{Level: level}))
		if !strings.Contains(f.text, want) {
			t.Errorf("level %d is\n%s\nwant%s", level, f.text, want)
		}
		wantAll(t, inspect(t, f).words(), "3 qubits, 6 gates, 1 unbound parameter", "RY(θ)", "Not drawn: 1 global phase.")
	}
}

func TestMarksStandOnTheirWires(t *testing.T) {
	c := circuit.New("")
	c.AddRegister("q", 4)
	s := inspect(t, must(Circuit(c.RZ(-math.Pi/2, 3, circuit.On(1)))))
	if off := s.find(t, "RZ(-π/2)").Y - s.find(t, "q[3]").Y; off != 0 {
		t.Errorf("the gate is %v off its wire", off)
	}
	if off := inColor(s.fills, ink)[0].centre().Y - s.find(t, "q[1]").Y; math.Abs(float64(off)) > 2 {
		t.Errorf("the control is %v off its wire", off)
	}
}

func TestBundlesNameTheQubitsThatAStepTakes(t *testing.T) {
	c := circuit.New("")
	c.AddRegister("a", 2)
	b := c.AddRegister("b", 6)
	c.H(b[1]).H(b[2]).H(b[3]).H(b[3]).X(b[5], circuit.On(b[0]), circuit.Off(b[2])).X(0, circuit.Equals(b[:3], 3)).Z(1, circuit.Off(b...))
	f := must(Circuit(c, CircuitOptions{Bundle: []string{"b"}}))
	wantAll(t, f.text, "b /6 ─[H: 1–3]─[H: 3]─[X: 5 if 0, !2]─◐ 0–1, !2──○──")
	if strings.Contains(f.text, "more gate") {
		t.Errorf("merged gates are counted as hidden:\n%s", f.text)
	}
}

func TestThePapersCircuitIsBoundedAtEveryLevel(t *testing.T) {
	inst := must(cvrp.Random(cvrp.RandomOptions{Customers: 12, Capacity: 6000, MaxDemand: 1900, Seed: 1}))
	c := must(ansatz.Build(t.Context(), inst, ansatz.Options{Depth: 2}))
	for _, level := range []int{0, 1, 2, 99} {
		f := must(Circuit(c, CircuitOptions{Level: level}))
		inspect(t, f)
		wantAll(t, f.text, "299 qubits", "x /144", "r /108")
		if size := f.page.size(); size.X > 900 || size.Y > 1600 || strings.Contains(f.text, "more gate") != (level > 1) {
			t.Errorf("level %d takes %v:\n%s", level, size, f.text)
		}
	}
}

func TestALongCircuitWrapsAndCountsTheRest(t *testing.T) {
	c := circuit.New("")
	c.AddRegister("q", 2)
	for i := range 1000 {
		c.CX(i%2, 1-i%2)
	}
	f := must(Circuit(c, CircuitOptions{Rows: 3}))
	wantAll(t, f.text, fmt.Sprintf("… and %d more gates.", 1000-strings.Count(f.text, "⊕")))
	if rows := strings.Count(inspect(t, f).words(), "q[0]"); rows != 3 {
		t.Errorf("there are %d rows", rows)
	}
}

func TestRandomCircuitsFit(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 16 {
		long := strings.Repeat("W", rng.IntN(2)*99) + []string{"", "路", "U_x"}[rng.IntN(3)]
		block, c := circuit.New("b"+long), circuit.New(long)
		block.AddRegister("in"+long, 2)
		block.RXX("p"+long, 0, 1).U(1, 2, 3, 0)
		for r := range []int{1, 3, 80}[rng.IntN(3)] {
			c.AddRegister(fmt.Sprint(r, long), []int{4, 5, 90}[rng.IntN(3)])
		}
		for range 25 {
			q := rng.Perm(c.NumQubits())
			when := circuit.Equals(q[2:4], rng.IntN(4))
			[]func(){
				func() { c.Append(block, q[:2], when) }, func() { c.Append(block, q[:2]) }, func() { c.H(q[0]) },
				func() { c.X(q[0], when) }, func() { c.Swap(q[0], q[1]) }, func() { c.GlobalPhase(0.3, when) },
			}[rng.IntN(6)]()
		}
		t.Run(fmt.Sprint(trial), func(t *testing.T) { inspect(t, must(Circuit(c, CircuitOptions{Level: trial % 2}))) })
	}
	inspect(t, must(Circuit(new(circuit.Circuit))))
}

func TestBadCircuits(t *testing.T) {
	c := ansatz.W(100)
	for want, o := range map[string]CircuitOptions{
		"negative": {Level: -1}, `no register "z"`: {Bundle: []string{"z"}}, "64 wires": {Expand: []string{"w"}},
		"both bundled and expanded": {Bundle: []string{"w"}, Expand: []string{"w"}},
	} {
		if _, err := Circuit(c, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want %q", o, err, want)
		}
	}
	if _, err := Circuit(c.H(100)); err == nil || !strings.Contains(err.Error(), "no qubit 100") {
		t.Errorf("a mistake gives %v", err)
	}
}
