package viz

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
)

// HeatMap colours a table of numbers: a gonum matrix, or a slice of rows of any integer or floating-point type.
// The first row is at the top, as in print. Small tables also have their numbers written.
// A cell that has no place on the scale, such as NaN, is grey, and is counted under the plot.
func HeatMap(rows any, opts ...Options) (*Figure, error) {
	table, err := rowsIn(rows)
	if err != nil {
		return nil, err
	}
	s, err := newSketch(nil, opts)
	if err != nil {
		return nil, err
	}
	o := s.opts
	if o.LogX || o.LogY || o.XRange != [2]float64{} || o.YRange != [2]float64{} {
		return nil, errors.New("a heat map's axes are its rows and columns, so LogX, LogY, XRange and YRange do not apply")
	}
	rowNames, err := namesIn(o.Rows, len(table), "names of Rows")
	if err != nil {
		return nil, err
	}
	columnNames, err := namesIn(o.Columns, len(table[0]), "names of Columns")
	if err != nil {
		return nil, err
	}
	all := slices.Concat(table...)
	z, _ := newRuler(all, o.LogZ, [2]float64{}) // only a range can be wrong
	for _, v := range all {
		s.omitted.add(z.fault(v))
	}
	z.interval = z.widened(max(z.width()/1.1, 10*z.resolution())) // colours need no margin
	s.showGrid(s.drawableNames(rowNames, "row"), s.drawableNames(columnNames, "column"))
	s.addCells(table, z)
	area, label := s.area.Rectangle, s.caption(o.ZLabel, "z", colourBarWidth-14)
	s.layers = append(s.layers, func(c draw.Canvas) { drawColourScale(c, area, z, label) })

	s.lines = []string{fmt.Sprintf("%d × %d: %s", len(table), len(table[0]), summarize(all))}
	if len(table) <= maxListed && len(all) <= 8*maxListed && len(table[0]) <= maxListed {
		s.lines = append(s.lines, numberTable(table, rowNames, columnNames).String())
	}
	if len(table) > maxCells || len(table[0]) > maxCells {
		s.key = append(s.key, keyRow{text: fmt.Sprintf("Only %d evenly spaced rows or columns are drawn.", maxCells)})
	}
	f := s.finish("Heat map")
	f.page.panels[0].size.X += colourBarWidth
	return f, nil
}

func rowsIn(rows any) (table [][]float64, err error) {
	v := reflect.ValueOf(rows)
	if m, ok := rows.(mat.Matrix); ok && !isNil(v) {
		count, _ := m.Dims()
		for i := range count {
			table = append(table, mat.Row(nil, i, m))
		}
	} else if isList(v) {
		table = make([][]float64, v.Len())
		for i := range table {
			if table[i], err = numbersIn(v.Index(i).Interface(), fmt.Sprint("row ", i)); err != nil {
				return nil, err
			}
			if len(table[i]) != len(table[0]) {
				return nil, fmt.Errorf("row %d has %s, but row 0 has %d", i, words.Count(len(table[i]), "value"), len(table[0]))
			}
		}
	} else {
		return nil, fmt.Errorf("a heat map needs a matrix or a slice of rows, not a %T", rows)
	}
	if len(table) == 0 || len(table[0]) == 0 {
		return nil, errors.New("there are no values to plot")
	}
	return table, nil
}

func numberTable(values [][]float64, rowNames, columnNames []string) table {
	t := table{rows: [][]string{append([]string{""}, columnNames...)}}
	for i, row := range values {
		texts := []string{rowNames[i]}
		for _, v := range row {
			texts = append(texts, words.Number(v))
		}
		t.rows = append(t.rows, texts)
	}
	return t
}

// showGrid puts column j at x = j, and row i at y = −i.
func (s *sketch) showGrid(rows, columns []string) {
	s.size = vg.Point{X: 430 + widestLabel(nameTicks(rows, 1, 1)), Y: min(360, 90+36*vg.Length(len(rows)))}
	s.Y.Label.Text = bodyPen.fit(s.Y.Label.Text, s.size.Y-30)
	s.x.interval, s.y.interval = interval{-0.5, float64(len(columns)) - 0.5}, interval{0.5 - float64(len(rows)), 0.5}
	ticks := nameTicks(rows, (s.size.Y-45)/vg.Length(len(rows)), tickPen.size+3)
	for i := range ticks {
		ticks[i].Value *= -1
	}
	s.Y.Tick.Marker, s.X.Tick.Marker = ticks, plot.ConstantTicks{}
	s.zoom(s.x.interval, s.y.interval)
	s.nameColumns(columns)
}

// sampled returns the indices of the cells that are drawn.
func sampled(count int) []int {
	drawn := make([]int, min(count, maxCells))
	for k := range drawn {
		drawn[k] = k * count / len(drawn)
	}
	return drawn
}

func (s *sketch) addCells(table [][]float64, z ruler) {
	const missing, firstLight = 0xccc, 9
	shades := append(slices.Clone(heatShades), missing)
	shade := func(v float64) int {
		if !plottable(z.position(v)) {
			return len(heatShades)
		}
		return heat{span: z.interval}.shade(z.place(v))
	}
	rows, columns := sampled(len(table)), sampled(len(table[0]))
	m := mosaic{
		xs:     evenEdges(s.area.Min.X, s.area.Max.X, len(columns)),
		ys:     evenEdges(s.area.Min.Y, s.area.Max.Y, len(rows)),
		colour: func(column, row int) int { return shades[shade(table[rows[len(rows)-1-row]][columns[column]])] },
	}
	s.layers = append(s.layers, m.layOut())
	for i, row := range cellTexts(table, vg.Point{X: m.xs[1] - m.xs[0], Y: m.ys[1] - m.ys[0]}) {
		for j, text := range row {
			p, at := pen{size: tickPen.size, color: paper}, s.at(float64(j), -float64(i))
			if shade(table[i][j]) >= firstLight {
				p.color = ink
			}
			s.layers = append(s.layers, func(c draw.Canvas) { p.centre(c, at, text) })
		}
	}
}

// cellTexts returns the numbers to write in the cells, or nil if any would not fit.
func cellTexts(table [][]float64, cell vg.Point) (texts [][]string) {
	if cell.Y < tickPen.size+3 {
		return nil
	}
	for _, row := range table {
		var line []string
		for _, v := range row {
			text := words.Number(v)
			if v != math.Trunc(v) {
				text = strings.Replace(words.Number(threeDigits(v)), "e-0", "e-", 1)
			}
			if line = append(line, text); tickPen.width(text) > cell.X-3 {
				return nil
			}
		}
		texts = append(texts, line)
	}
	return texts
}
