package cvrp

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	// 1,250 and 1.250 are each a little over one in some countries, and over a thousand in others.
	maybeGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped      = regexp.MustCompile(`^[-+]?\d{1,3}(([.,'’\p{Zs}]\d{2,3})+[.,'’\p{Zs}]\d+|['’\p{Zs}]\d{3})$`)
)

// decimalMarks settles whether a table's points or commas are decimal marks, from the numbers that leave no doubt.
type decimalMarks struct {
	separator rune
	witness   token // the first such number
}

func markOf(number string) string {
	if i := strings.IndexAny(number, ".,"); i >= 0 {
		return number[i : i+1]
	}
	return ""
}

func withPoint(number string) string { return strings.Replace(number, ",", ".", 1) }

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(withPoint(cell), 64)
	return err == nil
}

// observe reports whether any of the cells shows the decimal mark. Degrees always do, being below a thousand.
func (m *decimalMarks) observe(cells []token, degrees bool) (shown bool, err error) {
	for i := range cells {
		cells[i].text = strings.ReplaceAll(cells[i].text, "−", "-")
		switch cell, mark := cells[i], markOf(cells[i].text); {
		case !isNumber(cell.text) && grouped.MatchString(cell.text):
			return false, errorAt(cell.line, "%v has a thousands separator; save the numbers without one", cell)
		case mark == "" || !isNumber(cell.text) || !degrees && maybeGrouped.MatchString(cell.text):
		case m.witness.text == "":
			m.witness, shown = cell, true
		case mark != markOf(m.witness.text):
			return false, errorAt(cell.line, "%v and %v, at line %d, have different decimal marks; use one throughout", cell, m.witness, m.witness.line)
		default:
			shown = true
		}
	}
	return shown, nil
}

// settle rewrites the cells with decimal points. A number that may be in thousands needs
// others of its kind to show the mark, since coordinates are often pasted in from
// another country's program; or else it needs the mark that goes with the separator.
func (m *decimalMarks) settle(cells []token, shown bool) error {
	known := markOf(m.witness.text)
	for i, cell := range cells {
		mark := markOf(cell.text)
		if mark == "" || !isNumber(cell.text) {
			continue
		}
		usual := m.separator == ',' && mark == "." && known != "," || m.separator == ';' && mark == "," && known == ","
		if !usual && (!shown || mark != known) {
			return errorAt(cell.line, "%v may have a thousands separator or a decimal mark; write %s or %s0",
				cell, strings.Replace(cell.text, mark, "", 1), cell.text)
		}
		cells[i].text = withPoint(cell.text)
	}
	return nil
}

// settleNumbers rewrites a table's coordinates and loads as plain decimals, or refuses those in doubt.
func settleNumbers(separator rune, coordinates, loads []token, degrees bool) error {
	marks := decimalMarks{separator: separator}
	inCoordinates, err := marks.observe(coordinates, degrees)
	if err != nil {
		return err
	}
	inLoads, err := marks.observe(loads, false)
	if err != nil {
		return err
	}
	if err := marks.settle(coordinates, inCoordinates); err != nil {
		return err
	}
	return marks.settle(loads, inLoads)
}
