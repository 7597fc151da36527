package viz

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const textColumns = 100

// lines writes the diagram in characters: a line for the opened blocks, and one for each wire and each gap between two.
func (d *diagram) lines() (lines []string) {
	if len(d.wires) == 0 {
		return nil
	}
	names, indent := make([]string, 2*len(d.wires)), 0
	for i, w := range d.wires {
		if names[2*i+1] = w.name; w.size > 1 {
			names[2*i+1] += fmt.Sprint(" /", w.size)
		}
		indent = max(indent, utf8.RuneCountInString(names[2*i+1]))
	}
	strips := make([][]string, len(d.columns))
	for i := range strips {
		strips[i] = d.strip(i)
	}
	width := func(i int) float64 { return float64(utf8.RuneCountInString(strips[i][0])) }
	for _, row := range wrapped(strips, width, float64(textColumns-indent-2)) {
		for k, name := range names {
			line := fmt.Sprintf("%*s %s", indent, name, filler(k))
			for _, strip := range row {
				line += strip[k]
			}
			lines = append(lines, strings.TrimRight(line, " "))
		}
	}
	return lines
}

func filler(line int) string {
	if line%2 == 1 {
		return "─"
	}
	return " "
}

// strip writes the i-th column as lines of one width.
func (d *diagram) strip(i int) []string {
	col, texts := d.columns[i], make([]string, 2*len(d.wires))
	if s := col.section; s != nil && (i == 0 || d.columns[i-1].section != s) {
		texts[0] = "┌" + withDetail(s.name, s.params)
	} else if s != nil && (i+1 == len(d.columns) || d.columns[i+1].section != s) {
		texts[0] = "┐"
	}
	for _, e := range col.elements {
		for w := e.top(); w < e.bottom(); w++ {
			texts[2*w+1], texts[2*w+2] = "┼", "│"
		}
		label := withDetail(e.name, e.exact)
		for k, g := range e.glyphs {
			text := strings.TrimSpace(string(g.shape) + " " + g.note)
			if g.shape == boxShape {
				text = "[" + strings.TrimSuffix(label+": "+g.note, ": ") + "]"
			} else if k == 0 && e.boxless() {
				text += " " + label
			}
			texts[2*g.wire+1] = text
		}
	}
	width := 0
	for _, text := range texts {
		width = max(width, utf8.RuneCountInString(text))
	}
	for k, text := range texts {
		room := width - utf8.RuneCountInString(text)
		left := (width - 1) / 2 // a symbol stands on the link, and a box about it
		if left > room || k == 0 || strings.HasPrefix(text, "[") {
			left = room / 2
		}
		texts[k] = strings.Repeat(filler(k), left) + text + strings.Repeat(filler(k), room-left+1)
	}
	return texts
}
