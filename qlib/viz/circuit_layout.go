package viz

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	diagramWidth vg.Length = 860
	// A diagram fills pageHeight by default, and never more than tallestDiagram.
	pageHeight, tallestDiagram vg.Length = 1400, 12_000
	columnGap, rowGap          vg.Length = 8, 16
	sectionHeight              vg.Length = 22
)

// A column holds elements whose wires do not cross.
type column struct {
	elements []element
	width    vg.Length
	section  *section
}

// A diagram puts each element in the first column that is free, and wraps the columns into rows.
type diagram struct {
	figure  *Figure
	wires   []wire
	depths  []vg.Length // of each wire, below the top of its row
	height  vg.Length   // of a row's wires
	indent  vg.Length   // the room for their names
	maxRows int
	columns []column
	free    []int             // the first free column of each wire
	shown   map[string]string // the stand-ins for texts that the font cannot draw
}

func newDiagram(f *Figure, wires []wire, rows int) *diagram {
	d := &diagram{figure: f, wires: wires, free: make([]int, len(wires)), shown: map[string]string{}}
	for _, w := range wires {
		d.depths = append(d.depths, d.height+w.pitch()/2)
		d.height += w.pitch()
		d.indent = max(d.indent, bodyPen.width(d.drawn(w.name))+8)
	}
	if slices.ContainsFunc(wires, func(w wire) bool { return w.size > 1 }) {
		d.indent += 30
	}
	pitch := d.height + rowGap + sectionHeight
	d.maxRows = max(1, min(cmp.Or(rows, int(pageHeight/pitch)), int(tallestDiagram/pitch)))
	return d
}

// pitch gives a bundle room for its notes.
func (w wire) pitch() vg.Length {
	if w.size > 1 {
		return 38
	}
	return 28
}

// drawn returns the text, or a stand-in that the figure explains.
func (d *diagram) drawn(text string) string {
	if _, met := d.shown[text]; !met {
		if drawable(text) {
			return text
		}
		d.shown[text] = d.figure.caption(text, fmt.Sprint("name ", len(d.shown)+1))
	}
	return d.shown[text]
}

// add reports whether there was room for the element.
func (d *diagram) add(e element) bool {
	if n := len(d.columns); n > 0 && d.columns[n-1].section != e.section {
		for w := range d.free {
			d.free[w] = n
		}
	}
	at := slices.Max(d.free[e.top() : e.bottom()+1])
	count := len(d.columns)
	if at == count {
		d.columns = append(d.columns, column{section: e.section})
	}
	before := d.columns[at].width
	width := d.widthOf(e)
	if e.section != nil && (at == 0 || d.columns[at-1].section != e.section) {
		width = max(width, min(richWidth(tickPen, d.drawn(e.section.name))+6, 90))
	}
	d.columns[at].width = max(before, width)
	if width > before && len(d.rows()) > d.maxRows {
		d.columns[at].width = before
		d.columns = d.columns[:count]
		return false
	}
	d.columns[at].elements = append(d.columns[at].elements, e)
	for w := e.top(); w <= e.bottom(); w++ {
		d.free[w] = at + 1
	}
	return true
}

func (d *diagram) rows() [][]column {
	return wrapped(d.columns, func(i int) float64 { return float64(d.columns[i].width + columnGap) }, float64(diagramWidth-d.indent-2*columnGap))
}

// wrapped breaks items into rows that are no wider than the limit, unless one item is. There is at least one row.
func wrapped[T any](items []T, width func(i int) float64, limit float64) (rows [][]T) {
	start, used := 0, 0.0
	for i := range items {
		if used += width(i); used > limit && i > start {
			rows, start, used = append(rows, items[start:i]), i, width(i)
		}
	}
	return append(rows, items[start:])
}

// runs groups an element's glyphs: boxes on neighbouring wires are one, and every other glyph stands alone.
func (e element) runs() (runs [][]glyph) {
	for rest := e.glyphs; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[0].shape == boxShape && rest[n].shape == boxShape && rest[n].wire == rest[0].wire+n {
			n++
		}
		runs, rest = append(runs, rest[:n]), rest[n:]
	}
	return runs
}

// boxless reports whether the element's name has to stand beside its controls, as that of a controlled global phase does.
func (e element) boxless() bool {
	return !slices.ContainsFunc(e.glyphs, func(g glyph) bool { return g.shape == boxShape || g.shape == flipShape || g.shape == swapShape })
}

func withDetail(name, detail string) string {
	if detail == "" {
		return name
	}
	return name + "(" + detail + ")"
}

func (d *diagram) label(e element) string {
	return bodyPen.fit(withDetail(d.drawn(e.name), d.drawn(e.detail)), 220)
}

// noteRoom is the width that the notes of a box on several wires take, to the left of its label.
func noteRoom(run []glyph) (width vg.Length) {
	for _, g := range run {
		if g.note != "" {
			width = max(width, smallPen.width(g.note)+4)
		}
	}
	return width
}

// stacks reports whether a box has its note under its label.
func (d *diagram) stacks(run []glyph) bool { return len(run) == 1 && d.wires[run[0].wire].size > 1 }

func (d *diagram) widthOf(e element) vg.Length {
	width, label := vg.Length(16), richWidth(bodyPen, d.label(e))
	if e.boxless() {
		width = 2 * (label + 8)
	}
	for _, run := range e.runs() {
		switch note := noteRoom(run); {
		case run[0].shape != boxShape:
			width = max(width, 2*note+10)
		case d.stacks(run):
			width = max(width, 22, label+10, note+4)
		default:
			width = max(width, 22, label+10+note)
		}
	}
	return width
}
