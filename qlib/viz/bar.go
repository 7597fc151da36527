package viz

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
)

const (
	maxBars = 5000
	// maxNameWidth bounds the name of a bar, a row or a column.
	maxNameWidth vg.Length = 150
)

// Bar draws a bar for each value, and those of several series side by side. The labels are a slice of any
// type, or nil for the indices. y is as for [Line], or, with nil labels, a map from labels to numbers.
func Bar(labels, y any, opts ...Options) (*Figure, error) {
	if m := reflect.ValueOf(y); labels == nil && m.Kind() == reflect.Map && isNumber(m.Type().Elem()) {
		var keys, values []any
		for _, key := range sortedKeys(m) {
			keys, values = append(keys, key.Interface()), append(values, m.MapIndex(key).Interface())
		}
		labels, y = keys, values
	}
	traces, err := tracesOf(nil, y)
	if err != nil {
		return nil, err
	}
	s, err := newSketch(traces, opts)
	if err != nil {
		return nil, err
	}
	if s.opts.LogX || s.opts.XRange != [2]float64{} {
		return nil, errors.New("bars stand at labels, so LogX and XRange do not apply")
	}
	bars := slices.DeleteFunc(slices.Clone(traces), func(t trace) bool { return t.reference })
	count := len(bars[0].y)
	for _, t := range bars {
		if len(t.y) != count {
			return nil, fmt.Errorf("%s has %s, but %s has %d", t.name, words.Count(len(t.y), "value"), bars[0].name, count)
		}
	}
	if count*len(bars) > maxBars {
		return nil, fmt.Errorf("%d bars are too many to see; the most is %d, and viz.Line or viz.Histogram takes any number", count*len(bars), maxBars)
	}
	names, err := namesIn(labels, count, "labels")
	if err != nil {
		return nil, err
	}
	if err := s.showBars(names); err != nil {
		return nil, err
	}
	slot := 0
	for i, t := range traces {
		s.lines = append(s.lines, t.describe(func(k int) string { return names[k] }))
		if t.reference {
			s.addReference(i, false)
			continue
		}
		s.addBars(i, slot, len(bars))
		slot++
	}
	return s.finish("Bar chart"), nil
}

func isNumber(t reflect.Type) bool {
	if t == nil {
		return false
	}
	_, ok := numberIn(reflect.Zero(t))
	return ok
}

// barRuler starts at 0, or on a logarithmic scale well below the least value, so that its bar shows.
func barRuler(values []float64, o Options) (ruler, error) {
	if !o.LogY {
		values = append(slices.Clone(values), 0)
	}
	r, err := newRuler(values, o.LogY, o.YRange)
	switch {
	case r.fixed:
	case o.LogY:
		r.low = math.Floor(r.low)
	case spanOf(values).low == 0:
		r.low = 0
	}
	return r, err
}

func (s *sketch) showBars(names []string) (err error) {
	if s.y, err = barRuler(s.heights(), s.opts); err != nil {
		return err
	}
	s.x.interval = interval{-0.6, float64(len(names)) - 0.4}
	s.showRulers(s.x, s.y)
	s.nameColumns(s.drawableNames(names, "label"))
	return nil
}

// drawableNames gives a number to each name that the font cannot draw.
func (s *sketch) drawableNames(names []string, noun string) []string {
	names = slices.Clone(names)
	for i, name := range names {
		names[i] = tickPen.fit(s.figure.caption(name, fmt.Sprint(noun, " ", i)), maxNameWidth)
	}
	return names
}

// nameTicks names the places 0, 1, 2, …, or as many at even steps as have the room that each needs.
func nameTicks(names []string, pitch, room vg.Length) (ticks plot.ConstantTicks) {
	step := int(roundStep(max(1, float64(room/pitch))))
	for i := 0; i < len(names); i += step {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: names[i]})
	}
	return ticks
}

// nameColumns writes names under the axis. Long ones that would touch stand upright, and the plot grows for them.
func (s *sketch) nameColumns(names []string) {
	pitch := s.area.Size().X / vg.Length(s.x.width())
	width := widestLabel(nameTicks(names, 1, 1))
	ticks := nameTicks(names, pitch, width+6)
	if width+6 > pitch && width > tickPen.width("0000") {
		ticks = nameTicks(names, pitch, tickPen.size+2)
		style := &s.X.Tick.Label
		style.Rotation, style.XAlign, style.YAlign = quarterTurn, text.XRight, text.YCenter
		for i := range ticks {
			ticks[i].Label += " "
		}
		s.size.Y += width - tickPen.size
	}
	s.X.Tick.Marker = ticks
	s.zoom(s.x.interval, s.y.interval)
}

// addBars draws the i-th series in one of the slots that each label has.
func (s *sketch) addBars(i, slot, slots int) {
	t, fill := s.traces[i], seriesLine(i).Color
	if i >= maxSeries/2 {
		fill = tint(fill, 0.45)
	}
	s.explain(i, boxSymbol(fill), "")
	var boxes []vg.Rectangle
	s.layers = slices.Insert(s.layers, 0, func(c draw.Canvas) {
		for _, box := range boxes {
			fillBox(c, fill, box)
		}
	})
	width := 0.8 / float64(slots)
	for k, v := range t.y {
		// A bar that a fixed range cuts short would show a wrong value.
		if s.omitted.add(s.y.fault(v)) {
			continue
		}
		left := float64(k) - 0.4 + float64(slot)*width
		box := vg.Rectangle{Min: s.point(left, min(v, 0)), Max: s.point(left+width, max(v, 0))}
		if boxes = append(boxes, box); t.low != nil {
			s.addErrorBar((box.Min.X+box.Max.X)/2, t.low[k], t.high[k], ink)
		}
	}
}
