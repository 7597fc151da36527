package viz

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// maxSeries is the most series that marks and colours tell apart.
const maxSeries = 12

// A Run is a labelled measurement, computed or published. Figures read only the
// gap and the two ratios of its metrics, and take a NaN there as not known. They warn of its Binning.
type Run struct {
	Series  string // the method; the runs of one series share a colour
	Group   string // for [Comparison]: the instance, or the set of them
	Depth   int    // for [Depths]
	Metrics qaoa.Metrics
}

// A measure is one of the metrics by which runs are compared.
type measure struct {
	name string
	// floor is as far down as its scale goes. A gap that only rounding keeps from 0 would squash the others.
	floor float64
	of    func(qaoa.Metrics) float64
}

var measures = []measure{
	{"gap", 1e-9, func(m qaoa.Metrics) float64 { return m.Gap }},
	{"optimality ratio", 0, func(m qaoa.Metrics) float64 { return m.OptimalityRatio }},
	{"feasibility ratio", 0, func(m qaoa.Metrics) float64 { return m.FeasibilityRatio }},
}

// gauge returns a scale for the measure's values and their extremes.
func (m measure) gauge(values, extremes []float64) gauge {
	raised := func(values []float64) []float64 {
		values = slices.Clone(values)
		for i, v := range values {
			if v != 0 && math.Abs(v) < m.floor {
				values[i] = m.floor
			}
		}
		return values
	}
	return sizeGauge(raised(values), raised(extremes))
}

// measuresOf checks the runs, and leaves the feasibility ratio out if it is 1 throughout.
func measuresOf(runs []Run) ([]measure, error) {
	if len(runs) == 0 {
		return nil, errors.New("there is nothing to draw")
	}
	shown := measures[:2]
	for i, run := range runs {
		for _, m := range measures[1:] {
			if v := m.of(run.Metrics); v < 0 || v > 1+1e-6 {
				return nil, fmt.Errorf("the %s of entry %d is %g, which is not a probability", m.name, i, v)
			}
		}
		if run.Metrics.FeasibilityRatio < 1-1e-9 {
			shown = measures
		}
	}
	return shown, nil
}

// A cluster is the runs of one series at one place along the axis.
type cluster struct {
	series, place int
	runs          []qaoa.Metrics
}

// summary returns the mean and the range of the known values, or NaNs.
func (c cluster) summary(m measure) (mean, low, high float64) {
	var values []float64
	for _, run := range c.runs {
		if v := m.of(run); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	if len(values) == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	return stat.Mean(values, nil), slices.Min(values), slices.Max(values)
}

// A study is runs, gathered by place and then by series.
type study struct {
	measures []measure
	series   []string // in the order of their first runs
	clusters []cluster
}

func newStudy(runs []Run, place func(Run) int) (s study, err error) {
	if s.measures, err = measuresOf(runs); err != nil {
		return s, err
	}
	for _, run := range runs {
		key := cluster{series: indexIn(&s.series, run.Series), place: place(run)}
		if len(s.series) > maxSeries {
			return s, fmt.Errorf("the runs have more than %d series, which is the most that one figure can tell apart", maxSeries)
		}
		k, found := slices.BinarySearchFunc(s.clusters, key, func(a, b cluster) int {
			return slices.Compare([]int{a.place, a.series}, []int{b.place, b.series})
		})
		if !found {
			s.clusters = slices.Insert(s.clusters, k, key)
		}
		s.clusters[k].runs = append(s.clusters[k].runs, run.Metrics)
	}
	return s, nil
}

// indexIn finds a name in a list, to which it adds a new one.
func indexIn(names *[]string, name string) int {
	if !slices.Contains(*names, name) {
		*names = append(*names, name)
	}
	return slices.Index(*names, name)
}

// table lists each cluster's means, to three digits.
func (s study) table(heading string, placeName func(int) string) table {
	t := table{rows: [][]string{measureNames(s.measures, heading, "series", "runs")}}
	for _, c := range s.clusters {
		t.rows = append(t.rows, c.means(s.measures, words.Line(placeName(c.place), 60), words.Line(s.series[c.series], 60), strconv.Itoa(len(c.runs))))
	}
	return t
}

// measureNames completes the headings of a table.
func measureNames(shown []measure, row ...string) []string {
	for _, m := range shown {
		row = append(row, m.name)
	}
	return row
}

// means completes a row of a table.
func (c cluster) means(shown []measure, row ...string) []string {
	for _, m := range shown {
		mean, _, _ := c.summary(m)
		row = append(row, known(mean))
	}
	return row
}

func known(v float64) string {
	if math.IsNaN(v) {
		return "–"
	}
	return strconv.FormatFloat(threeDigits(v), 'g', -1, 64)
}
