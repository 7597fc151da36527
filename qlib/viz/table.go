package viz

import (
	"math"
	"slices"
	"strings"

	tables "qonvoy/internal/table"
)

// A table has its headings in the first row. It is shown whole.
type table struct{ rows [][]string }

func (t table) String() string { return t.laidOut().Text() }

func (t table) html() string { return t.laidOut().HTML() }

func (t table) laidOut() *tables.Table {
	rows := make([][]any, len(t.rows)-1)
	for i, row := range t.rows[1:] {
		for _, text := range row {
			rows[i] = append(rows[i], text)
		}
	}
	whole := tables.New(t.rows[0], rows)
	whole.MaxRows, whole.MaxColumns = math.MaxInt, math.MaxInt
	return whole
}

// A cell is one value of a listing under its heading. A nil or "" is no value.
type cell struct {
	heading string
	value   any
}

// listing returns the forms of a table with a row for each item. It leaves out the columns that have no value.
func listing[T any](items []T, cells func(T) []cell) map[string]any {
	if len(items) == 0 {
		return nil
	}
	var headings []string
	rows := make([][]any, len(items))
	all := make([][]cell, len(items))
	for i, item := range items {
		all[i] = cells(item)
	}
	for k, first := range all[0] {
		if slices.ContainsFunc(all, func(row []cell) bool { return row[k].value != nil && row[k].value != "" }) {
			headings = append(headings, first.heading)
			for i, row := range all {
				rows[i] = append(rows[i], row[k].value)
			}
		}
	}
	t := tables.New(headings, rows)
	return map[string]any{"text/html": t.HTML(), "text/plain": t.Text()}
}

// when gives a listing a value only if it says something.
func when(telling bool, value any) any {
	if !telling {
		return nil
	}
	return value
}

// labelledForms makes a table of a text's lines that have a label, two spaces or more, and a value. The others follow it.
func labelledForms(text string) map[string]any {
	t, remarks := table{[][]string{{"quantity", "value"}}}, ""
	for line := range strings.SplitSeq(text, "\n") {
		label, value, found := strings.Cut(strings.TrimSpace(line), "  ")
		if !found {
			remarks += paragraph(capitalized(line))
			continue
		}
		if strings.HasPrefix(line, " ") {
			label = "\u2003" + label // HTML would drop a plain indent
		}
		t.rows = append(t.rows, []string{label, strings.TrimSpace(value)})
	}
	if len(t.rows) == 1 {
		return nil
	}
	return map[string]any{"text/html": t.html() + remarks, "text/plain": text}
}

func capitalized(sentence string) string {
	if sentence == "" {
		return ""
	}
	first := []rune(sentence)[0]
	return strings.ToUpper(string(first)) + strings.TrimPrefix(sentence, string(first))
}
