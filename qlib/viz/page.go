package viz

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	margin      vg.Length = 14
	gutter      vg.Length = 28
	titleHeight vg.Length = 21
	lineHeight  vg.Length = 17
	symbolWidth vg.Length = 30
	// maxNoteLines bounds each note, as some come from files.
	maxNoteLines = 4
)

// A page is a heading above a row of panels.
type page struct {
	heading
	panels []panel
}

// A panel is a plot between its heading and its key.
type panel struct {
	heading
	size vg.Point          // of the plot alone
	plot func(draw.Canvas) // draws between the origin and size
	key  []keyRow
}

type heading struct {
	title string
	notes []string
}

type symbol func(c draw.Canvas, centre vg.Point)

// A keyRow explains a symbol. A row without one is a remark.
type keyRow struct {
	symbol symbol
	text   string
	detail string // set flush right
}

// frame returns the width of the row of panels, and the heights of the page's four bands.
func (p page) frame() (width, top, headings, plots, keys vg.Length) {
	for _, panel := range p.panels {
		width += panel.size.X + gutter
		headings = max(headings, panel.height(panel.size.X))
		plots = max(plots, panel.size.Y)
		keys = max(keys, lineHeight*vg.Length(len(panel.key)))
	}
	width -= gutter
	return width, p.height(width), headings, plots + lineHeight/2, keys
}

func (p page) size() vg.Point {
	width, top, headings, plots, keys := p.frame()
	return vg.Point{X: width + 2*margin, Y: top + headings + plots + keys + 2*margin}
}

func (p page) draw(canvas vg.Canvas) {
	c := draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Max: p.size()}}
	fillBox(c, paper, c.Rectangle)
	width, top, headings, plots, _ := p.frame()
	corner := vg.Point{X: margin, Y: c.Max.Y - margin}
	p.write(c, titlePen, corner, width)
	corner.Y -= top
	for _, panel := range p.panels {
		panel.write(c, subtitlePen, corner, panel.size.X)

		c.Push()
		c.Translate(corner.Sub(vg.Point{Y: headings + panel.size.Y}))
		panel.plot(draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Max: panel.size}})
		c.Pop()

		for i, row := range panel.key {
			row.write(c, corner.Sub(vg.Point{Y: headings + plots + lineHeight*(vg.Length(i)+0.5)}), panel.size.X)
		}
		corner.X += panel.size.X + gutter
	}
}

func (p page) titles() string {
	titles := []string{p.title}
	for _, panel := range p.panels {
		titles = append(titles, panel.title)
	}
	return strings.Join(slices.DeleteFunc(titles, func(title string) bool { return title == "" }), ". ")
}

func (h heading) lines(width vg.Length) []string {
	var lines []string
	for _, note := range h.notes {
		lines = append(lines, notePen.wrap(note, width, maxNoteLines)...)
	}
	return lines
}

func (h heading) height(width vg.Length) vg.Length {
	if h.title == "" && len(h.notes) == 0 {
		return 0
	}
	return h.notesTop() + lineHeight*vg.Length(len(h.lines(width))) + 8
}

func (h heading) notesTop() vg.Length {
	if h.title == "" {
		return 0
	}
	return titleHeight
}

func (h heading) write(c draw.Canvas, title pen, corner vg.Point, width vg.Length) {
	title.write(c, corner.Sub(vg.Point{Y: titleHeight / 2}), title.fit(h.title, width))
	for i, line := range h.lines(width) {
		notePen.write(c, corner.Sub(vg.Point{Y: h.notesTop() + lineHeight*(vg.Length(i)+0.5)}), line)
	}
}

func (r keyRow) write(c draw.Canvas, left vg.Point, width vg.Length) {
	if r.symbol == nil {
		notePen.write(c, left, notePen.fit(r.text, width))
		return
	}
	r.symbol(c, left.Add(vg.Point{X: symbolWidth/2 - 3}))
	if r.detail != "" {
		width -= notePen.width(r.detail)
		notePen.write(c, left.Add(vg.Point{X: width}), r.detail)
		width -= bodyPen.size
	}
	bodyPen.write(c, left.Add(vg.Point{X: symbolWidth}), bodyPen.fit(r.text, width-symbolWidth))
}

func lineSymbol(line draw.LineStyle) symbol {
	return func(c draw.Canvas, centre vg.Point) {
		c.StrokeLine2(line, centre.X-12, centre.Y, centre.X+12, centre.Y)
	}
}
