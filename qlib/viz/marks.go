package viz

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
)

// seriesMark returns the mark of the i-th series, whose shape tells it apart without colour.
func seriesMark(i int) symbol { return scaledMark(i, 1) }

// scaledMark has a shape for each colour, and hollows it once the colours run out.
func scaledMark(i int, scale vg.Length) symbol {
	const shapes = 6
	shape := func(c draw.Canvas, fill color.Color, at vg.Point, unit vg.Length) {
		switch i % shapes {
		case 0:
			fillDot(c, fill, at, 4*unit)
		case 1:
			fillBox(c, fill, around(at, 3.5*unit, 3.5*unit))
		case 2:
			fillArrowhead(c, fill, at, vg.Point{Y: 1}, 10*unit)
		case 3:
			r := 5 * unit
			c.FillPolygon(fill, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y + r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y - r}})
		case 4:
			fillArrowhead(c, fill, at, vg.Point{Y: -1}, 10*unit)
		default:
			fillBox(c, fill, around(at, 5*unit, 1.7*unit))
			fillBox(c, fill, around(at, 1.7*unit, 5*unit))
		}
	}
	return func(c draw.Canvas, at vg.Point) {
		shape(c, seriesLine(i).Color, at, scale)
		if i >= shapes {
			shape(c, paper, at, scale/2)
		}
	}
}

// spaced picks a few of a line's points to mark, at even lengths along it.
// The i-th of n lines starts i/n of a space later, so that the marks of close lines stay apart.
func spaced(points []vg.Point, i, n int) (marks []vg.Point) {
	var total vg.Length
	for k := 1; k < len(points); k++ {
		total += length(points[k].Sub(points[k-1]))
	}
	const count = 7
	run, next := vg.Length(0), total/count*(vg.Length(i)+0.5)/vg.Length(n)
	for k := 1; k < len(points) && len(marks) < count; k++ {
		if run += length(points[k].Sub(points[k-1])); run >= next {
			marks, next = append(marks, points[k]), next+total/count
		}
	}
	return marks
}

func dotSymbol(fill color.Color) symbol {
	return func(c draw.Canvas, at vg.Point) { fillDot(c, fill, at, 2) }
}

// distinct drops the points that would be drawn over an earlier one, so that a long history makes a small file.
func distinct(points []vg.Point) []vg.Point {
	taken := map[[2]int]bool{}
	return slices.DeleteFunc(points, func(p vg.Point) bool {
		cell := [2]int{int(p.X / 1.5), int(p.Y / 1.5)}
		seen := taken[cell]
		taken[cell] = true
		return seen
	})
}

// thinned keeps, of a line that runs from left to right, the ends and the extremes in each column of pixels.
func thinned(line []vg.Point) (kept []vg.Point) {
	column := func(p vg.Point) float64 { return math.Floor(float64(p.X) * pixelsPerPoint) }
	byHeight := func(a, b vg.Point) int { return cmp.Compare(a.Y, b.Y) }
	for len(line) > 0 {
		n := 1
		for n < len(line) && column(line[n]) == column(line[0]) {
			n++
		}
		kept = append(kept, line[0], slices.MinFunc(line[:n], byHeight), slices.MaxFunc(line[:n], byHeight), line[n-1])
		line = line[n:]
	}
	return slices.Compact(kept)
}

// caption makes a user's name fit for a picture. One that the font cannot draw gives way to its stand-in.
func (f *Figure) caption(name, standIn string) string {
	name = strings.TrimSpace(words.Line(name, 200))
	if !drawable(name) {
		f.html += paragraph(standIn + ": " + name)
		return standIn
	}
	return name
}

// framed finishes a panel of axes with a grid, and what data draws over them.
func (a *axes) framed(title string, key []keyRow, data func(draw.Canvas)) panel {
	return panel{heading: heading{title: title}, size: a.size, key: key, plot: func(c draw.Canvas) {
		a.drawGrid(c)
		a.Draw(c)
		data(c)
	}}
}
