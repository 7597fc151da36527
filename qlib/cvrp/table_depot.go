package cvrp

import (
	"regexp"
	"slices"
	"strings"
)

var depotWord = regexp.MustCompile(`(?i)(^|\P{L})(d[eé]p[oô]t|warehouse|hub|distribution cent(er|re)|lager|entrep[oô]t|almac[eé]n|dep[oó]sito|magazzino)(\P{L}|$)`)

func (s *sheet) marksDepot(row record, demand token) (bool, error) {
	if s.has(depotColumn) {
		switch cell := row.cell(s.column[depotColumn]); strings.ToLower(cell.text) {
		case "1", "1.0", "1,0", "true", "yes", "y", "x", "depot", "wahr", "vrai", "ja":
			return true, nil
		case "", "0", "0.0", "0,0", "false", "no", "n", "-", "falsch", "faux", "nein":
			return false, nil
		default:
			return false, errorAt(row.line, "the column %v holds %v; it must be 1, yes or true for the one depot, and else 0, no, false or empty", s.header.cell(s.column[depotColumn]), cell)
		}
	}
	// A shop may have the word in its name, but then it has a demand.
	return slices.ContainsFunc(row.cells, func(cell string) bool {
		return strings.EqualFold(cell, "depot") || hasNoDemand(demand) && depotWord.MatchString(cell)
	}), nil
}

func hasNoDemand(cell token) bool {
	return cell.text == "" || cell.text == "-" || token{text: withPoint(cell.text)}.isZero()
}

// depot returns the row that is marked as the depot; or else the first if it has no demand, or the only one that has none.
func (s *sheet) depot() (int, error) {
	switch {
	case len(s.loads) < 2:
		return 0, errorAt(s.header.line, "the header must be followed by a depot and at least one customer")
	case len(s.depots) > 1:
		return 0, errorAt(s.loads[s.depots[1]].line, "this is a second depot, after line %d; exactly one is supported", s.loads[s.depots[0]].line)
	case len(s.depots) == 1:
		for i, demand := range s.loads {
			if i != s.depots[0] && (token{text: withPoint(demand.text)}).isZero() {
				s.inst.note("the depot is at line %d, so the row at line %d is a customer, though it has no demand", s.loads[s.depots[0]].line, demand.line)
				break
			}
		}
		return s.depots[0], nil
	}
	first := slices.IndexFunc(s.loads, hasNoDemand)
	if first < 0 {
		return 0, errorAt(s.loads[0].line, "there is no depot: every row has a demand; add a row for the depot, with demand 0")
	}
	if next := slices.IndexFunc(s.loads[first+1:], hasNoDemand); next >= 0 {
		other := s.loads[first+1+next].line
		if first > 0 {
			return 0, errorAt(other, `this row and line %d both have no demand, so the depot is in doubt; put it first, or name it "depot"`, s.loads[first].line)
		}
		s.inst.note("several rows have no demand, and the first was taken as the depot")
	}
	return first, nil
}
