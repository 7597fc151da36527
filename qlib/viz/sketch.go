package viz

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
)

var plotSize = vg.Point{X: 520, Y: 290}

// A sketch is a plot of a user's series in the making.
type sketch struct {
	*axes
	opts    Options
	figure  *Figure
	traces  []trace
	x, y    ruler
	omitted omissions
	key     []keyRow
	lines   []string // the data in words
	// Layers are drawn in order, and those of the ground under the grid.
	ground, layers []func(draw.Canvas)
}

func newSketch(traces []trace, opts []Options) (*sketch, error) {
	o, err := atMostOne(opts)
	s := &sketch{opts: o, figure: new(Figure), traces: traces, omitted: omissions{}}
	s.axes = newAxes(plotSize, s.caption(o.XLabel, "x", plotSize.X-80), s.caption(o.YLabel, "y", plotSize.Y-40))
	return s, err
}

func (s *sketch) caption(text, standIn string, width vg.Length) string {
	return bodyPen.fit(s.figure.caption(text, standIn), width)
}

// heights returns all that the vertical scale should hold.
func (s *sketch) heights() (values []float64) {
	for _, t := range s.traces {
		values = slices.Concat(values, t.y, t.low, t.high)
	}
	return values
}

// point puts values that are beyond a scale at its end.
func (s *sketch) point(x, y float64) vg.Point { return s.at(s.x.place(x), s.y.place(y)) }

// explain adds a named series to the key.
func (s *sketch) explain(i int, mark symbol, detail string) {
	if name := s.traces[i].name; name != "" {
		s.key = append(s.key, keyRow{mark, s.figure.caption(name, fmt.Sprint("series ", i+1)), detail})
	}
}

// addReference draws the i-th series as a dashed line at its one value, which is an x if the line is upright.
func (s *sketch) addReference(i int, upright bool) {
	v, line := s.traces[i].y[0], seriesLine(i)
	line.Width, line.Dashes = 1.2, dashes(s.referencesBefore(i))
	s.explain(i, lineSymbol(line), words.Number(v))
	scale, from, to := s.y, s.area.Min, s.area.Max
	if at := s.point(v, v); upright {
		scale, from.X, to.X = s.x, at.X, at.X
	} else {
		from.Y, to.Y = at.Y, at.Y
	}
	if !s.omitted.add(scale.fault(v)) {
		s.layers = append(s.layers, func(c draw.Canvas) { c.StrokeLine2(line, from.X, from.Y, to.X, to.Y) })
	}
}

func (s *sketch) referencesBefore(i int) int {
	return len(slices.DeleteFunc(slices.Clone(s.traces[:i]), isData))
}

// addErrorBar gives no cap to an end that is off the scale.
func (s *sketch) addErrorBar(x vg.Length, low, high float64, ink color.Color) {
	if s.y.fault(low) == "NaN" || s.y.fault(high) == "NaN" {
		return
	}
	height := func(v float64) vg.Length { return s.at(s.x.low, s.y.place(v)).Y }
	lines := [][]vg.Point{{{X: x, Y: height(low)}, {X: x, Y: height(high)}}}
	for _, end := range []float64{low, high} {
		if s.y.fault(end) == "" {
			lines = append(lines, []vg.Point{{X: x - 3, Y: height(end)}, {X: x + 3, Y: height(end)}})
		}
	}
	s.layers = append(s.layers, func(c draw.Canvas) { c.StrokeLines(draw.LineStyle{Color: ink, Width: 1}, lines...) })
}

// finish makes the figure. Its kind heads the text of a plot that has no title.
func (s *sketch) finish(kind string) *Figure {
	f, o := s.figure, s.opts
	key := append(s.key, s.omitted.remarks()...)
	f.page.title = f.caption(o.Title, kind)
	text := []string{cmp.Or(words.Line(o.Title, 200), kind)}
	text = append(text, f.addNotes(o.Notes)...)
	for i, label := range []string{o.XLabel, o.YLabel, o.ZLabel} {
		if label != "" {
			text = append(text, "xyz"[i:i+1]+": "+words.Line(label, 200))
		}
	}
	f.text = strings.Join(slices.Concat(text, s.lines, remarksOf(key)), "\n")
	a, ground, layers := s.axes, s.ground, s.layers
	f.page.panels = []panel{{size: a.size, key: key, plot: func(c draw.Canvas) {
		for _, layer := range ground {
			layer(c)
		}
		a.drawGrid(c)
		a.Draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Max: a.size}})
		for _, layer := range layers {
			layer(c)
		}
	}}}
	return f
}

// addNotes puts lines under the title, or above the picture if the font cannot draw them. It returns them fit to print.
func (f *Figure) addNotes(notes []string) (lines []string) {
	for _, note := range notes {
		note = words.Line(note, 1000)
		if lines = append(lines, note); drawable(note) {
			f.page.notes = append(f.page.notes, note)
		} else {
			f.html += paragraph(note)
		}
	}
	return lines
}

func remarksOf(key []keyRow) (remarks []string) {
	for _, row := range key {
		if row.symbol == nil {
			remarks = append(remarks, row.text)
		}
	}
	return remarks
}

// tint mixes a colour with white, and keeps it a #rgb colour.
func tint(c color.Color, strength float64) color.Color {
	r, g, b, _ := c.RGBA()
	mix := func(v uint32) int { return 15 - int(strength*float64(15-v>>12)+0.5) }
	return rgb(mix(r)<<8 | mix(g)<<4 | mix(b))
}

func boxSymbol(fill color.Color) symbol {
	return func(c draw.Canvas, at vg.Point) { fillBox(c, fill, around(at, 8, 5)) }
}
