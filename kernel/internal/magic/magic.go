// Package magic finds the lines of a cell that are not Go: %magics, !shell commands and ?questions.
package magic

import (
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"strings"

	"qonvoy/kernel/internal/split"
)

// The names of the steps that are not magics, and of the magics whose argument is not plain text.
const (
	Go         = ""
	Shell      = "!"
	Question   = "?"
	Time       = "%time"
	Timeit     = "%timeit"
	CellTime   = "%%time"
	CellTimeit = "%%timeit"
)

// A Step is a run of Go lines, or one thing that is not Go. Its offsets count bytes in the cell.
type Step struct {
	Name       string // a constant above, or any other magic with its percent signs
	Options    string // the -n and -r of timeit
	Start, End int
	From, To   int // the argument, or all of the Go
}

// HasGo reports whether the step's argument is Go to be run.
func (s Step) HasGo() bool { return s.Name == Go || s.Name == Time || s.Name == Timeit }

// Argument returns the step's argument, without the space around it.
func (s Step) Argument(text string) string { return strings.TrimSpace(text[s.From:s.To]) }

// Isolate returns the step's argument alone, at the line and column that it has in the cell.
func (s Step) Isolate(text string) string {
	lineStart := strings.LastIndexByte(text[:s.From], '\n') + 1
	return strings.Repeat("\n", strings.Count(text[:lineStart], "\n")) + strings.Repeat(" ", s.From-lineStart) + text[s.From:s.To]
}

var (
	magicLine     = regexp.MustCompile(`^%%?[\pL\pN_]*`)
	timeitOptions = regexp.MustCompile(`^((?:[ \t]+-[nr][ \t]*\d+)+)(?:\s|$)`)
	negatedCall   = regexp.MustCompile(`^![\pL\pN_.]+\(`) // no shell would accept it
)

// Split divides a cell into steps. Go that holds only comments makes none.
// A final line such as !ok comes out as Shell: only types can tell whether it is Go.
func Split(text string) (steps []Step) {
	goStart := 0
	addGo := func(end int) {
		if hasTokens(text[goStart:end]) {
			steps = append(steps, Step{Name: Go, Start: goStart, End: end, From: goStart, To: end})
		}
	}
	var above split.Lines // from goStart up to read
	for at, read := 0, 0; at < len(text); {
		end := lineEnd(text, at)
		step, ok := parseLine(text, at, end)
		if ok {
			above.Add(text[read:at])
			read = at
		}
		if unfinished, _ := above.Unfinished(); ok && !unfinished {
			addGo(at)
			step.extend(text)
			steps = append(steps, step)
			end, goStart = step.End, min(step.End+1, len(text))
			above, read = split.Lines{}, goStart
		}
		at = end + 1
	}
	addGo(len(text))
	return steps
}

func lineEnd(text string, at int) int {
	if i := strings.IndexByte(text[at:], '\n'); i >= 0 {
		return at + i
	}
	return len(text)
}

func parseLine(text string, start, end int) (Step, bool) {
	line := strings.TrimLeft(text[start:end], " \t")
	start = end - len(line)
	step := Step{Start: start, End: end, From: start + 1, To: end}
	subject := strings.TrimRight(strings.TrimRight(line, " \t\r"), "?")
	switch asks := strings.HasPrefix(line[len(subject):], "?"); {
	case strings.HasPrefix(line, "?"):
		step.Name, step.From = Question, end-len(strings.TrimLeft(line, "?"))
	case strings.HasPrefix(line, "!"):
		step.Name = Shell
		return step, !negatedCall.MatchString(line)
	case asks && (subject == magicLine.FindString(subject) || isExpression(subject) && !isExpression(line)):
		step.Name, step.From, step.To = Question, start, start+len(subject)
	case strings.HasPrefix(line, "%"):
		step.Name = magicLine.FindString(line)
		if m := timeitOptions.FindStringSubmatch(line[len(step.Name):]); m != nil && (step.Name == Timeit || step.Name == CellTimeit) {
			step.Options = m[1]
		}
		step.From = start + len(step.Name) + len(step.Options)
	default:
		return step, false
	}
	return step, true
}

// extend takes in the next lines for as long as they belong to the step.
func (s *Step) extend(text string) {
	var argument split.Lines
	for read := s.From; s.End < len(text); s.To = s.End {
		continues := s.Name == Shell && strings.HasSuffix(strings.TrimSuffix(text[:s.End], "\r"), `\`)
		if s.HasGo() {
			argument.Add(text[read : s.End+1])
			continues, _ = argument.Unfinished()
		}
		if !continues {
			return
		}
		read, s.End = s.End+1, lineEnd(text, s.End+1)
	}
}

func isExpression(text string) bool {
	const longest = 16 << 10 // so that the parser's stack stays small
	if len(text) > longest {
		return false
	}
	_, err := parser.ParseExpr(text)
	return err == nil
}

// hasTokens reports whether text holds more than well-formed comments.
func hasTokens(text string) bool {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), []byte(text), nil, 0)
	_, tok, _ := s.Scan()
	return tok != token.EOF || s.ErrorCount > 0
}

// IsBlank reports whether the step's argument is empty, or only a Go comment.
func (s Step) IsBlank(text string) bool { return !hasTokens(text[s.From:s.To]) }

// OnlyGo blanks all that is not Go in the steps. Every byte keeps its offset.
func OnlyGo(text string, steps []Step) string {
	view := []byte(text)
	for _, step := range steps {
		for i := step.Start; i < step.End; i++ {
			if view[i] != '\n' && (!step.HasGo() || i < step.From || i >= step.To) {
				view[i] = ' '
			}
		}
	}
	return string(view)
}
