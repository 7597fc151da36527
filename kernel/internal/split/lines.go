package split

import "strings"

// Lines follows Go as it comes, a few whole lines at a time, and reads each line once. The zero value has no text.
type Lines struct {
	balance
	started bool
}

// Add takes the next lines.
func (l *Lines) Add(text string) {
	if l.inside != "" {
		opening, closing := l.inside, map[string]string{"`": "`", "/*": "*/"}[l.inside]
		end := strings.Index(text, closing)
		if end < 0 {
			return
		}
		text, l.inside = opening+text[end:], ""
	}
	if l.started {
		text = " " + text // the scanner would skip a byte order mark
	}
	l.started = l.started || text != ""
	l.scan(text)
}

// Unfinished reports whether more lines could complete the text, and how many brackets are open.
func (l *Lines) Unfinished() (unfinished bool, depth int) {
	return l.stray == nil && l.refusal == nil && (len(l.open) > 0 || l.inside != "" || l.midPiece), len(l.open)
}

// Unfinished is [Lines.Unfinished] for a whole text.
func Unfinished(text string) (unfinished bool, depth int) {
	var lines Lines
	lines.Add(text)
	return lines.Unfinished()
}
