package noise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"qonvoy/internal/table"
	"qonvoy/qlib/internal/words"
)

// Curve holds an ansatz's metrics at several error rates.
type Curve struct {
	Instance string // its name, if it has one
	Ansatz   string // such as "ring mixer, depth 2"
	Noise    string // the kinds of error, such as "depolarizing"
	Points   []Point
}

// Point is the metrics at one rate.
type Point struct {
	Rate float64
	Metrics
}

// Scan is [Evaluate] for the model of each rate. The model may be [BitFlip], [PhaseFlip], [Depolarizing],
// [Readout] or a function of your own. If it fails or is stopped, the curve holds the points that were finished.
func Scan(ctx context.Context, a Ansatz, model func(rate float64) Model, rates []float64, opts Options) (Curve, error) {
	switch {
	case model == nil:
		return Curve{}, errors.New("the function that gives each rate's model is nil; use one such as noise.Depolarizing")
	case len(rates) == 0:
		return Curve{}, errors.New("the list of error rates is empty")
	}
	models := make([]Model, len(rates))
	for i, rate := range rates {
		models[i] = model(rate)
	}
	points, err := evaluateAll(ctx, a, models, opts)
	c := Curve{Ansatz: a.name(), Noise: kindsOf(models)}
	if a.Instance != nil {
		c.Instance = a.Instance.Name
	}
	for i, m := range points {
		c.Points = append(c.Points, Point{rates[i], m})
	}
	return c, err
}

func kindsOf(models []Model) string {
	var kinds []string
	note := func(name string, rate func(Model) float64) {
		switch first := rate(models[0]); {
		case slices.ContainsFunc(models, func(m Model) bool { return rate(m) != first }), first > 0 && len(models) == 1:
			kinds = append(kinds, name)
		case first > 0:
			kinds = append(kinds, "fixed "+name)
		}
	}
	for ch, name := range channelNames {
		note(name, func(m Model) float64 { return m.OneQubit.byChannel()[ch] + m.Wider.byChannel()[ch] })
	}
	note("readout", func(m Model) float64 { return m.Readout })
	return cmp.Or(strings.Join(kinds, " + "), "no noise")
}

// String writes the rate, and then the metrics.
func (p Point) String() string { return fmt.Sprintf("rate %.6g\n%v", p.Rate, p.Metrics) }

// String writes the points as a table, and the setting at the highest rate.
func (c Curve) String() string {
	if len(c.Points) == 0 {
		return "empty curve"
	}
	var rows [][]any
	for _, p := range c.Points {
		rows = append(rows, []any{fmt.Sprintf("%.3g", p.Rate), fmt.Sprintf("%.3g", p.Setting.MeanErrors),
			p.Feasibility.String(), p.Optimality.String(), p.KeptOptimality.String()})
	}
	points := table.New([]string{"rate", "gate errors", "feasibility", "optimality", "of feasible shots"}, rows)
	last := slices.MaxFunc(c.Points, func(a, b Point) int { return cmp.Compare(a.Rate, b.Rate) })
	s := last.Setting
	return fmt.Sprintf("%s\n%s\nat the rate %.3g: %v\n%s; %s%s", words.Line(strings.TrimPrefix(c.Instance+", "+c.Ansatz, ", "), 200), points.Text(),
		last.Rate, s.Model, s.sites(), s.method(), last.warning())
}

// SaveCSV writes a row for each point of the curves, with all its digits and its whole setting.
func SaveCSV(path string, curves ...Curve) error {
	columns := strings.Fields(`instance ansatz noise rate feasibility feasibility_low feasibility_high
		optimality optimality_low optimality_high kept_optimality kept_optimality_low kept_optimality_high guess
		one_qubit_bit_flip one_qubit_phase_flip one_qubit_depolarizing wider_bit_flip wider_phase_flip wider_depolarizing readout
		basis gates sites mean_errors error_free engine trajectories confidence seed`)
	var rows [][]any
	for _, c := range curves {
		for _, p := range c.Points {
			row, s, o := []any{c.Instance, c.Ansatz, c.Noise, p.Rate}, p.Setting, p.Setting.Options
			for _, e := range []Estimate{p.Feasibility, p.Optimality, p.KeptOptimality} {
				row = append(row, e.Value, e.Low, e.High)
			}
			row = append(row, p.Guess)
			for _, r := range []Rates{s.Model.OneQubit, s.Model.Wider} {
				row = append(row, r.BitFlip, r.PhaseFlip, r.Depolarizing)
			}
			rows = append(rows, append(row, s.Model.Readout, cmp.Or(string(o.Basis), "as built"), s.Gates, s.Sites,
				s.MeanErrors, s.ErrorFree, string(o.Engine), o.Trajectories, o.Confidence, o.Seed))
		}
	}
	if len(rows) == 0 {
		return fmt.Errorf("saving %s: there are no points to write", path)
	}
	return table.New(columns, rows).SaveCSV(path)
}
