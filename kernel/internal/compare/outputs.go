package compare

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// The kinds of result.
const (
	stdout  = "text"
	stderr  = "stderr"
	shown   = "display"
	failure = "error"
)

const duration = `[\d.]+ (?:ns|µs|ms|s)`

var (
	colour = regexp.MustCompile("\x1b\\[[\\d;]*m")
	// cellName is how errors and warnings name a cell: by a count that depends on what else was run.
	cellName = regexp.MustCompile(`\bIn\[\d+\]`)
	// timing matches what %time and %timeit print.
	timing = regexp.MustCompile(`(?m)(Wall time: ` + duration + `|` + duration + ` per loop \(1 run of \d+ loops?\)|` +
		duration + ` ± ` + duration + ` per loop \(mean ± std\. dev\. of \d+ runs, \d+ loops? each; best ` + duration + `\))$`)
)

const timingMask = "[timing]"

// A result is an output, or a stretch of a stream, in a shape that does not depend on the program that saved it.
type result struct {
	kind  string
	forms map[string]form
}

func textResult(kind, text string) result {
	return result{kind, map[string]form{plainText: {text: text}}}
}

// readResults joins the pieces of stdout, and puts all of stderr last: clients cut streams where they like,
// and the order between the two is not kept. A display of plain text counts as stdout, as a widget stores what it
// printed so. A widget's view is only counted: it holds an id that is new on every run, beside the still forms.
func readResults(outputs []any, timed bool) (results []result, widgets int) {
	var printed, warned strings.Builder
	flush := func(kind string, stream *strings.Builder) {
		text := overwritten(colour.ReplaceAllString(stream.String(), ""))
		if kind == stderr {
			text = cellName.ReplaceAllString(text, "In[]")
		} else if timed {
			text = timing.ReplaceAllString(text, timingMask)
		}
		if stream.Reset(); strings.TrimSpace(text) != "" {
			results = append(results, textResult(kind, text))
		}
	}
	for _, output := range outputs {
		fields, _ := output.(map[string]any)
		data, _ := fields["data"].(map[string]any)
		if _, isWidget := data[widgetView]; isWidget {
			data, widgets = maps.Clone(data), widgets+1
			delete(data, widgetView)
		}
		switch kind := fields["output_type"]; {
		case kind == "stream" && fields["name"] == "stderr":
			warned.WriteString(joined(fields["text"]))
		case kind == "stream":
			printed.WriteString(joined(fields["text"]))
		case kind == "error":
			flush(stdout, &printed)
			results = append(results, textResult(failure, cellName.ReplaceAllString(fmt.Sprint(fields["ename"], ": ", fields["evalue"]), "In[]")))
		case len(data) == 1 && data[plainText] != nil:
			if text := joined(data[plainText]); text != "" { // a progress bar leaves an empty one
				printed.WriteString("\n" + text + "\n")
			}
		default:
			flush(stdout, &printed)
			forms := map[string]form{}
			for mime, content := range data {
				forms[mime] = readForm(mime, content)
			}
			results = append(results, result{shown, forms})
		}
	}
	flush(stdout, &printed)
	flush(stderr, &warned)
	return results, widgets
}

// overwritten applies carriage returns and backspaces, as JupyterLab does before it saves.
func overwritten(text string) string {
	if !strings.ContainsAny(text, "\r\b") {
		return text
	}
	var done strings.Builder
	var line []rune
	at := 0
	for _, r := range text {
		switch {
		case r == '\n':
			done.WriteString(string(line) + "\n")
			line, at = line[:0], 0
		case r == '\r':
			at = 0
		case r == '\b':
			if at > 0 {
				line, at = slices.Delete(line, at-1, at), at-1
			}
		case at < len(line):
			line[at], at = r, at+1
		default:
			line, at = append(line, r), at+1
		}
	}
	return done.String() + string(line)
}

// types lists the MIME types, plain text first.
func (r result) types() []string {
	types := slices.Sorted(maps.Keys(r.forms))
	if i := slices.Index(types, plainText); i > 0 {
		types = slices.Insert(slices.Delete(types, i, i+1), 0, plainText)
	}
	return types
}

func (r result) summary() string {
	if first := lines(r.forms[plainText].text); len(first) > 0 {
		return shorten(first[0], 0)
	}
	return shorten(strings.Join(r.types(), ", "), 0)
}
