package viz

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
)

var (
	askedLine  = draw.LineStyle{Color: ink, Width: 1.4}
	forcedLine = draw.LineStyle{Color: red, Width: 1.4, Dashes: []vg.Length{4, 2}}
)

// A visit is a row of the permutation matrix.
type visit struct {
	customer int
	color    color.Color
	load     string // after it, if known
	// asked and forced are the causes of a return to the depot before it.
	asked, forced bool
}

// Encoding draws an encoding's permutation matrix and depot bits beside the routes that they decode to.
// A return is marked as forced where the next customer would not fit, whatever its bit.
func Encoding(inst *cvrp.Instance, e encode.Encoding) (*Figure, error) {
	solution, err := encode.Decode(inst, e)
	if err != nil {
		return nil, err
	}
	size := vg.Point{X: 420, Y: 330}
	m, err := mapRoutes(inst, solution.Routes, size)
	if err != nil {
		return nil, err
	}
	m.title = fmt.Sprintf("%s, cost %s", words.Count(len(solution.Routes), "route"), words.Number(m.cost))
	visits, load, t := visitsOf(e), 0, 0
	var returns []string
	var marks []vg.Point
	for r, route := range solution.Routes {
		if r > 0 {
			visits[t].forced = load+inst.Demands[route[0]] > inst.Capacity
			returns = append(returns, fmt.Sprintf("before step %d %s", t+1, visits[t].cause()))
		}
		if visits[t].forced {
			marks = append(marks, m.homeward[r-1])
		}
		load = 0
		for _, customer := range route {
			load += inst.Demands[customer]
			visits[t].color, visits[t].load = seriesLine(r).Color, fmt.Sprintf("%d/%d", load, inst.Capacity)
			t++
		}
	}
	routes := m.plot
	m.plot = func(c draw.Canvas) {
		routes(c)
		for _, at := range marks {
			drawForcedMark(c, at)
		}
	}
	if len(marks) > 0 {
		m.key = slices.Insert(m.key, min(len(solution.Routes), maxKeyRoutes), keyRow{symbol: drawForcedMark, text: "a forced return"})
	}
	f := instanceFigure(inst, matrixPanel(visits), m.panel)
	lines := []string{inst.String(), e.String()}
	if len(returns) > 0 {
		lines = append(lines, "returns to the depot: "+strings.Join(returns, ", "))
	}
	f.text = strings.Join(slices.Concat(lines, []string{m.title}, m.lines), "\n")
	return f, nil
}

// bareEncoding draws what can be told without the instance.
func bareEncoding(e encode.Encoding) (*Figure, error) {
	if len(e.Order) > 1000 { // its check would list N² bits
		return nil, errTooLarge
	}
	if _, err := e.Bits(); err != nil {
		return nil, err
	}
	p := matrixPanel(visitsOf(e))
	p.key = append(p.key, keyRow{text: "viz.Encoding adds an instance's forced returns and routes."})
	return &Figure{page: page{panels: []panel{p}}, text: e.String()}, nil
}

func visitsOf(e encode.Encoding) []visit {
	visits := make([]visit, len(e.Order))
	for t, customer := range e.Order {
		visits[t] = visit{customer: customer, color: blue, asked: t > 0 && e.Returns[t-1]}
	}
	return visits
}

func (v visit) cause() string {
	switch {
	case v.asked && v.forced:
		return "asked and forced"
	case v.forced:
		return "forced"
	case v.asked:
		return "asked"
	}
	return ""
}

func drawForcedMark(c draw.Canvas, at vg.Point) {
	fillDot(c, paper, at, 7)
	fillDot(c, red, at, 6)
	pen{size: 10, bold: true, color: paper}.centre(c, at, "!")
}

// A matrixGrid places the rows of a permutation matrix, and what stands to their right.
type matrixGrid struct {
	visits []visit
	cell   vg.Length
	corner vg.Point // at the top left of the matrix
	loads  vg.Length
}

func matrixPanel(visits []visit) panel {
	n := vg.Length(len(visits))
	g := matrixGrid{visits: visits, cell: min(52, 290/n)}
	g.corner = vg.Point{X: 44, Y: g.cell*n + 4}
	for _, v := range visits {
		if v.load != "" && g.written() {
			g.loads = max(g.loads, 40, tickPen.width(v.load)+12)
		}
	}
	var key []keyRow
	if slices.ContainsFunc(visits, func(v visit) bool { return v.asked }) {
		key = append(key, keyRow{symbol: lineSymbol(askedLine), text: "a return that a depot bit asks for"})
	}
	if slices.ContainsFunc(visits, func(v visit) bool { return v.forced }) {
		key = append(key, keyRow{symbol: lineSymbol(forcedLine), text: "a forced return: the next customer would not fit"})
	}
	size := vg.Point{X: g.corner.X + g.cell*n + g.loads + 48, Y: g.corner.Y + 36}
	if g.written() {
		size.X += 88
	}
	size.X = max(size.X, 340)
	return panel{heading: heading{title: "The order x and the depot bits y"}, size: size, key: key, plot: g.draw}
}

// written reports whether the rows have room for text.
func (g matrixGrid) written() bool { return g.cell >= 14 }

func (g matrixGrid) at(row, column float64) vg.Point {
	return g.corner.Add(vg.Point{X: g.cell * vg.Length(column), Y: -g.cell * vg.Length(row)})
}

func (g matrixGrid) draw(c draw.Canvas) {
	n := float64(len(g.visits))
	fillBox(c, gridInk, vg.Rectangle{Min: g.at(n, 0), Max: g.at(0, n)})
	step := 1
	if !g.written() {
		step = int(roundStep(float64(26 / g.cell)))
	}
	for i := step; i <= len(g.visits); i += step {
		name := strconv.Itoa(i)
		tickPen.centre(c, g.at(0, float64(i)-0.5).Add(vg.Point{Y: 9}), name)
		tickPen.write(c, g.at(float64(i)-0.5, 0).Sub(vg.Point{X: tickPen.width(name) + 5}), name)
	}
	bodyPen.centre(c, g.at(0, n/2).Add(vg.Point{Y: 26}), "customer")
	c.Push()
	c.Translate(vg.Point{X: 7, Y: g.at(n/2, 0).Y})
	c.Rotate(quarterTurn)
	bodyPen.centre(c, vg.Point{}, "step")
	c.Pop()
	if g.loads > 0 {
		bodyPen.centre(c, g.at(0, n).Add(vg.Point{X: g.loads / 2, Y: 9}), "load")
	}
	bodyPen.centre(c, g.at(0, n).Add(vg.Point{X: g.loads + 24, Y: 9}), "y")
	for t := range g.visits {
		g.drawVisit(c, t)
	}
	for t := 1; t < len(g.visits); t++ {
		g.drawBit(c, t)
	}
}

func (g matrixGrid) drawVisit(c draw.Canvas, t int) {
	v, row := g.visits[t], float64(t)+0.5
	half := max(g.cell/2-0.5, 1)
	fillBox(c, v.color, around(g.at(row, float64(v.customer)-0.5), half, half))
	if !g.written() {
		return
	}
	for i := range g.visits {
		p, digit := pen{size: tickPen.size, color: edgeInk}, "0"
		if i+1 == v.customer {
			p, digit = pen{size: bodyPen.size, bold: true, color: paper}, "1"
		}
		p.centre(c, g.at(row, float64(i)+0.5), digit)
	}
	tickPen.centre(c, g.at(row, float64(len(g.visits))).Add(vg.Point{X: g.loads / 2}), v.load)
}

// drawBit puts the bit that precedes step t on the line between its two rows.
func (g matrixGrid) drawBit(c draw.Canvas, t int) {
	v, at := g.visits[t], g.at(float64(t), float64(len(g.visits))).Add(vg.Point{X: g.loads + 24})
	line, cause := askedLine, pen{size: tickPen.size, color: ink}
	if v.forced {
		line, cause.color = forcedLine, red
	}
	if line.Width = min(line.Width, g.cell/5); v.asked || v.forced {
		c.StrokeLine2(line, g.corner.X, at.Y, at.X-9, at.Y)
	}
	fill, p, digit := gridInk, tickPen, "0"
	if v.asked {
		fill, p, digit = ink, pen{size: tickPen.size, bold: true, color: paper}, "1"
	}
	if fillBox(c, fill, around(at, 9, min(9, 0.46*g.cell))); g.written() {
		p.centre(c, at, digit)
		cause.write(c, at.Add(vg.Point{X: 15}), v.cause())
	}
}
