package cvrp

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxFootRows bounds the totals and footnotes below a table.
	maxFootRows = 100
	// minRowsToSum is how many rows it takes before a match with their sums is no coincidence, as it is in a square's corners.
	minRowsToSum = 4
)

var summaryLabel = regexp.MustCompile(`^(?i)((grand |sub)?tota(l[se]?|al)|sum(me|a|ma)?|somme|gesamt|average|avg|mean|mittelwert|durchschnitt|moyenne|promedio)\s*:?$`)

func isSummary(row record) bool {
	return slices.ContainsFunc(row.cells, func(cell string) bool { return len(cell) < 20 && summaryLabel.MatchString(cell) })
}

// totals are the sums of x, y and the demand over some rows.
type totals struct {
	sums [3]float64
	rows int
}

func (s *sheet) totals(rows int) totals {
	t := totals{rows: rows}
	for i := range rows {
		for column, cell := range []token{s.places[2*i], s.places[2*i+1], s.loads[i]} {
			x, _ := strconv.ParseFloat(withPoint(cell.text), 64) // what is no number is refused later
			t.sums[column] += x
		}
	}
	return t
}

// summarized tells, for x, y and the demand, whether the row holds their sum, or their mean if asked, to the digits shown.
func (s *sheet) summarized(row record, t totals, orMean bool) (in [3]bool) {
	for column, cell := range []token{s.coordinate(row, 0), s.coordinate(row, 1), row.cell(s.column[demandColumn])} {
		sum := t.sums[column]
		// A sum can reach the thousands, and so get a separator, where no row does.
		in[column] = shows(withPoint(cell.text), sum) || maybeGrouped.MatchString(cell.text) && shows(strings.Replace(cell.text, markOf(cell.text), "", 1), sum) ||
			orMean && shows(withPoint(cell.text), sum/float64(t.rows))
	}
	return in
}

func shows(text string, value float64) bool {
	x, err := strconv.ParseFloat(text, 64)
	return err == nil && math.Abs(x-value) <= lastDigit(text, x)/2+1e-9*math.Abs(value)
}

// readFoot leaves out totals, averages and footnotes, and says so. Any other row is a node, or is refused as one.
func (s *sheet) readFoot(foot []record) error {
	t := s.totals(len(s.loads))
	for _, row := range foot {
		labelled, demand := isSummary(row), row.cell(s.column[demandColumn])
		in := s.summarized(row, t, labelled)
		placeless := !isNumber(s.coordinate(row, 0).text) && !isNumber(s.coordinate(row, 1).text)
		var err error
		switch {
		case labelled && !s.isPlaced(row) && isNumber(demand.text) && !in[2]:
			s.inst.note("the row of totals at line %d was left out, but its demand of %s is not that of the rows above", row.line, demand.text)
		case labelled && (!s.isPlaced(row) || s.summarized(row, t, false)[2] || in[0] && in[1]), placeless && in[2] && t.rows >= minRowsToSum:
			s.inst.note("the row of totals at line %d was left out", row.line)
		case !s.isPlaced(row) && s.isFootnote(row):
			s.inst.note("the text at line %d, below the table, is not a node", row.line)
			err = s.readRemark(row)
		default:
			if err = s.readNode(row); err == nil {
				t = s.totals(len(s.loads))
			}
		}
		if err != nil {
			return err
		}
	}
	if above := len(s.loads) - 1; above >= minRowsToSum && s.summarized(s.last, s.totals(above), false) == [3]bool{true, true, true} {
		return errorAt(s.last.line, `this row holds the sums of those above it; remove it, or label it "Total", or move it up if it is a customer`)
	}
	return nil
}

// isFootnote takes a setting such as "Capacity: 50", or a lone text after an empty row. Without that gap, it may be a customer whose numbers are missing.
func (s *sheet) isFootnote(row record) bool {
	cells := row.filled()
	if match := setting.FindStringSubmatch(strings.Join(cells, " ")); match != nil {
		if r := roleOf(match[1]); r == capacityColumn || r == fleetColumn || isOtherSetting(match[1]) || depotCount.MatchString(plainName(match[1])) {
			return true
		}
	}
	return len(s.loads) > 0 && row.line > s.last.end+1 && len(cells) == 1 && !isNumber(cells[0])
}
