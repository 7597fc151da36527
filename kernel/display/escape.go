package display

import (
	"fmt"
	"strings"
	"unicode"

	"qonvoy/internal/table"
)

// EscapeHTML returns an HTML element that shows text as it is. Escaping alone would not do in a notebook,
// which takes what stands between two dollar signs for a formula.
func EscapeHTML(text string) string { return table.Verbatim(text) }

// EscapeMarkdown returns Markdown that shows text as it is, on one line, so that it also fits a heading or a table's
// cell. It is not for use between backticks or dollar signs.
func EscapeMarkdown(text string) string {
	var b strings.Builder
	runes := []rune(oneLine(text))
	isDigit := func(i int) bool { return i >= 0 && i < len(runes) && unicode.IsDigit(runes[i]) }
	for i, r := range runes {
		switch {
		case r == '$', r == '\\', r == '@':
			// MathJax reads the page after Markdown's escapes are gone, but joins no formula across elements.
			// JupyterLab puts the page's first formula in place of @@0@@.
			fmt.Fprintf(&b, "<span>&#%d;</span>", r)
		case r == ' ' && (i == 0 || i == len(runes)-1), r == '<', r == '&':
			fmt.Fprintf(&b, "&#%d;", r)
		case r == '.' && isDigit(i-1) && isDigit(i+1), r == '-' && i > 0 && (isDigit(i-1) || unicode.IsLetter(runes[i-1])):
			b.WriteRune(r)
		case strings.ContainsRune("!#()*+-.:=>[]^_`{|}~", r):
			b.WriteString(`\` + string(r))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// latexSymbols are written outside \text, inside which MathJax, KaTeX and LaTeX disagree about escapes.
var latexSymbols = map[rune]string{
	'#': `\#`, '$': `\$`, '%': `\%`, '&': `\&`, '_': `\_`, '{': `\{`, '}': `\}`, '\\': `{\backslash}`,
	'^': `\hat{\phantom{x}}`, '~': `{\sim}`, '`': `\grave{\phantom{x}}`, '<': `{<}`, '>': `{>}`, '|': `{\vert}`, '@': `{@}`,
}

// EscapeLaTeX returns a part of a formula that shows text as it is, upright and on one line.
func EscapeLaTeX(text string) string {
	var b strings.Builder
	for text = oneLine(text); text != ""; {
		end := strings.IndexFunc(text, func(r rune) bool { return latexSymbols[r] != "" })
		if end == 0 {
			b.WriteString(latexSymbols[rune(text[0])])
			text = text[1:]
			continue
		}
		if end < 0 {
			end = len(text)
		}
		b.WriteString(`\text{` + text[:end] + "}")
		text = text[end:]
	}
	return "{" + b.String() + "}"
}

func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) {
			return ' '
		}
		return r
	}, text)
}
