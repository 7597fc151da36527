package viz

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const quarterTurn = math.Pi / 2

func length(p vg.Point) vg.Length { return vg.Length(math.Hypot(float64(p.X), float64(p.Y))) }

// leftOf turns p a quarter turn anticlockwise.
func leftOf(p vg.Point) vg.Point { return vg.Point{X: -p.Y, Y: p.X} }

func around(centre vg.Point, halfWidth, halfHeight vg.Length) vg.Rectangle {
	half := vg.Point{X: halfWidth, Y: halfHeight}
	return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

func encloses(outer, inner vg.Rectangle) bool {
	return outer.Min.X <= inner.Min.X && inner.Max.X <= outer.Max.X && outer.Min.Y <= inner.Min.Y && inner.Max.Y <= outer.Max.Y
}

// nearestIn returns the point of r that is closest to p.
func nearestIn(r vg.Rectangle, p vg.Point) vg.Point {
	return vg.Point{X: max(r.Min.X, min(r.Max.X, p.X)), Y: max(r.Min.Y, min(r.Max.Y, p.Y))}
}

func fillBox(c draw.Canvas, fill color.Color, box vg.Rectangle) {
	c.SetColor(fill)
	c.Fill(box.Path())
}

// fillDot joins four Bézier curves, because the PDF canvas does not fill arcs cleanly.
func fillDot(c draw.Canvas, fill color.Color, centre vg.Point, radius vg.Length) {
	const handle = 4 * (math.Sqrt2 - 1) / 3
	var path vg.Path
	from := vg.Point{X: radius}
	path.Move(centre.Add(from))
	for range 4 {
		to := leftOf(from)
		path.CubeTo(centre.Add(from).Add(to.Scale(handle)), centre.Add(to).Add(from.Scale(handle)), centre.Add(to))
		from = to
	}
	path.Close()
	c.SetColor(fill)
	c.Fill(path)
}

// fillArrowhead centres an arrowhead of the given length on a point.
func fillArrowhead(c draw.Canvas, fill color.Color, centre, direction vg.Point, size vg.Length) {
	ahead := direction.Scale(size / 2 / length(direction))
	base, side := centre.Sub(ahead), leftOf(ahead).Scale(0.8)
	c.FillPolygon(fill, []vg.Point{centre.Add(ahead), base.Add(side), base.Sub(side)})
}
