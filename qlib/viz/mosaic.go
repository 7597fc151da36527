package viz

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A mosaic is a grid of coloured cells between rising edges.
type mosaic struct {
	xs, ys []vg.Length
	// colour returns a cell's #rgb colour. Row 0 is the lowest.
	colour func(column, row int) int
}

// layOut reads the colours, and returns what draws them.
//
// Neighbours have to overlap, or the smoothing of their edges would leave white seams.
// Each reaches only under those that are drawn after it, so that no colour gains on another.
func (m mosaic) layOut() func(draw.Canvas) {
	const bleed = 0.5
	type patch struct {
		box    vg.Rectangle
		colour int
	}
	var patches []patch
	columns, rows := len(m.xs)-1, len(m.ys)-1
	for row := range rows {
		for from, to := 0, 1; from < columns; to++ {
			if colour := m.colour(from, row); to == columns || m.colour(to, row) != colour {
				end := vg.Point{X: min(m.xs[to]+bleed, m.xs[columns]), Y: min(m.ys[row+1]+bleed, m.ys[rows])}
				patches, from = append(patches, patch{vg.Rectangle{Min: vg.Point{X: m.xs[from], Y: m.ys[row]}, Max: end}, colour}), to
			}
		}
	}
	return func(c draw.Canvas) {
		for _, p := range patches {
			fillBox(c, rgb(p.colour), p.box)
		}
	}
}

// evenEdges cuts a length into equal parts.
func evenEdges(from, to vg.Length, parts int) []vg.Length {
	edges := make([]vg.Length, parts+1)
	for i := range edges {
		edges[i] = from + (to-from)*vg.Length(i)/vg.Length(parts)
	}
	return edges
}
