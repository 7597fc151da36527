package viz

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	smallPen  = pen{size: 9.5, color: rgb(0x444)}
	wireLine  = draw.LineStyle{Color: paleInk, Width: 1}
	linkLine  = draw.LineStyle{Color: ink, Width: 1.3}
	frameLine = draw.LineStyle{Color: edgeInk, Width: 0.8, Dashes: []vg.Length{3, 2}}

	// subscripted finds a lone letter with a subscript, as in U_S or γ_1.
	subscripted = regexp.MustCompile(`(?:^|[^A-Za-z0-9_])\pL(_[\pL\pN]+)`)
)

// eachPiece splits a text at its subscripts.
func eachPiece(p pen, text string, visit func(p pen, piece string, drop vg.Length)) {
	small, done := p, 0
	small.size *= 0.8
	for _, match := range subscripted.FindAllStringSubmatchIndex(text, -1) {
		visit(p, text[done:match[2]], 0)
		visit(small, text[match[2]+1:match[3]], 0.3*p.size)
		done = match[3]
	}
	visit(p, text[done:], 0)
}

func richWidth(p pen, text string) (width vg.Length) {
	eachPiece(p, text, func(p pen, piece string, _ vg.Length) { width += p.width(piece) })
	return width
}

func writeRich(c draw.Canvas, p pen, centre vg.Point, text string) {
	centre.X -= richWidth(p, text) / 2
	eachPiece(p, text, func(p pen, piece string, drop vg.Length) {
		p.write(c, centre.Sub(vg.Point{Y: drop}), piece)
		centre.X += p.width(piece)
	})
}

func outline(c draw.Canvas, line draw.LineStyle, box vg.Rectangle) {
	c.SetLineStyle(line)
	c.Stroke(box.Path())
}

// panel ends the wires in arrows where they go on, as they do at the end of a diagram that is cut.
func (d *diagram) panel(cut bool) panel {
	rows, head, width := d.rows(), vg.Length(0), vg.Length(0)
	if slices.ContainsFunc(d.columns, func(c column) bool { return c.section != nil }) {
		head = sectionHeight
	}
	for _, row := range rows {
		used := d.indent + 2*columnGap
		for _, col := range row {
			used += col.width + columnGap
		}
		width = max(width, used)
	}
	pitch := head + d.height + rowGap
	size := vg.Point{X: max(width, 380), Y: pitch*vg.Length(len(rows)) - rowGap + 2}
	return panel{size: size, key: d.remarks(), plot: func(c draw.Canvas) {
		for i, row := range rows {
			top := size.Y - pitch*vg.Length(i) - head
			d.drawWires(c, top, width, cut || i < len(rows)-1)
			d.drawRow(c, top, row)
		}
	}}
}

// remarks explain the notes, if there are any.
func (d *diagram) remarks() (key []keyRow) {
	var numbers, pins bool
	for _, col := range d.columns {
		for _, e := range col.elements {
			for _, g := range e.glyphs {
				numbers, pins = numbers || g.note != "" && !strings.HasPrefix(g.note, pinMark), pins || strings.Contains(g.note, pinMark)
			}
		}
	}
	if numbers {
		key = append(key, keyRow{text: "Numbers on a bundled wire are the qubits that a step takes."})
	}
	if pins {
		key = append(key, keyRow{text: pinMark + " gives a block's own name for the qubits of a wire."})
	}
	return key
}

func (d *diagram) drawWires(c draw.Canvas, top, end vg.Length, continued bool) {
	var start vg.Length
	for _, w := range d.wires {
		start = max(start, bodyPen.width(d.drawn(w.name))+8)
	}
	for i, w := range d.wires {
		y, line, name := top-d.depths[i], wireLine, d.drawn(w.name)
		bodyPen.write(c, vg.Point{X: start - 8 - bodyPen.width(name), Y: y}, name)
		if w.size > 1 {
			line.Width = 2.2
			c.StrokeLine2(wireLine, start+11, y-5, start+17, y+5)
			smallPen.centre(c, vg.Point{X: start + 15, Y: y + 11}, strconv.Itoa(w.size))
		}
		if c.StrokeLine2(line, start, y, end-3, y); continued {
			fillArrowhead(c, paleInk, vg.Point{X: end - 4, Y: y}, vg.Point{X: 1}, 8)
		}
	}
}

func (d *diagram) drawRow(c draw.Canvas, top vg.Length, row []column) {
	x := d.indent + columnGap
	start := x
	for i, col := range row {
		for _, e := range col.elements {
			d.drawElement(c, e, vg.Point{X: x + col.width/2, Y: top})
		}
		x += col.width + columnGap
		if i+1 < len(row) && row[i+1].section == col.section {
			continue
		}
		if s := col.section; s != nil {
			frame := vg.Rectangle{Min: vg.Point{X: start - 2.5, Y: top - d.height - 1}, Max: vg.Point{X: x - columnGap + 2.5, Y: top + 2}}
			outline(c, frameLine, frame)
			name := withDetail(d.drawn(s.name), d.drawn(greek(s.params)))
			if richWidth(tickPen, name) > frame.Size().X {
				name = tickPen.fit(d.drawn(s.name), frame.Size().X+tickPen.width("_"))
			}
			writeRich(c, pen{size: tickPen.size, color: ink}, vg.Point{X: (frame.Min.X + frame.Max.X) / 2, Y: top + 12}, name)
		}
		start = x
	}
}

// drawElement takes the point above the element at the top of its row.
func (d *diagram) drawElement(c draw.Canvas, e element, above vg.Point) {
	at := func(wire int) vg.Point { return above.Sub(vg.Point{Y: d.depths[wire]}) }
	if e.top() != e.bottom() {
		c.StrokeLines(linkLine, []vg.Point{at(e.top()), at(e.bottom())})
	}
	label, width := d.label(e), d.widthOf(e)
	for _, run := range e.runs() {
		first, last := run[0], run[len(run)-1]
		if first.shape != boxShape {
			drawShape(c, first.shape, at(first.wire))
			smallPen.write(c, at(first.wire).Add(vg.Point{X: 7, Y: 9}), first.note)
			continue
		}
		box := vg.Rectangle{
			Min: at(last.wire).Sub(vg.Point{X: width / 2, Y: d.wires[last.wire].pitch()/2 - 4}),
			Max: at(first.wire).Add(vg.Point{X: width / 2, Y: d.wires[first.wire].pitch()/2 - 4}),
		}
		hue := blue
		if e.block {
			hue = orange
		}
		fillBox(c, tint(hue, 0.25), box)
		outline(c, draw.LineStyle{Color: hue, Width: 1}, box)
		middle := box.Min.Add(box.Max).Scale(0.5)
		if d.stacks(run) && first.note != "" {
			writeRich(c, bodyPen, middle.Add(vg.Point{Y: 6.5}), label)
			smallPen.centre(c, middle.Sub(vg.Point{Y: 8}), first.note)
			continue
		}
		writeRich(c, bodyPen, middle.Add(vg.Point{X: noteRoom(run) / 2}), label)
		for _, g := range run {
			smallPen.write(c, vg.Point{X: box.Min.X + 3, Y: at(g.wire).Y}, g.note)
		}
	}
	if e.boxless() {
		writeRich(c, bodyPen, at(e.top()).Add(vg.Point{X: -richWidth(bodyPen, label)/2 - 7, Y: 9}), label)
	}
}

func drawShape(c draw.Canvas, s shape, at vg.Point) {
	cross := func(arm vg.Point) {
		c.StrokeLines(linkLine, []vg.Point{at.Sub(arm), at.Add(arm)}, []vg.Point{at.Sub(leftOf(arm)), at.Add(leftOf(arm))})
	}
	switch s {
	case swapShape:
		cross(vg.Point{X: 5, Y: 5})
	case flipShape:
		fillDot(c, ink, at, 7)
		fillDot(c, paper, at, 5.7)
		cross(vg.Point{X: 6.5})
	default:
		if fillDot(c, ink, at, 4.3); s != onShape {
			fillDot(c, paper, at, 3)
		}
		if s == mixedShape {
			fillBox(c, ink, around(at.Sub(vg.Point{X: 1.5}), 1.5, 2.8))
		}
	}
}
