package table

import (
	"cmp"
	"fmt"
	"html"
	"reflect"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"qonvoy/internal/bounded"
)

const (
	defaultMaxRows    = 60
	defaultMaxColumns = 24
	gap               = -1 // stands for the hidden rows or columns
)

// A view is the part of a table that is shown.
type view struct {
	lines   [][]string // the headings, then the rows
	numeric []bool     // by column
	note    string     // counts what is hidden
}

// kept lists the indexes that are shown out of n: all, or the first and last around a gap.
func kept(n, limit int) (indexes []int, hidden int) {
	hidden = max(0, n-limit)
	for i := 0; i < n; i++ {
		if hidden > 0 && i == limit-limit/3 {
			indexes, i = append(indexes, gap), i+hidden-1
			continue
		}
		indexes = append(indexes, i)
	}
	return indexes, hidden
}

func (t *Table) view() view {
	rows, hiddenRows := kept(t.rows, cmp.Or(max(t.MaxRows, 0), defaultMaxRows))
	columns, hiddenColumns := kept(t.columns, cmp.Or(max(t.MaxColumns, 0), defaultMaxColumns))
	v := view{lines: make([][]string, 1+len(rows))}
	add := func(heading string, cell func(row int) (string, bool)) {
		v.lines[0] = append(v.lines[0], heading)
		numbers, words := 0, 0
		for i, row := range rows {
			text := "⋮"
			if row != gap {
				var isNumber bool
				if text, isNumber = cell(row); isNumber {
					numbers++
				} else if text != "" {
					words++
				}
			}
			v.lines[1+i] = append(v.lines[1+i], text)
		}
		v.numeric = append(v.numeric, numbers > words)
	}
	if t.numbered {
		add("", func(row int) (string, bool) { return strconv.Itoa(row), true })
	}
	for _, column := range columns {
		if column == gap {
			add("…", func(int) (string, bool) { return "…", false })
			continue
		}
		heading, _ := bounded.Sprint(reflect.ValueOf(t.heading(column)), maxShownBytes)
		add(heading, func(row int) (string, bool) { return shown(t.cell(row, column)) })
	}

	var hidden []string
	if hiddenRows > 0 {
		hidden = append(hidden, fmt.Sprintf("%d of %d rows", hiddenRows, t.rows))
	}
	if hiddenColumns > 0 {
		hidden = append(hidden, fmt.Sprintf("%d of %d columns", hiddenColumns, t.columns))
	}
	if hidden != nil {
		v.note = strings.Join(hidden, " and ") + " hidden"
	} else if t.rows == 0 {
		v.note = "no rows"
	}
	return v
}

// Text returns the table in aligned columns, with no newline at the end.
func (t *Table) Text() string {
	v := t.view()
	widths := make([]int, len(v.numeric))
	for _, line := range v.lines {
		for i := range line {
			line[i] = oneLine(line[i])
			widths[i] = max(widths[i], textWidth(line[i]))
		}
	}
	var lines []string
	for _, line := range v.lines {
		for i, text := range line {
			padding := strings.Repeat(" ", widths[i]-textWidth(text))
			if line[i] = text + padding; v.numeric[i] {
				line[i] = padding + text
			}
		}
		lines = append(lines, strings.TrimRight(strings.Join(line, "  "), " "))
	}
	if v.note != "" {
		lines = append(lines, "("+v.note+")")
	}
	return strings.Join(lines, "\n")
}

// oneLine spells out the characters that would break a row, command a terminal or turn the line around.
func oneLine(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// textWidth counts the places that text takes in a terminal.
func textWidth(text string) int {
	places := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			places += 2
		default:
			places++
		}
	}
	return places
}

// HTML returns the table with inline styles only, and no colours, so that it takes the theme's.
func (t *Table) HTML() string {
	v := t.view()
	var b strings.Builder
	row := func(tag string, line []string) {
		b.WriteString("<tr>")
		for i, text := range line {
			style, content := "", html.EscapeString(text)
			if !v.numeric[i] {
				style = ` style="text-align:left"`
			} else if strings.Contains(text, "e-") { // a narrow column would break the number at its exponent
				style = ` style="white-space:nowrap"`
			}
			if strings.ContainsAny(text, "$\\\n") || strings.Contains(text, "  ") {
				content = Verbatim(text)
			}
			if t.numbered && i == 0 {
				fmt.Fprintf(&b, "<th>%s</th>", content)
			} else {
				fmt.Fprintf(&b, "<%s%s>%s</%[1]s>", tag, style, content)
			}
		}
		b.WriteString("</tr>\n")
	}
	b.WriteString(`<table style="margin:4px 0;text-align:right;table-layout:auto">` + "\n<thead>")
	row("th", v.lines[0])
	b.WriteString("</thead><tbody>\n")
	for _, line := range v.lines[1:] {
		row("td", line)
	}
	b.WriteString("</tbody></table>")
	if v.note != "" {
		fmt.Fprintf(&b, "\n"+`<div style="margin:4px 0;font-size:smaller">%s</div>`, v.note)
	}
	return b.String()
}

// Verbatim returns HTML that shows text as it is. It uses a code element, in which MathJax finds no formulas.
func Verbatim(text string) string {
	const style = "font-family:inherit;font-size:inherit;color:inherit;background-color:transparent;padding:0;white-space:pre-wrap"
	return `<code style="` + style + `">` + html.EscapeString(text) + "</code>"
}
