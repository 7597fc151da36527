package viz

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// A ruler is a scale for values of which nothing is known beforehand.
type ruler struct {
	gauge
	whole bool // the ticks are at whole numbers
	fixed bool // the user chose the range
}

// newRuler holds the values that it has a place for, unless a range is given.
func newRuler(values []float64, logarithmic bool, given [2]float64) (ruler, error) {
	r := ruler{gauge: gauge{logarithmic: logarithmic}, whole: true, fixed: given != [2]float64{}}
	if r.fixed {
		r.interval, r.whole = interval{r.position(given[0]), r.position(given[1])}, false
		if !plottable(r.magnitude()) || !(r.width() > r.resolution()) {
			return r, fmt.Errorf("the range %v must rise through finite numbers, which on a logarithmic scale are above 0", given)
		}
		return r, nil
	}
	positions := make([]float64, len(values))
	for i, v := range values {
		positions[i] = r.position(v)
		r.whole = r.whole && (v == math.Trunc(v) || math.IsNaN(v))
	}
	r.interval = linearGauge(positions).interval
	if span := spanOf(positions); span.width() > 0 {
		r.interval = span.widened(max(1.1*span.width(), 10*span.resolution()))
	}
	return r, nil
}

// position is where a value lies along the scale, perhaps beyond its ends.
func (r ruler) position(v float64) float64 {
	if r.logarithmic {
		return math.Log10(max(v, 0))
	}
	return v
}

const outOfRange = "outside the range"

// fault says why a value is not on the scale, or is empty if it is.
func (r ruler) fault(v float64) string {
	switch at := r.position(v); {
	case math.IsNaN(v):
		return "NaN"
	case math.IsInf(v, 0):
		return "infinite"
	case r.logarithmic && v <= 0:
		return "not positive"
	case !plottable(at):
		return "too large"
	case at < r.low || at > r.high:
		return outOfRange
	}
	return ""
}

// marks returns at most about count ticks.
func (r ruler) marks(count float64) plot.ConstantTicks {
	switch {
	case !r.logarithmic && r.whole:
		return r.wholeTicks(count)
	case !r.logarithmic:
		return r.ticks(count)
	case r.width() > max(2.2, count/3):
		return r.powers(count)
	}
	var ticks plot.ConstantTicks
	for power := int(math.Floor(r.low)); float64(power) <= r.high; power++ {
		for _, factor := range []float64{1, 2, 5} {
			if v := factor * math.Pow10(power); r.fault(v) == "" {
				ticks = append(ticks, plot.Tick{Value: r.position(v), Label: fmt.Sprintf("%.6g", v)})
			}
		}
	}
	if len(ticks) >= 3 || r.magnitude() > 299 {
		return ticks
	}
	ticks = interval{math.Pow(10, r.low), math.Pow(10, r.high)}.ticks(count)
	for i := range ticks {
		ticks[i].Value = r.position(ticks[i].Value)
	}
	return ticks
}

// across returns ticks whose labels stand clear of each other along a horizontal axis.
func (r ruler) across(length vg.Length) plot.ConstantTicks {
	ticks := r.marks(float64(length / 48))
	count := max(1, float64(length/(widestLabel(ticks)+16)))
	ticks = r.marks(min(count, float64(length/48)))
	width, last := widestLabel(ticks), math.Inf(-1)
	ticks = slices.DeleteFunc(ticks, func(tick plot.Tick) bool {
		crowded := vg.Length((tick.Value-last)/r.width())*length < width+4
		if !crowded {
			last = tick.Value
		}
		return crowded
	})
	return r.clearOfEnd(ticks, width/2/length)
}

// showRulers sets the ranges and the ticks.
func (a *axes) showRulers(x, y ruler) {
	a.Y.Tick.Marker = y.clearOfEnd(y.marks(float64(a.size.Y/38)), 0.7*tickPen.size/a.size.Y)
	a.X.Tick.Marker = plot.ConstantTicks{}
	a.zoom(x.interval, y.interval)
	a.X.Tick.Marker = x.across(a.area.Size().X)
	a.zoom(x.interval, y.interval)
}

// omissions count what a plot leaves out, by the reason.
type omissions map[string]int

// add counts the first of the faults that is one, and reports whether there was any.
func (o omissions) add(faults ...string) bool {
	for _, fault := range faults {
		if fault != "" {
			o[fault]++
			return true
		}
	}
	return false
}

// remarks returns a row for the key, if anything is left out.
func (o omissions) remarks() []keyRow {
	var parts []string
	for _, fault := range []string{"NaN", "infinite", "not positive", "too large", outOfRange} {
		if o[fault] > 0 {
			parts = append(parts, fmt.Sprint(o[fault], " ", fault))
		}
	}
	if parts == nil {
		return nil
	}
	return []keyRow{{text: "Not drawn: " + strings.Join(parts, ", ") + "."}}
}
