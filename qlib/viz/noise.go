package viz

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/noise"
)

// wideSpan is the ratio of values from which a noise plot's scale is logarithmic.
const wideSpan = 15

var noisePanelSize = vg.Point{X: 275, Y: 240}

// renderNoise is [Render] for the values of package noise.
func renderNoise(v any) (map[string]any, error) {
	if c, ok := pointerTo[noise.Curve](v); ok && len(c.Points) > 0 {
		return bundle(Noise(*c))
	}
	if curves, ok := v.([]noise.Curve); ok && len(curves) > 0 && len(curves) <= maxSeries {
		return bundle(Noise(curves...))
	}
	if d, ok := pointerTo[noise.Distribution](v); ok && len(d.Probabilities) > 0 {
		return bundle(NoisyOutcomes(*d))
	}
	return nil, nil
}

// Noise draws the feasibility and the optimality against the error rate, with their intervals, and the optimality
// once infeasible shots are discarded. To name a curve otherwise, change its Ansatz.
func Noise(curves ...noise.Curve) (*Figure, error) {
	if len(curves) == 0 || slices.ContainsFunc(curves, func(c noise.Curve) bool { return len(c.Points) == 0 }) {
		return nil, errors.New("there is nothing to draw: each curve needs a point, from noise.Scan")
	}
	if len(curves) > maxSeries {
		return nil, fmt.Errorf("there are %d curves; one figure can tell %d apart", len(curves), maxSeries)
	}
	f := new(Figure)
	common, names := nameCurves(curves)
	f.page.title, f.page.notes = f.caption("Noise: "+cmp.Or(common, "a comparison"), "Noise"), noiseNotes(curves)
	for i, m := range []struct {
		title string
		of    func(noise.Point) noise.Estimate
	}{
		{"Feasibility", func(p noise.Point) noise.Estimate { return p.Feasibility }},
		{"Optimality, of all shots", func(p noise.Point) noise.Estimate { return p.Optimality }},
		{"Optimality, infeasible shots discarded", func(p noise.Point) noise.Estimate { return p.KeptOptimality }},
	} {
		s := &sketch{figure: f, axes: newAxes(noisePanelSize, "error rate", ""), omitted: omissions{}}
		for k, c := range curves {
			t := noiseTrace(c, m.of)
			if i == 0 {
				t.name = names[k]
			}
			s.traces = append(s.traces, t)
		}
		var guesses []float64
		if i == 2 {
			guesses = guessesOf(curves)
		}
		if err := s.addNoise(guesses); err != nil {
			return nil, err
		}
		f.page.panels = append(f.page.panels, s.framed(m.title, append(s.key, s.omitted.remarks()...), func(c draw.Canvas) {
			for _, layer := range s.layers {
				layer(c)
			}
		}))
	}
	texts := make([]string, len(curves))
	for i, c := range curves {
		texts[i] = c.String()
	}
	f.text = strings.Join(texts, "\n\n")
	return f, nil
}

// nameCurves names each curve by what sets it apart, and gives what all have in common.
func nameCurves(curves []noise.Curve) (common string, names []string) {
	var shared []string
	own := make([][]string, len(curves))
	for _, trait := range []func(noise.Curve) string{
		func(c noise.Curve) string { return c.Instance },
		func(c noise.Curve) string { return c.Ansatz },
		func(c noise.Curve) string { return c.Noise },
		func(c noise.Curve) string {
			if basis := c.Points[0].Setting.Options.Basis; basis != "" {
				return fmt.Sprintf("%s basis", basis)
			}
			return "gates as built"
		},
	} {
		if !slices.ContainsFunc(curves, func(c noise.Curve) bool { return trait(c) != trait(curves[0]) }) {
			shared = append(shared, trait(curves[0]))
			continue
		}
		for i, c := range curves {
			own[i] = append(own[i], trait(c))
		}
	}
	join := func(traits []string) string {
		return strings.Join(slices.DeleteFunc(traits, func(trait string) bool { return trait == "" }), ", ")
	}
	for i, traits := range own {
		if names = append(names, join(traits)); names[i] == "" && len(curves) > 1 {
			names[i] = fmt.Sprint("curve ", i+1)
		}
	}
	return join(shared), names
}

func noiseNotes(curves []noise.Curve) []string {
	var levels, runs, gates, models []string
	for _, c := range curves {
		last := slices.MaxFunc(c.Points, byRate)
		indexIn(&models, fmt.Sprintf("At the rate %.3g: %v.", last.Rate, last.Setting.Model))
		indexIn(&gates, fmt.Sprint(c.Points[0].Setting.Gates))
		for _, p := range c.Points {
			if o := p.Setting.Options; o.Trajectories > 0 {
				indexIn(&levels, fmt.Sprintf("%.10g%%", 100*o.Confidence))
				indexIn(&runs, fmt.Sprint(o.Trajectories))
			}
		}
	}
	note := "The values are exact."
	if len(runs) > 0 {
		note = fmt.Sprintf("Bars are %s intervals. Trajectories for each point: %s.", strings.Join(levels, " or "), strings.Join(runs, " or "))
	}
	notes := []string{fmt.Sprintf("%s Gates: %s.", note, strings.Join(gates, ", "))}
	if len(models) == 1 {
		notes = append(notes, models[0])
	}
	if slices.Contains(guessesOf(curves), 0) {
		notes = append(notes, "Warning: a QUBO here has no optimal string; it needs more vehicles or steps.")
	}
	return notes
}

func guessesOf(curves []noise.Curve) (guesses []float64) {
	for _, c := range curves {
		guesses = append(guesses, threeDigits(c.Points[0].Guess))
	}
	slices.Sort(guesses)
	return slices.Compact(guesses)
}

func byRate(a, b noise.Point) int { return cmp.Compare(a.Rate, b.Rate) }

func noiseTrace(c noise.Curve, of func(noise.Point) noise.Estimate) (t trace) {
	for _, p := range slices.SortedStableFunc(slices.Values(c.Points), byRate) {
		e := of(p)
		t.x, t.y, t.low, t.high = append(t.x, p.Rate), append(t.y, e.Value), append(t.low, e.Low), append(t.high, e.High)
	}
	return t
}

// spreadsWidely reports whether the positive values call for a logarithmic scale.
func spreadsWidely(values []float64) bool {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !(v > 0) })
	return len(values) > 0 && slices.Max(values) > wideSpan*slices.Min(values)
}

// addNoise draws the traces. Their scale is linear from 0, unless that would flatten a whole curve.
func (s *sketch) addNoise(guesses []float64) error {
	var rates, peaks []float64
	for _, t := range s.traces {
		rates, peaks = append(rates, t.x...), append(peaks, spanOf(t.y).high)
	}
	heights, logarithmic := slices.Concat(s.heights(), guesses, []float64{0}), spreadsWidely(peaks)
	if logarithmic {
		// A lower bound near 0, or a value that is only rounding error, would take up the scale.
		floor := slices.Min(slices.DeleteFunc(peaks, func(v float64) bool { return !(v > 0) })) / 1000
		heights = slices.DeleteFunc(heights, func(v float64) bool { return v < floor })
	}
	var xErr, yErr error
	s.x, xErr = newRuler(rates, spreadsWidely(rates), [2]float64{})
	s.y, yErr = newRuler(heights, logarithmic, [2]float64{})
	if err := cmp.Or(xErr, yErr); err != nil {
		return err
	}
	s.showRulers(s.x, s.y)
	if s.x.logarithmic && s.x.width() >= 2 { // in a narrow panel, powers of ten are the ticks that can be read
		s.X.Tick.Marker = s.x.powers(5)
		s.zoom(s.x.interval, s.y.interval)
	}
	for _, guess := range guesses {
		if line, y := (draw.LineStyle{Color: edgeInk, Width: 1.2, Dashes: []vg.Length{4, 3}}), s.point(0, guess).Y; s.y.fault(guess) == "" {
			s.key = append(s.key, keyRow{symbol: lineSymbol(line), text: "a feasible guess: " + words.Number(guess)})
			s.layers = append(s.layers, func(c draw.Canvas) { c.StrokeLine2(line, s.area.Min.X, y, s.area.Max.X, y) })
		}
	}
	for i := range s.traces {
		s.addPoints(i, true)
	}
	return nil
}

// NoisyOutcomes draws the probability of each outcome with its interval, beside that without
// noise. Of more than 32 outcomes it draws the likeliest.
func NoisyOutcomes(d noise.Distribution) (*Figure, error) {
	const most = 32
	if len(d.Probabilities) == 0 || len(d.Probabilities) != len(d.Perfect) {
		return nil, errors.New("the distribution is empty or incomplete: make one with noise.Marginal")
	}
	outcomes, notes := make([]int, len(d.Perfect)), strings.Split(d.Setting.String(), "\n")
	for k := range outcomes {
		outcomes[k] = k
	}
	for i, note := range notes {
		label, value, _ := strings.Cut(note, "  ")
		notes[i] = label + ": " + strings.TrimSpace(value)
	}
	if len(outcomes) > most {
		notes = append(notes, fmt.Sprintf("The likeliest %d of %d outcomes", most, len(outcomes)))
		height := func(k int) float64 { return max(d.Perfect[k], d.Probabilities[k].Value) }
		slices.SortStableFunc(outcomes, func(a, b int) int { return cmp.Compare(height(b), height(a)) })
		outcomes = slices.Sorted(slices.Values(outcomes[:most]))
	}
	var labels []string
	var perfect, values, lows, highs []float64
	for _, k := range outcomes {
		e := d.Probabilities[k]
		labels, perfect = append(labels, fmt.Sprintf("%0*b", len(d.Qubits), k)), append(perfect, d.Perfect[k])
		values, lows, highs = append(values, e.Value), append(lows, e.Low), append(highs, e.High)
	}
	f, err := Bar(labels, []Series{{Name: "without noise", Y: perfect}, {Name: "with noise", Y: values, Low: lows, High: highs}},
		Options{Title: "Outcomes under noise", Notes: notes, XLabel: "outcome, the first qubit last", YLabel: "probability"})
	if err == nil {
		f.text = d.String()
	}
	return f, err
}
