package display

import (
	"fmt"
	"reflect"

	"qonvoy/internal/bounded"
	"qonvoy/internal/table"
)

// Table shows a slice or a map as a table, in plain text too, of up to 1,000 rows and 100 columns.
// Each item is a row. Its columns are a struct's fields, a map's keys or a slice's indexes.
func Table(v any) (Bundle, error) {
	t, err := table.From(v)
	if err != nil {
		return nil, fmt.Errorf("display: %w", err)
	}
	t.MaxRows, t.MaxColumns = 1000, 100
	return Bundle{"text/html": t.HTML(), plainText: t.Text()}, nil
}

// SaveCSV writes all of v's Table to a CSV file, with floats that read back exactly. Text that a spreadsheet could
// take for a formula gets an apostrophe before it. If it fails, an earlier file is left as it was.
func SaveCSV(path string, v any) error {
	t, err := table.From(v)
	if err != nil {
		return fmt.Errorf("display: %w", err)
	}
	return t.SaveCSV(path)
}

// tableForms returns nil for a value that reads better as text.
func tableForms(v any) map[string]any {
	t, err := table.From(v)
	if err != nil {
		return nil
	}
	if rows, _ := t.Size(); rows == 0 || t.IsList() {
		return nil
	}
	forms := Bundle{"text/html": t.HTML()}
	// The text stays fmt's, which programs read, unless that would give addresses in place of the values.
	if bounded.HasAddress(reflect.ValueOf(v), maxTextBytes) {
		forms[plainText] = t.Text()
	}
	return forms
}
