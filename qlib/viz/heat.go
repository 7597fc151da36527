package viz

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
)

const (
	colourBarWidth vg.Length = 90
	// maxCells is the most rows or columns that are drawn; more would be finer than the pixels.
	maxCells = 600
)

// heatShades follow the viridis scale from dark to light, so they keep their order in grey and for the colour-blind.
var heatShades = []int{0x405, 0x416, 0x427, 0x448, 0x458, 0x368, 0x378, 0x288, 0x298, 0x2a8, 0x3b7, 0x5c6, 0x7c5, 0x9d4, 0xce2, 0xfe2}

// A heat is a value for each point of a grid, at values[i][j] for x[i] and y[j].
type heat struct {
	x, y   []float64
	values [][]float64
	span   interval
}

func newHeat(x, y []float64, values [][]float64) (heat, error) {
	if err := cmp.Or(checkRising(x), checkRising(y)); err != nil {
		return heat{}, err
	}
	if len(values) != len(x) || slices.ContainsFunc(values, func(column []float64) bool { return len(column) != len(y) }) {
		return heat{}, fmt.Errorf("it needs %s of %s", words.Count(len(x), "list"), words.Count(len(y), "value"))
	}
	all := slices.Concat(values...)
	if k := slices.IndexFunc(all, func(v float64) bool { return !plottable(v) }); k >= 0 {
		return heat{}, fmt.Errorf("the value at [%d][%d] is %g", k/len(y), k%len(y), all[k])
	}
	span := spanOf(all)
	return heat{x, y, values, span.widened(max(span.width(), 1e3*span.resolution()))}, nil
}

func checkRising(axis []float64) error {
	if len(axis) < 2 {
		return fmt.Errorf("an axis has %s, and needs at least 2", words.Count(len(axis), "point"))
	}
	for i, v := range axis[1:] {
		if span := (interval{axis[i], v}); !plottable(span.magnitude()) || !(span.width() > span.resolution()) {
			return fmt.Errorf("each axis must rise through finite numbers, but %g follows %g", v, axis[i])
		}
	}
	return nil
}

// lowest returns the first point with the least value, but for rounding, which would pick among mirror images.
func (h heat) lowest() (i, j int) {
	for column, values := range h.values {
		for row, v := range values {
			if v < h.values[i][j]-1e-9*h.span.width() {
				i, j = column, row
			}
		}
	}
	return i, j
}

func (h heat) shade(v float64) int {
	return min(max(int((v-h.span.low)/h.span.width()*float64(len(heatShades))), 0), len(heatShades)-1)
}

// cells returns the points of an axis that are drawn, and the edges of their cells.
func cells(axis []float64) (drawn []int, edges []float64) {
	count := min(len(axis), maxCells)
	edges = []float64{axis[0]}
	for k := range count {
		if drawn = append(drawn, k*(len(axis)-1)/(count-1)); k > 0 {
			edges = append(edges, (axis[drawn[k-1]]+axis[drawn[k]])/2)
		}
	}
	return drawn, append(edges, axis[len(axis)-1])
}

// layOut sets the axes, and returns what draws them with the colours, and a colour bar to their right.
func (h heat) layOut(a *axes, label string) func(draw.Canvas) {
	a.show(interval{h.x[0], h.x[len(h.x)-1]}, interval{h.y[0], h.y[len(h.y)-1]})
	columns, xEdges := cells(h.x)
	rows, yEdges := cells(h.y)
	m := mosaic{colour: func(column, row int) int { return heatShades[h.shade(h.values[columns[column]][rows[row]])] }}
	for _, x := range xEdges {
		m.xs = append(m.xs, a.at(x, h.y[0]).X)
	}
	for _, y := range yEdges {
		m.ys = append(m.ys, a.at(h.x[0], y).Y)
	}
	colours := m.layOut()
	return func(c draw.Canvas) {
		colours(c)
		a.Draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Max: a.size}})
		drawColourScale(c, a.area.Rectangle, ruler{gauge: gauge{interval: h.span}}, label)
	}
}

func drawColourScale(c draw.Canvas, beside vg.Rectangle, span ruler, label string) {
	left, height := beside.Max.X+14, beside.Size().Y-lineHeight-4
	at := func(share float64) vg.Point { return vg.Point{X: left, Y: beside.Min.Y + height*vg.Length(share)} }
	for shade, hex := range heatShades {
		fillBox(c, rgb(hex), vg.Rectangle{Min: at(float64(shade) / float64(len(heatShades))), Max: at(1).Add(vg.Point{X: 12})})
	}
	for _, tick := range span.marks(max(2, float64(height/40))) {
		tickPen.write(c, at((tick.Value-span.low)/span.width()).Add(vg.Point{X: 17}), tickPen.fit(tick.Label, colourBarWidth-31))
	}
	bodyPen.write(c, vg.Point{X: left, Y: beside.Max.Y - lineHeight/2}, label)
}
