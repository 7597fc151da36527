package split

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
)

// A Source is the text of one cell.
type Source struct {
	Name string
	Text string
}

// Line returns line n, counted from 1.
func (s *Source) Line(n int) string {
	for line := range strings.Lines(s.Text) {
		if n--; n == 0 {
			return strings.TrimRight(line, "\r\n")
		}
	}
	return ""
}

// A Problem is a reason why a cell cannot run. Column counts bytes from 1. Line is 0 if no place is to blame.
type Problem struct {
	Source       *Source
	Line, Column int
	Message      string
}

// Problems is the error of a cell that did not compile. It is never empty.
type Problems []Problem

func (p Problems) Error() string { return p[0].Message }

// Offset returns where pos lies in the cell's text, or false if it lies in other code.
func (c *Cell) Offset(pos token.Pos) (int, bool) {
	for _, file := range c.files {
		if offset := int(pos) - file.Base(); offset >= 0 && offset <= file.Size() {
			return min(max(offset-len(preamble), 0), len(c.Text)), true
		}
	}
	return 0, false
}

// Position returns the line and column of pos in the cell, or zeros.
func (c *Cell) Position(pos token.Pos) (line, column int) {
	offset, ok := c.Offset(pos)
	if !ok {
		return 0, 0
	}
	return c.position(offset)
}

func (c *Cell) position(offset int) (line, column int) {
	line, _ = slices.BinarySearch(c.lines, offset+1)
	return line, 1 + offset - c.lines[line-1]
}

func (c *Cell) indexLines() {
	c.lines = []int{0}
	for i := range len(c.Text) {
		if c.Text[i] == '\n' {
			c.lines = append(c.lines, i+1)
		}
	}
}

// Line is [Source.Line], without a search.
func (c *Cell) Line(n int) string {
	if n < 1 || n > len(c.lines) {
		return ""
	}
	return (&Source{Text: c.Text[c.lines[n-1]:]}).Line(1)
}

// Excerpt returns the text between two positions.
func (c *Cell) Excerpt(from, to token.Pos) string {
	start, _ := c.Offset(from)
	end, _ := c.Offset(to)
	return c.Text[start:max(start, end)]
}

// Problem returns a problem at pos.
func (c *Cell) Problem(pos token.Pos, format string, args ...any) Problem {
	line, column := c.Position(pos)
	return Problem{c.Source, line, column, fmt.Sprintf(format, args...)}
}
