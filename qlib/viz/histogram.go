package viz

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
)

const maxHistogramBins = 1000

// Histogram counts values in bins of equal width, or with LogX of equal ratio. The values are as y is for [Line];
// several series share their bins. A bin holds its lower edge, and the last also its upper one.
// Whole numbers get bins that each span as many of them, unless Bins or XRange is set.
func Histogram(values any, opts ...Options) (*Figure, error) {
	traces, err := tracesOf(nil, values)
	if err != nil {
		return nil, err
	}
	s, err := newSketch(traces, opts)
	if err != nil {
		return nil, err
	}
	if s.opts.Bins < 0 || s.opts.Bins > maxHistogramBins {
		return nil, fmt.Errorf("a histogram has from 1 to %d bins, not %d", maxHistogramBins, s.opts.Bins)
	}
	var all, references []float64
	for _, t := range traces {
		if t.low != nil {
			return nil, errors.New("a histogram counts values, so Error, Low and High do not apply")
		} else if t.reference {
			references = append(references, t.y...)
		} else {
			all = append(all, t.y...)
		}
	}
	if s.x, err = newRuler(all, s.opts.LogX, s.opts.XRange); err != nil {
		return nil, err
	}
	edges := binEdges(all, s.x, s.opts)
	counts := make([][]float64, len(traces))
	for i, t := range traces {
		if !t.reference {
			counts[i] = s.count(t.y, edges)
		}
	}
	whole := s.x.whole
	s.x, _ = newRuler(slices.Concat(edges, references), s.opts.LogX, s.opts.XRange) // the range passed above
	s.x.whole = whole
	if s.y, err = barRuler(slices.Concat(counts...), s.opts); err != nil {
		return nil, err
	}
	s.Y.Label.Text = cmp.Or(s.Y.Label.Text, "count")
	s.showRulers(s.x, s.y)
	s.lines = []string{fmt.Sprintf("%s from %s to %s", words.Count(len(edges)-1, "bin"), words.Number(edges[0]), words.Number(edges[len(edges)-1]))}
	for i, t := range traces {
		if t.reference {
			s.lines = append(s.lines, t.describe(nil))
			s.addReference(i, true)
			continue
		}
		s.lines = append(s.lines, fmt.Sprintf("%s: %s; counts %.0f", cmp.Or(t.name, "values"), summarize(t.y), counts[i]))
		s.addSteps(i, edges, counts[i])
	}
	if slices.ContainsFunc(slices.Concat(counts...), func(n float64) bool { return n > 0 && s.y.fault(n) != "" }) {
		s.key = append(s.key, keyRow{text: "Some counts are outside the range."})
	}
	return s.finish("Histogram"), nil
}

// binEdges covers the values that are on the ruler, by default with about as many bins as Rice's rule gives.
func binEdges(values []float64, r ruler, o Options) []float64 {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return r.fault(v) != "" })
	ends := spanOf(values)
	if r.fixed {
		ends = interval{o.XRange[0], o.XRange[1]}
	} else if ends.width() < 0 {
		ends = interval{1, 1}
	}
	count := cmp.Or(o.Bins, min(maxBins, max(1, int(math.Ceil(2*math.Cbrt(float64(len(values))))))))
	span := interval{r.position(ends.low), r.position(ends.high)}
	width, exact := span.width()/float64(count), true
	switch {
	case span.width() <= 1e3*span.resolution():
		span, exact = span.widened(max(1, 1e4*span.resolution())), false
		count, width = 1, span.width()
	case o.Bins > 0 || r.fixed || r.logarithmic:
	case r.whole:
		if width = math.Ceil(width); span.width() <= maxListed {
			width = 1
		}
		count, exact = int(span.width()/width)+1, false
		span.low -= 0.5
	default:
		width, exact = roundStep(width/1.5), false
		span.low = math.Floor(span.low/width) * width
		count = int(math.Ceil(span.width() / width))
	}
	edges := make([]float64, count+1)
	for i := range edges {
		if edges[i] = span.low + float64(i)*width; r.logarithmic {
			edges[i] = math.Pow(10, edges[i])
		}
		// The edge 3 × 0.1 must be the 0.3 that users write.
		edges[i], _ = strconv.ParseFloat(strconv.FormatFloat(edges[i], 'g', 15, 64), 64)
	}
	if exact {
		edges[0], edges[count] = ends.low, ends.high
	}
	return edges
}

func (s *sketch) count(values, edges []float64) []float64 {
	counts := make([]float64, len(edges)-1)
	inner := edges[1:len(counts)]
	for _, v := range values {
		if !s.omitted.add(s.x.fault(v)) {
			counts[sort.Search(len(inner), func(i int) bool { return inner[i] > v })]++
		}
	}
	return counts
}

// addSteps fills the i-th series under all the outlines, so that none is hidden.
func (s *sketch) addSteps(i int, edges, counts []float64) {
	line, fill := seriesLine(i), tint(seriesLine(i).Color, 0.25)
	if i > 0 {
		line.Dashes = dashes(i - 1)
	}
	steps := []vg.Point{s.point(edges[0], 0)}
	for k, n := range counts {
		steps = append(steps, s.point(edges[k], n), s.point(edges[k+1], n))
	}
	steps = append(steps, s.point(edges[len(counts)], 0))
	s.ground = append(s.ground, func(c draw.Canvas) { c.FillPolygon(fill, steps) })
	s.layers = append(s.layers, func(c draw.Canvas) { c.StrokeLines(line, steps) })
	s.explain(i, func(c draw.Canvas, at vg.Point) {
		boxSymbol(fill)(c, at)
		c.StrokeLine2(line, at.X-8, at.Y+5, at.X+8, at.Y+5)
	}, words.Count(len(s.traces[i].y), "value"))
}
