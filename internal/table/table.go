// Package table lays out rows and columns as plain text, HTML and CSV.
//
// A table holds Go values, and each form writes them in its own way: the shown forms round floats and hide what
// does not fit, with a count; CSV is whole and exact. In all three, text stays text.
package table

import "reflect"

// A Table is rows under named columns. It reads its cells when it is written, so showing a huge one is cheap.
type Table struct {
	// MaxRows and MaxColumns bound Text and HTML, which hide those in the middle. The defaults are 60 and 24.
	MaxRows, MaxColumns int

	rows, columns int
	heading       func(column int) string
	cell          func(row, column int) reflect.Value // the zero Value is an empty cell
	numbered      bool                                // the shown forms number the rows
	list          bool
}

// New returns the table of the given rows. A nil, or a row that ends early, leaves cells empty.
// To choose how a number is shown, pass it as a string: a column of such strings is aligned as numbers are.
func New(columns []string, rows [][]any) *Table {
	return newTable(columns, len(rows), func(row, column int) reflect.Value {
		if column >= len(rows[row]) {
			return reflect.Value{}
		}
		return reflect.ValueOf(rows[row][column])
	})
}

func newTable(headings []string, rows int, cell func(row, column int) reflect.Value) *Table {
	return &Table{rows: rows, columns: len(headings), heading: func(column int) string { return headings[column] }, cell: cell}
}

// Size returns the number of rows, not counting the headings, and of columns.
func (t *Table) Size() (rows, columns int) { return t.rows, t.columns }

// IsList reports whether From found only a list of plain values, which it put in one column.
func (t *Table) IsList() bool { return t.list }
