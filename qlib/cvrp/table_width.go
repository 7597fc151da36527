package cvrp

import "slices"

// checkWidth catches cells that have slipped sideways, as at a decimal comma that is not in quotes.
func (s *sheet) checkWidth(row record) error {
	if s.first.cells == nil {
		s.first = row
	}
	named := len(s.header.cells)
	for s.header.cells[named-1] == "" {
		named--
	}
	beyond := len(row.cells) > named && slices.ContainsFunc(row.cells[named:], isFilled)
	// A separator too many at the end of every row is harmless, and so are stray tabs and spaces.
	if uneven := len(row.cells) != len(s.first.cells) && s.separator == ','; uneven && len(s.first.cells) > len(s.header.cells) {
		row, beyond = s.first, true
	} else if uneven && len(row.cells) > len(s.header.cells) {
		beyond = true
	}
	switch {
	case beyond:
		return errorAt(row.line, "the row has %d cells, but the header names %d; a number or a name that holds %q must be in quotes", len(row.cells), named, s.separator)
	case s.separator == ' ' && (len(row.cells) < named || row.cells[named-1] == ""):
		return errorAt(row.line, "the row has fewer cells than the header's %d, and spaces do not show which is empty", named)
	}
	return nil
}

// spill holds two rows by their cell after the last coordinate or demand, where a decimal comma would push a number.
type spill struct {
	longestWith, shortestWithout record
}

// checkSpill catches what checkWidth cannot: where rows leave their last cells off, a row may slip and still fit the header.
func (s *sheet) checkSpill(row record) error {
	if s.separator != ',' || !s.isWhole(row) {
		return nil
	}
	next := max(s.axes[0], s.axes[1], s.column[demandColumn]) + 1
	if next == s.column[capacityColumn] || next == s.column[fleetColumn] || next == s.column[depotColumn] {
		return nil // one row alone may fill these, and their values are checked or shown
	}
	with, without := &s.spill.longestWith, &s.spill.shortestWithout
	if isNumber(row.cell(next).text) {
		if len(row.cells) > len(with.cells) {
			*with = row
		}
	} else if without.cells == nil || len(row.cells) < len(without.cells) {
		*without = row
	}
	if without.cells == nil || len(with.cells) <= len(without.cells) {
		return nil
	}
	return errorAt(with.line, "the row has more cells than line %d, and %v under %v may have slipped there at a decimal comma; "+
		"put such a number in quotes, or else give every row as many commas as the header", without.line, with.cell(next), s.header.cell(next))
}
