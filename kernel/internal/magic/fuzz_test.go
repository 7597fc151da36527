package magic

import (
	"errors"
	"go/token"
	"slices"
	"strings"
	"testing"

	"qonvoy/kernel/internal/split"
)

// FuzzSplit holds that the steps of any text lie in order within it and leave out nothing but comments,
// and that their Go either parses or has an error at a real place.
func FuzzSplit(f *testing.F) {
	for _, seed := range []string{
		"", "x := 1\n%who\ny := 2", "\uFEFF%cd a b\r\n\t!ls \\\n -l\r\n", "%%timeit -n 5 -r2\nf(1,\n2)", "%time for {\n!ok\n}\n// done",
		"?fmt.Println\nstrings.Cut??\n%who?", "s := `\n%who\n`; /* \n!ls */ !f(x)", "}); func f() {", "a +\n!b", "//line x:9\n1 +",
		"package main (\nlost()", "package main\nimport (\"fmt\"; . \"os\")\nconst c = 1; type T[P any] struct{}\nfunc (T[P]) m() {}\nfunc() {}()\nvar v = 'x' // end",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		steps, end := Split(text), 0
		for _, step := range steps {
			if !slices.IsSorted([]int{end, step.Start, step.From, step.To, step.End, len(text)}) {
				t.Fatalf("the step %+v is out of order, after %d of %d bytes", step, end, len(text))
			}
			if hasTokens(text[end:step.Start]) {
				t.Fatalf("%q is in no step", text[end:step.Start])
			}
			if end = step.End; step.HasGo() {
				expectCellOrProblem(t, step.Isolate(text))
			}
		}
		if hasTokens(text[end:]) {
			t.Fatalf("%q is in no step", text[end:])
		}
		if view := OnlyGo(text, steps); len(view) != len(text) || strings.Count(view, "\n") != strings.Count(text, "\n") {
			t.Fatalf("the Go alone is %q", view)
		}
		expectCellOrProblem(t, text)

		var lines split.Lines
		for line := range strings.Lines(text) {
			lines.Add(line)
		}
		got, _ := lines.Unfinished()
		if want, _ := split.Unfinished(text); got != want {
			t.Fatalf("line by line the text is unfinished: %t; as a whole: %t", got, want)
		}
	})
}

func expectCellOrProblem(t *testing.T, text string) {
	t.Helper()
	source := &split.Source{Text: text}
	cell, err := split.Parse(token.NewFileSet(), source)
	if cell.Body == nil {
		t.Fatalf("%q has no body", text)
	}
	if problems, ok := errors.AsType[split.Problems](err); ok {
		lines := strings.Split(text, "\n")
		if p := problems[0]; p.Line < 1 || p.Line > len(lines) || p.Column < 1 || p.Column > len(lines[p.Line-1])+1 {
			t.Fatalf("%q has a problem at %d:%d", text, p.Line, p.Column)
		}
	} else if _, open := split.Unfinished(text); err != nil || open > 0 {
		t.Fatalf("%q has %d brackets open, and the error %v", text, open, err)
	}
}
