package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"qonvoy/qlib/viz"
)

// logSpan is the ratio of the greatest mean to the least from which Table.Plot takes a logarithmic scale.
const logSpan = 100

// Plot draws [Table.Group] of the same arguments, on a logarithmic scale if the means span two decades:
//
//	table.Plot("gap", "depth", "mixer")
func (t *Table) Plot(name string, by ...string) (*viz.Figure, error) {
	s, err := t.Group(name, by...)
	if err != nil {
		return nil, err
	}
	least, most, positive := math.Inf(1), 0.0, true
	for _, g := range s.Groups {
		if g.Count > 0 {
			least, most, positive = min(least, g.Mean), max(most, g.Mean), positive && g.Min > 0
		}
	}
	return s.Plot(viz.Options{LogY: positive && most >= logSpan*least})
}

// Plot draws each group's mean and range against the first column of By: as lines if that holds numbers, or else
// as bars. The other columns make the series. Labels of binned and estimated values are kept, whatever the options.
func (s *Summary) Plot(options ...viz.Options) (*viz.Figure, error) {
	switch {
	case s == nil || len(s.By) == 0:
		return nil, errors.New(`a plot needs a column for its x axis, as in Plot("gap", "depth")`)
	case len(options) > 1:
		return nil, fmt.Errorf("a plot takes one viz.Options, but got %d", len(options))
	case s.has(func(g Group) bool { return len(g.Key) != len(s.By) }):
		return nil, errors.New("each group's Key must have a value for each column of By")
	}
	var o viz.Options
	if len(options) == 1 {
		o = options[0]
	}
	o.XLabel = cmp.Or(o.XLabel, spaced(s.By[0]))
	o.YLabel = labelled(cmp.Or(o.YLabel, spaced(s.Column)), s.approximate(), s.estimated())
	ranged := s.has(func(g Group) bool { return g.Count > 1 })
	if o.Notes = slices.Concat(o.Notes, s.Notes); ranged {
		o.Notes = append(o.Notes, "means, with the range from the least to the greatest")
	}
	if x, _ := findColumn(s.By[0]); x.is(isNumber) {
		return viz.Line(nil, s.series(ranged, nil), o)
	}
	var places []string
	for _, g := range s.Groups {
		if place := keyText(g.Key[0]); !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	return viz.Bar(places, s.series(ranged, places), o)
}

// series gives each series a value at every place, if there are any, and otherwise its own x's.
func (s *Summary) series(ranged bool, places []string) (all []viz.Series) {
	var names []string
	groups := map[string][]Group{}
	for _, g := range s.Groups {
		name := s.seriesName(g)
		if groups[name] = append(groups[name], g); len(groups[name]) == 1 {
			names = append(names, name)
		}
	}
	for _, name := range names {
		n := cmp.Or(len(places), len(groups[name]))
		blank := func() []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
		x, mean, low, high := blank(), blank(), blank(), blank()
		for i, g := range groups[name] {
			if places != nil {
				i = slices.Index(places, keyText(g.Key[0]))
			}
			x[i], mean[i], low[i], high[i] = asNumber(g.Key[0]), g.Mean, g.Min, g.Max
		}
		series := viz.Series{Name: name, Y: mean}
		if places == nil {
			series.X = x
		}
		if ranged {
			series.Low, series.High = low, high
		}
		all = append(all, series)
	}
	return all
}

func (s *Summary) seriesName(g Group) string {
	var parts []string
	for i, cell := range g.Key[1:] {
		if _, isText := cell.(string); isText {
			parts = append(parts, keyText(cell))
		} else {
			parts = append(parts, spaced(s.By[i+1])+" "+keyText(cell))
		}
	}
	return strings.Join(parts, ", ")
}

func keyText(cell any) string {
	if cell == nil {
		return "none"
	}
	return fmt.Sprint(cell)
}

func spaced(name string) string { return strings.ReplaceAll(name, "_", " ") }
