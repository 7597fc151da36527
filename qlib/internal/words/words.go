// Package words writes numbers and names for people to read.
package words

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Number writes x to six significant digits, or in full if it is a whole number below 10^15.
func Number(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

// Many writes a count that follows from a probability: in full below 10,000, and from there
// to three digits, as its last ones would only repeat the probability's rounding error.
func Many(n float64) string {
	if n < 1e4 {
		return Number(n)
	}
	return strconv.FormatFloat(n, 'e', 2, 64)
}

// Bound writes a bound on an error to three significant digits, rounded up so that it stays one.
func Bound(x float64) string {
	text := strconv.FormatFloat(x, 'g', 3, 64)
	if shown, _ := strconv.ParseFloat(text, 64); shown < x {
		text = strconv.FormatFloat(shown+math.Pow(10, math.Floor(math.Log10(x))-2), 'g', 3, 64)
	}
	return text
}

// Count writes "1 route" or "3 routes".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Line makes text from a file safe to print: one line of at most limit
// characters, without the control characters that would drive a terminal.
func Line(text string, limit int) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text))
	if len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return string(runes)
}

// Row is a labelled value in a table.
type Row struct{ Label, Value string }

// Table writes one row a line, with the values aligned.
func Table(rows []Row) string {
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Label))
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = row.Label + strings.Repeat(" ", width+2-len(row.Label)) + row.Value
	}
	return strings.Join(lines, "\n")
}
