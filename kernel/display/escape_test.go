package display

import "testing"

func TestEscapes(t *testing.T) {
	for _, c := range []struct{ text, markdown, latex string }{
		{"E-n13-k4, 2.5", "E-n13-k4, 2.5", `{\text{E-n13-k4, 2.5}}`},
		{"$x$", "<span>&#36;</span>x<span>&#36;</span>", `{\$\text{x}\$}`},
		{`}\href{a}`, `\}<span>&#92;</span>href\{a\}`, `{\}{\backslash}\text{href}\{\text{a}\}}`},
		{"<b>&lt;", `&#60;b\>&#38;lt;`, `{{<}\text{b}{>}\&\text{lt;}}`},
		{"![a](http://b.c)", `\!\[a\]\(http\://b\.c\)`, `{\text{![a](http://b.c)}}`},
		{"    1. a\n# b_|%", `&#32;   1\. a \# b\_\|%`, `{\text{    1. a }\#\text{ b}\_{\vert}\%}`},
		{"@0", "<span>&#64;</span>0", `{{@}\text{0}}`},
		{"", "", "{}"},
	} {
		if got := EscapeMarkdown(c.text); got != c.markdown {
			t.Errorf("%q in Markdown is %s, want %s", c.text, got, c.markdown)
		}
		if got := EscapeLaTeX(c.text); got != c.latex {
			t.Errorf("%q in LaTeX is %s, want %s", c.text, got, c.latex)
		}
	}
}
