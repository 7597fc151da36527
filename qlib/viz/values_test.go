package viz

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"

	"qonvoy/qlib/ansatz"
	"qonvoy/qlib/circuit"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/pauli"
	"qonvoy/qlib/qaoa"
	"qonvoy/qlib/sim"
)

func TestAnEncodingMarksItsForcedReturns(t *testing.T) {
	// The demands are 1, 2, 1 and 2, and the capacity 3.
	for _, c := range []struct {
		returns []bool
		want    string
	}{
		{[]bool{true, false, false}, "before step 2 asked, before step 4 forced\n"},
		{[]bool{false, false, false}, "depot: before step 3 forced, before step 4 forced\n"},
		{[]bool{false, true, true}, "before step 3 asked and forced, before step 4 asked and forced\n"},
	} {
		f := must(Encoding(cvrp.P1(), encode.Encoding{Order: []int{3, 1, 2, 4}, Returns: c.returns}))
		wantAll(t, f.text, c.want)
		if marks := strings.Count(inspect(t, f).words(), "!") - 1; marks != strings.Count(c.want, "forced") {
			t.Errorf("%v has %d marks on its map", c.returns, marks)
		}
	}
	if _, err := Encoding(cvrp.P1(), encode.Encoding{Order: []int{1}}); err == nil {
		t.Error("an encoding of another instance is drawn")
	}
}

func TestAPermutationMatrixHasStepsDownAndCustomersAcross(t *testing.T) {
	cells := inColor(inspect(t, must(bareEncoding(encode.Encoding{Order: []int{2, 3, 1}, Returns: []bool{false, true}}))).fills, blue)
	a, b, c := cells[0].centre(), cells[1].centre(), cells[2].centre()
	if a.Y <= b.Y || b.Y <= c.Y || c.X >= a.X || a.X >= b.X {
		t.Errorf("the order 2, 3, 1 is drawn at %v, %v, %v", a, b, c)
	}
}

func TestEncodingsAndRoutesOfAnySizeFit(t *testing.T) {
	for _, n := range []int{1, 2, 20, 21, 400} {
		e := encode.Encoding{Returns: make([]bool, n-1)}
		for i := range n {
			e.Order = append(e.Order, n-i)
		}
		inspect(t, must(bareEncoding(e)))
		inspect(t, must(routeStrips(cvrp.Routes{{9999}, e.Order}, "", "")))
	}
}

func TestSolutionsMarkTheOptimum(t *testing.T) {
	inst, angles := cvrp.P1(), qaoa.Angles{Gamma: []float64{12.4919}, Beta: []float64{4.2279}}
	c := must(ansatz.Bind(must(ansatz.Build(t.Context(), inst, ansatz.Options{})), angles.Gamma, angles.Beta))
	state := must(sim.Run(t.Context(), c, sim.Options{}))
	m := must(must(qaoa.NewModel(t.Context(), inst, qaoa.Options{})).Evaluate(t.Context(), angles))
	f := must(Solutions(t.Context(), inst, state))
	inspect(t, f)
	wantAll(t, f.text, fmt.Sprintf("\noptimal: 32 outcomes, %.6g in all", m.OptimalityRatio), "… and 176 more outcomes", "from 19 up are 0")

	if err := state.Apply(t.Context(), ansatz.Registers(inst).X(0)); err != nil {
		t.Fatal(err)
	}
	wantAll(t, must(Solutions(t.Context(), inst, state)).text, "\noptimal: 0 outcomes", "no encoding: 192 outcomes, 1 in all")
}

func TestProbabilities(t *testing.T) {
	c := circuit.New("")
	c.AddRegister("q", 2)
	state := must(sim.Run(t.Context(), c.RY(math.Pi/3, 0).S(0), sim.Options{}))
	f := must(Probabilities(state, ProbabilityOptions{Optimal: func(b sim.Bits) bool { return b.Bit(0) }}))
	wantAll(t, squeezed(f.text), "00 0.75 0 01 0.25 π/2", "optimal: 1 outcome, 0.25 in all")
	s := inspect(t, f)
	if ratio := inColor(s.fills, blue)[0].box().Size().X / inColor(s.fills, orange)[0].box().Size().X; math.Abs(float64(ratio)-3) > 1e-9 {
		t.Errorf("the bars are as %v to 1, want 3", ratio)
	}
	outcomes := must(state.Marginal(t.Context(), []int{0}))
	wantAll(t, must(Probabilities(outcomes[:1])).text, "sum to 0.75")
	zero, one := outcomes[0].Bits, outcomes[1].Bits
	wantAll(t, squeezed(must(Probabilities([]sim.Bits{one, zero, one, one})).text), "in 4 shots", "estimates", "0 0.25 1 0.75")

	wide := must(Probabilities(must(sim.Run(t.Context(), ansatz.W(400), sim.Options{}))))
	wantAll(t, inspect(t, wide).words(), "by the bits that are 1", "|1 at 15|", "384 more outcomes, with 0.96 in all")
	for _, bad := range []any{3, (*sim.State)(nil), []sim.Outcome{}, []sim.Outcome{{Probability: math.NaN()}}, map[sim.Bits]int{zero: -1}} {
		if _, err := Probabilities(bad); err == nil {
			t.Errorf("%v is drawn", bad)
		}
	}
}

func TestAnglesAtAnyDepth(t *testing.T) {
	short, deep := qaoa.Angles{Gamma: []float64{0.125, 3}, Beta: []float64{-1, 2}}, qaoa.Angles{Gamma: indices(2000), Beta: indices(2000)}
	wantAll(t, inspect(t, must(Angles(short))).words(), "0.125, 3", "-1, 2")
	wantAll(t, must(Angles(deep)).text, "2000 values, from 0 to 1999")
	f := must(Angles(short, deep))
	inspect(t, f)
	wantAll(t, f.text, "depth 2: 0.25 → 0.125, 0.75 → 3")
}

func TestValuesShowThemselves(t *testing.T) {
	model := must(qaoa.NewModel(t.Context(), cvrp.P2(), qaoa.Options{}))
	shots := []qaoa.Shot{{Cost: math.Inf(1)}}
	for i := range 10 {
		shots = append(shots, qaoa.Shot{Routes: cvrp.Routes{{i + 1}}, Cost: float64(5 - i/4)})
	}
	for want, v := range map[string]any{
		"0→2→1→0":          cvrp.Routes{{2, 1}},
		"(cost 7.5)":       cvrp.Solution{Routes: cvrp.Routes{{1}}, Cost: 7.5},
		"(cost 5)":         &shots[1],
		"returns 1":        encode.Encoding{Order: []int{2, 1}, Returns: []bool{true}},
		"14 of 192":        must(encode.NewSpectrum(t.Context(), cvrp.P2())),
		"spectrum engine":  model,
		"γ [1 3], β [2 4]": qaoa.Angles{Gamma: []float64{1, 3}, Beta: []float64{2, 4}},
		"w[1]":             ansatz.W(2),
		"dense state of 2": must(sim.Run(t.Context(), ansatz.W(2), sim.Options{})),
		"11 shots, 10 of them feasible, with 3 distinct costs; mean 4.2\nThe best is 0→9→0 (cost 3); 2 of the shots": shots,
	} {
		forms := must(Render(v))
		if forms["image/png"] == nil || len(forms) != 2 {
			t.Fatalf("a %T has %d forms", v, len(forms))
		}
		wantAll(t, forms["text/plain"].(string), want)
	}
	_, text := parseMarkup(t, must(Render(must(ansatz.W(1).Count(t.Context(), circuit.AsBuilt))))["text/html"].(string))
	wantAll(t, text, "|basis|as built|", "|qubits|1|", "x|1|")
}

func TestValuesThatCannotBeDrawnAreLeftToTheirText(t *testing.T) {
	for _, v := range []any{
		cvrp.Routes{}, cvrp.Routes{{}}, cvrp.Solution{}, encode.Encoding{}, encode.Spectrum{}, encode.QUBO{}, qaoa.Angles{}, qaoa.Model{},
		qaoa.Shot{Cost: math.Inf(1)}, []qaoa.Shot{}, ansatz.W(0), (*circuit.Circuit)(nil), sim.State{}, []sim.Outcome{},
		mat.Dense{}, (*mat.Dense)(nil), mat.Transpose{}, &mat.Cholesky{},
	} {
		if forms, err := Render(v); forms != nil || err != nil {
			t.Errorf("Render(%#v) = %.100v, %v", v, forms, err)
		}
	}
}

func TestFormulas(t *testing.T) {
	big := mat.NewDense(100, 30, nil)
	big.Set(99, 29, 7)
	for _, c := range []struct {
		v    any
		want []string
	}{
		{pauli.Sum{{Weight: 2}, {Weight: -1, X: []int{13}, Z: []int{0}}, {Weight: 1.5e-7, Y: []int{2}}}, []string{`$\displaystyle 2 - Z_{0} X_{13} + 1.5{\times}10^{-7}\,Y_{2}$`}},
		{pauli.Sum{}, []string{`\displaystyle 0$`}},
		{pauli.Term{Weight: -1, Z: make([]int, 15)}, []string{"- Z_{0}", "(3 more factors)"}},
		{make(pauli.Sum, 100), []string{"(68 more terms)", `\begin{aligned}`}},
		{must(encode.NewQUBO(cvrp.P1(), encode.QUBOOptions{VisitPenalty: 11, StepPenalty: 13, LoadPenalty: 17})),
			[]string{"24 bits", `11\sum_{i \ge 1}`, `13\sum_{v,t}`, `17\sum_v`, "= 402 ", "b_{0} b_{1}"}}, // 4·11 + 4·13 + 2·9·17
		{*mat.NewDense(2, 2, []float64{1, math.Inf(-1), 0.5, math.NaN()}), []string{`1 & -\infty \\ 0.5 & \mathrm{NaN}`}},
		{mat.NewVecDense(2, []float64{1, 2}), []string{`{bmatrix}1 \\ 2\end`}},
		{mat.NewCDense(1, 3, []complex128{1i, 1 - 2i, -0.5i}).H(), []string{`-i \\ 1+2i \\ 0.5i`, "3 × 1 complex matrix"}},
		{big, []string{`\ddots`, `& 7\end`, "100 × 30 matrix; 84 rows and 14 columns hidden"}},
	} {
		forms := must(Render(c.v))
		wantAll(t, fmt.Sprint(forms["text/latex"], forms["text/plain"]), c.want...)
	}
}

func TestAGonumPlotKeepsItsColoursAsTheyWere(t *testing.T) {
	p := plot.New()
	p.Title.Text, p.BackgroundColor = "mine", color.RGBA{R: 1, G: 2, B: 3, A: 255}
	p.Add(must(plotter.NewLine(plotter.XYs{{X: 0, Y: 1}, {X: 2, Y: 5}})))
	f, want := must(Plot(p)), p.BackgroundColor
	p.BackgroundColor = color.White
	wantAll(t, f.text, "mine", "y from 1 to 5")
	if got := color.RGBAModel.Convert(must(png.Decode(bytes.NewReader(must(f.encode(".png"))))).At(200, 200)); got != want {
		t.Errorf("the ground is %v, want %v", got, want)
	}
	p.X.Scale = plot.LogScale{}
	if _, err := Render(p); err == nil || !strings.Contains(err.Error(), "cannot be drawn") {
		t.Errorf("a logarithmic axis from 0 gives %v", err)
	}
}

func TestAStateTooLargeToDrawIsLeftToItsText(t *testing.T) {
	c := circuit.New("")
	for _, q := range c.AddRegister("q", 20)[1:] {
		c.H(q)
	}
	state := must(sim.Run(t.Context(), c, sim.Options{}))
	if _, err := Probabilities(state); err == nil || !strings.Contains(err.Error(), "524288 amplitudes") {
		t.Errorf("got %v", err)
	}
	if forms, err := Render(state); forms != nil || err != nil {
		t.Errorf("it has %d forms, and the error %v", len(forms), err)
	}
}

func TestImagesSurviveSaving(t *testing.T) {
	picture := image.NewGray16(image.Rect(0, 5, 1, 7))
	picture.Set(0, 5, color.White)
	p, pdf := plot.New(), new(recorder.Canvas)
	p.Add(plotter.NewImage(picture, 0, 0, 1, 1))
	f := must(Plot(p))
	wantAll(t, string(must(f.encode(".svg"))), "data:image/png;base64,iVBOR")
	wantAll(t, string(must(f.encode(".pdf"))), "/Subtype /Image")
	uprightImages{pdf}.DrawImage(vg.Rectangle{}, picture)
	if got := pdf.Actions[0].(*recorder.DrawImage).Image.At(0, 6); got != paper {
		t.Errorf("the last row is %v, not the first row's white", got)
	}
}
