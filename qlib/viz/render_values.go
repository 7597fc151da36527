package viz

import (
	"errors"
	"fmt"
	"strings"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/noise"
	"qonvoy/qlib/pauli"
	"qonvoy/qlib/qaoa"
	"qonvoy/qlib/sim"
)

var errTooLarge = errors.New("the value is too large to draw unasked")

// maxTabledShots is the most shots that are left to a table, where each can be read.
const maxTabledShots = 10

// A view returns the forms of the values that it knows, and nil for others.
type view func(v any) map[string]any

// written makes a view of a T or a pointer to one.
func written[T any](forms func(*T) map[string]any) view {
	return func(v any) map[string]any {
		if value, ok := pointerTo[T](v); ok {
			return forms(value)
		}
		return nil
	}
}

// drawn makes a view of a figure. A value that cannot be drawn is left to its text, which tells more than an error would.
func drawn[T any](figure func(*T) (*Figure, error)) view {
	return written(func(value *T) map[string]any {
		forms, _ := bundle(figure(value))
		return forms
	})
}

var views = []view{
	drawn(func(r *cvrp.Routes) (*Figure, error) { return routeStrips(*r, "", r.String()) }),
	drawn(func(s *cvrp.Solution) (*Figure, error) {
		return routeStrips(s.Routes, ", cost "+words.Number(s.Cost), s.String())
	}),
	drawn(func(s *qaoa.Shot) (*Figure, error) {
		return routeStrips(s.Routes, ", cost "+words.Number(s.Cost), s.String())
	}),
	written(shotsForms),
	drawn(func(e *encode.Encoding) (*Figure, error) { return bareEncoding(*e) }),
	drawn(spectrumFigure),
	drawn(modelFigure),
	drawn(func(r *qaoa.ThresholdResult) (*Figure, error) { return thresholdFigure(*r) }),
	drawn(func(r *qaoa.AdaptiveResult) (*Figure, error) { return adaptiveFigure(*r) }),
	drawn(func(c *qaoa.CallComparison) (*Figure, error) { return Calls(*c) }),
	written(anglesForms),
	drawn(func(c *circuit.Circuit) (*Figure, error) { return Circuit(c) }),
	drawn(stateFigure),
	drawn(func(outcomes *[]sim.Outcome) (*Figure, error) { return Probabilities(*outcomes) }),
	drawn(func(amplitudes *[]sim.Amplitude) (*Figure, error) { return Probabilities(*amplitudes) }),
	drawn(func(shots *[]sim.Bits) (*Figure, error) { return Probabilities(*shots) }),
	drawn(func(counts *map[sim.Bits]int) (*Figure, error) { return Probabilities(*counts) }),
	written(metricsForms),
	written(optionsForms),
	written(resultsForms),
	written(func(b *qaoa.Baselines) map[string]any {
		return map[string]any{"text/html": baselinesParagraph(*b), "text/plain": b.String()}
	}),
	written(func(s *qaoa.Step) map[string]any { return listing([]qaoa.Step{*s}, stepCells) }),
	listed(stepCells),
	listed(stateCells),
	listed(resultCells),
	listed(callCells),
	listed(noisyCells),
	listed(pointCells),
	written(func(c *circuit.Counts) map[string]any { return labelledForms(c.String()) }),
	written(func(m *noise.Metrics) map[string]any { return labelledForms(m.String()) }),
	written(func(m *noise.Mean) map[string]any { return labelledForms(m.String()) }),
	written(func(t *encode.Term) map[string]any {
		return formula(termProduct(*t).latex(true), fmt.Sprintf("%+v", *t))
	}),
	written(quboForms),
	written(func(sum *pauli.Sum) map[string]any { return pauliForms(*sum) }),
	written(func(term *pauli.Term) map[string]any { return pauliForms(pauli.Sum{*term}) }),
	matrixForms,
}

func stateFigure(state *sim.State) (*Figure, error) {
	f, err := Probabilities(state)
	if err == nil {
		head, _, _ := strings.Cut(state.String(), "\n")
		_, rest, _ := strings.Cut(f.text, "\n")
		f.text = head + "\n" + rest
	}
	return f, err
}

// anglesForms leaves one layer to its text, as a plot of one point tells less.
func anglesForms(a *qaoa.Angles) map[string]any {
	if len(a.Gamma) < 2 {
		return nil
	}
	forms, _ := bundle(Angles(*a))
	return forms
}

func shotsForms(shots *[]qaoa.Shot) map[string]any {
	if len(*shots) <= maxTabledShots {
		return listing(*shots, shotCells)
	}
	forms, _ := bundle(shotsFigure(*shots))
	return forms
}
