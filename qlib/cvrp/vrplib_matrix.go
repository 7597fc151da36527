package cvrp

import (
	"iter"
	"maps"
	"slices"
)

// layout says which parts of each row of a matrix an EDGE_WEIGHT_FORMAT lists.
type layout struct{ lower, diagonal, upper bool }

// A triangle listed by columns is the opposite triangle listed by rows.
var layouts = map[string]layout{
	"FULL_MATRIX":    {lower: true, diagonal: true, upper: true},
	"LOWER_ROW":      {lower: true},
	"UPPER_COL":      {lower: true},
	"UPPER_ROW":      {upper: true},
	"LOWER_COL":      {upper: true},
	"LOWER_DIAG_ROW": {lower: true, diagonal: true},
	"UPPER_DIAG_COL": {lower: true, diagonal: true},
	"UPPER_DIAG_ROW": {upper: true, diagonal: true},
	"LOWER_DIAG_COL": {upper: true, diagonal: true},
}

func (l layout) lists(from, to int) bool {
	return l.lower && to < from || l.diagonal && to == from || l.upper && to > from
}

func (l layout) size(nodes int) int {
	switch {
	case l.lower && l.upper:
		return nodes * nodes
	case l.diagonal:
		return nodes * (nodes + 1) / 2
	default:
		return nodes * (nodes - 1) / 2
	}
}

func (f vrplibFile) matrix(nodes int) ([][]float64, error) {
	format, err := f.choice("EDGE_WEIGHT_FORMAT", slices.Sorted(maps.Keys(layouts))...)
	if err != nil {
		return nil, err
	}
	section := f["EDGE_WEIGHT_SECTION"]
	if format == "" || section == nil {
		return nil, errorAt(f["EDGE_WEIGHT_TYPE"].value.line, "EDGE_WEIGHT_TYPE EXPLICIT needs an EDGE_WEIGHT_FORMAT and an EDGE_WEIGHT_SECTION")
	}
	l, line, count := layouts[format], section.value.line, 0
	for range section.values {
		count++
	}
	if count != l.size(nodes) {
		return nil, errorAt(line, "EDGE_WEIGHT_SECTION has %d values, but %s with DIMENSION %d needs %d; check EDGE_WEIGHT_FORMAT",
			count, format, nodes, l.size(nodes))
	}
	if l.lower != l.upper && (layout{l.upper, l.diagonal, l.lower}).shapes(section.rows, nodes) {
		return nil, errorAt(line, "the lines of EDGE_WEIGHT_SECTION have the shape of the other triangle than %s, which would scramble them; check EDGE_WEIGHT_FORMAT", format)
	}
	matrix, err := l.fill(nodes, section.values)
	if err != nil {
		return nil, err
	}
	// Files put 0 or one large number on the diagonal. In a triangle, anything else is a distance out of place.
	filler := matrix[0][0]
	for node, row := range matrix {
		if l.lower != l.upper && row[node] != filler {
			return nil, errorAt(line, "read as %s, the diagonal holds both %g and %g; check EDGE_WEIGHT_FORMAT", format, filler, row[node])
		}
	}
	return matrix, nil
}

// shapes reports whether each line is as long as its row of this triangle. Two lines would tell too little.
func (l layout) shapes(lines []token, nodes int) bool {
	longest := nodes - 1
	if l.diagonal {
		longest++
	}
	if longest < 3 || len(lines) != longest {
		return false
	}
	for i, line := range lines {
		if _, count := line.fields(0); l.lower && count != i+1 || l.upper && count != longest-i {
			return false
		}
	}
	return true
}

// fill needs as many values as the layout lists.
func (l layout) fill(nodes int, values iter.Seq[token]) ([][]float64, error) {
	matrix := squareMatrix(nodes)
	from, to := 0, -1
	for t := range values {
		for listed := false; !listed; listed = l.lists(from, to) {
			if to++; to == nodes {
				from, to = from+1, 0
			}
		}
		d, err := t.distance()
		if err != nil {
			return nil, err
		}
		matrix[from][to] = d
		if !l.lists(to, from) {
			matrix[to][from] = d
		}
	}
	return matrix, nil
}
