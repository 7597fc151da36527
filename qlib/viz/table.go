package viz

import (
	"fmt"
	"html"
	"strings"
	"unicode/utf8"

	tables "qonvoy/internal/table"
)

// A table has its headings in the first row. Its first columns are names, and the others numbers.
type table struct {
	names int
	rows  [][]string
}

func (t table) String() string {
	widths := make([]int, len(t.rows[0]))
	for _, row := range t.rows {
		for i, text := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(text))
		}
	}
	lines := make([]string, len(t.rows))
	for r, row := range t.rows {
		cells := make([]string, len(row))
		for i, text := range row {
			if cells[i] = fmt.Sprintf("%*s", widths[i], text); i < t.names {
				cells[i] = fmt.Sprintf("%-*s", widths[i], text)
			}
		}
		lines[r] = strings.Join(cells, "  ")
	}
	return strings.Join(lines, "\n")
}

// html sets no colours, so that the table takes the theme's.
func (t table) html() string {
	var b strings.Builder
	b.WriteString(`<table style="margin:4px 0 8px 0">`)
	for r, row := range t.rows {
		b.WriteString("<tr>")
		for i, text := range row {
			tag, side, content := "td", "right", html.EscapeString(text)
			if i < t.names {
				side, content = "left", tables.Verbatim(text)
			}
			if r == 0 {
				tag = "th"
			}
			fmt.Fprintf(&b, `<%s style="padding:3px 10px;text-align:%s">%s</%[1]s>`, tag, side, content)
		}
		b.WriteString("</tr>")
	}
	return b.String() + "</table>"
}
