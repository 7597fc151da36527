package viz

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
)

// maxMarked is the most points of a line that are marked; a scatter plot of more has small dots.
const maxMarked = 40

// Line joins the points (x[i], y[i]) in order. A nil x stands for the indices.
//
// y is a slice of any integer or floating-point type, a gonum vector or a [Series]; or several,
// as a []Series, a slice of slices, or a map from names to slices:
//
//	viz.Line(depths, gaps, viz.Options{XLabel: "depth", YLabel: "gap", LogY: true})
//	viz.Line(depths, []viz.Series{{Name: "Grover", Y: gaps, Error: errs}, {Name: "target", Y: 0.01}})
//
// A value that has no place on its axis, such as NaN, breaks the line, and is counted under the plot.
func Line(x, y any, opts ...Options) (*Figure, error) { return plotPoints(x, y, opts, true, plotSize) }

// Scatter marks the points (x[i], y[i]). It takes what [Line] takes.
func Scatter(x, y any, opts ...Options) (*Figure, error) {
	return plotPoints(x, y, opts, false, plotSize)
}

func plotPoints(x, y any, opts []Options, joined bool, size vg.Point) (*Figure, error) {
	traces, err := tracesOf(x, y)
	if err != nil {
		return nil, err
	}
	s, err := newSketch(traces, opts)
	if err != nil {
		return nil, err
	}
	s.size = size
	var xs []float64
	for _, t := range traces {
		xs = append(xs, t.x...)
	}
	var xErr, yErr error
	s.x, xErr = newRuler(xs, s.opts.LogX, s.opts.XRange)
	s.y, yErr = newRuler(s.heights(), s.opts.LogY, s.opts.YRange)
	if err := cmp.Or(xErr, yErr); err != nil {
		return nil, err
	}
	s.showRulers(s.x, s.y)
	for i, t := range traces {
		s.lines = append(s.lines, t.describe(func(k int) string { return words.Number(t.x[k]) }))
		if t.reference {
			s.addReference(i, false)
		} else {
			s.addPoints(i, joined)
		}
	}
	if joined {
		return s.finish("Line plot"), nil
	}
	return s.finish("Scatter plot"), nil
}

func (s *sketch) addPoints(i int, joined bool) {
	t, line, mark := s.traces[i], seriesLine(i), seriesMark(i)
	few := len(t.y) <= maxMarked
	banded := joined && t.low != nil && len(t.y) > 1 && (t.band || !few)
	if banded {
		s.addBand(t, line)
	}
	var marks []vg.Point
	for k := range t.y {
		if s.omitted.add(s.x.fault(t.x[k]), s.y.fault(t.y[k])) {
			continue
		}
		at := s.point(t.x[k], t.y[k])
		marks = append(marks, at)
		if t.low != nil && !banded {
			s.addErrorBar(at.X, t.low[k], t.high[k], line.Color)
		}
	}
	// Where there are too many points to mark, shapes still tell several series apart.
	several := slices.ContainsFunc(s.traces[:i], isData) || slices.ContainsFunc(s.traces[i+1:], isData)
	switch {
	case few:
	case !several:
		mark = dotSymbol(line.Color)
	case !joined:
		mark = scaledMark(i, 0.6)
	}
	var pieces [][]vg.Point
	if joined {
		if !few && several {
			marks = spaced(marks, i, len(s.traces))
		} else if !few {
			marks = nil
		}
		var lone []vg.Point
		pieces, lone = s.pieces(t.x, t.y)
		marks = append(marks, lone...)
	}
	marks = distinct(marks)
	s.explain(i, func(c draw.Canvas, at vg.Point) {
		if joined {
			lineSymbol(line)(c, at)
		}
		if few || several || !joined {
			mark(c, at)
		}
	}, "")
	s.layers = append(s.layers, func(c draw.Canvas) {
		c.StrokeLines(line, pieces...)
		for _, at := range marks {
			mark(c, at)
		}
	})
}

func isData(t trace) bool { return !t.reference }

// pieces returns the visible parts of a line, and its points that have no neighbour to join.
func (s *sketch) pieces(x, y []float64) (pieces [][]vg.Point, lone []vg.Point) {
	var run []vg.Point
	flush := func() {
		if len(run) == 1 && s.area.Contains(run[0]) {
			lone = append(lone, run[0])
		}
		if len(run) > 1 {
			pieces = append(pieces, simplified(s.area.ClipLinesXY(run))...)
		}
		run = nil
	}
	// A point that is far outside a fixed range is drawn in from a distance that the clipping can reckon with.
	near := func(r ruler, v float64) float64 {
		return min(max(r.position(v), r.low-1e6*r.width()), r.high+1e6*r.width())
	}
	for k := range y {
		if plottable(s.x.position(x[k])) && plottable(s.y.position(y[k])) {
			run = append(run, s.at(near(s.x, x[k]), near(s.y, y[k])))
		} else {
			flush()
		}
	}
	flush()
	return pieces, lone
}

// simplified thins lines, and cuts them into short ones, which the PNG canvas strokes far faster.
func simplified(lines [][]vg.Point) (short [][]vg.Point) {
	const longest vg.Length = 300
	for _, line := range lines {
		if len(line) > maxMarked {
			line = thinned(line)
		}
		start, run := 0, vg.Length(0)
		for i := 1; i < len(line); i++ {
			if run += length(line[i].Sub(line[i-1])); run > longest && len(line) > maxMarked || i == len(line)-1 {
				short, start, run = append(short, line[start:i+1]), i, 0
			}
		}
	}
	return short
}

// addBand also draws the band's edges, which show where a later band covers it.
// Points that share a column of pixels are one, with the widest of their bounds.
func (s *sketch) addBand(t trace, line draw.LineStyle) {
	const pointsPerShape = 20 // as for strokes
	var lows, highs []vg.Point
	var shapes, edges [][]vg.Point
	flush := func() {
		for from := 0; from < len(lows); from += pointsPerShape {
			to := min(from+pointsPerShape+3, len(lows)) // an overlap leaves no seam
			top := slices.Clone(highs[from:to])
			slices.Reverse(top)
			shapes = append(shapes, slices.Concat(lows[from:to], top))
		}
		edges, lows, highs = append(edges, simplified([][]vg.Point{lows, highs})...), nil, nil
	}
	for k, x := range t.x {
		if s.x.fault(x) != "" || math.IsNaN(t.low[k]) || math.IsNaN(t.high[k]) {
			flush()
			continue
		}
		low, high := s.point(x, t.low[k]), s.point(x, t.high[k])
		if last := len(lows) - 1; last >= 0 && math.Abs(float64(low.X-lows[last].X))*pixelsPerPoint < 1 {
			lows[last].Y, highs[last].Y = min(lows[last].Y, low.Y), max(highs[last].Y, high.Y)
		} else {
			lows, highs = append(lows, low), append(highs, high)
		}
	}
	flush()
	s.ground = append(s.ground, func(c draw.Canvas) {
		for _, shape := range shapes {
			c.FillPolygon(tint(line.Color, 0.25), shape)
		}
	})
	edge := draw.LineStyle{Color: tint(line.Color, 0.55), Width: 0.6}
	s.layers = slices.Insert(s.layers, 0, func(c draw.Canvas) { c.StrokeLines(edge, edges...) })
}
