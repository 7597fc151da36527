package notebook

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	cellMark = regexp.MustCompile(`^\s*// ?%%(\s.*)?$`)
	cellKind = regexp.MustCompile(`\[(markdown|md|raw)\]`)
	// optionName starts an option on a mark, as in tags=["parameters"].
	optionName = regexp.MustCompile(`(?:^|\s)([\w.-]+)=`)
	// literal matches, leftmost first, all that can hide a mark or the start of something that does.
	literal = regexp.MustCompile("//.*|\"(?:\\\\.|[^\"\\\\])*\"|'(?:\\\\.|[^'\\\\])*'|`|/\\*")
)

// parseScript reads the "percent" format of jupytext and of several editors.
func parseScript(text string) (*Notebook, error) {
	book := &Notebook{fields: object{"nbformat": json.Number(formatMajor), "nbformat_minor": json.Number(strconv.Itoa(firstMinorWithIDs))}}
	lines := scriptLines(text)
	header, start := readHeader(lines)
	book.fields["metadata"] = header
	if header == nil {
		book.fields["metadata"] = object{}
	}
	current, closer := newCell("code", "", object{}), ""
	finish := func(end int) {
		body := lines[start:end]
		for len(body) > 0 && strings.TrimSpace(body[0]) == "" {
			body, start = body[1:], start+1
		}
		if len(body) > 0 {
			current.source = strings.TrimRight(strings.Join(body, "\n"), " \t\n")
			current.place = fmt.Sprintf("the cell that starts at line %d", start+1)
			book.cells = append(book.cells, current)
		}
	}
	for i := start; i < len(lines); i++ {
		line := lines[i]
		switch mark := cellMark.FindStringSubmatch(line); {
		case mark != nil && closer == "":
			finish(i)
			var err error
			if current, err = parseMark(mark[1]); err != nil {
				return nil, fmt.Errorf("line %d: %w", i+1, err)
			}
			start = i + 1
		case current.isCode():
			if hidesMagics(header) {
				lines[i] = hiddenMagic.ReplaceAllString(line, "$1")
			} else if header == nil && closer == "" && isCommentedMagic(line) {
				book.warnings = append(book.warnings, fmt.Sprintf("the magic on line %d stays a comment, as the file has no header of jupytext's", i+1))
			}
			closer = stillOpen(lines[i], closer)
		case !strings.HasPrefix(strings.TrimSpace(line), "//") && strings.TrimSpace(line) != "":
			return nil, fmt.Errorf(`line %d: code in a %s cell would not run; put "// %%%%" before it`, i+1, current.fields["cell_type"])
		default:
			lines[i] = uncommented(line)
		}
	}
	finish(len(lines))
	return book, nil
}

// scriptLines ends lines at LF, with any CRs before it, or at CR in a file that has no LF.
func scriptLines(text string) []string {
	if !strings.Contains(text, "\n") {
		return strings.Split(text, "\r")
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, "\r")
	}
	return lines
}

// stillOpen returns what must close the raw string or block comment that is open after line, or "".
// closer is the same for the line before.
func stillOpen(line, closer string) string {
	if trimmed := strings.TrimSpace(line); closer == "" && (strings.HasPrefix(trimmed, "!") || strings.HasPrefix(trimmed, "%")) {
		return "" // a shell command or a magic, where /* is a pattern
	}
	for {
		if closer != "" {
			var closed bool
			if _, line, closed = strings.Cut(line, closer); !closed {
				return closer
			}
		}
		match := literal.FindStringIndex(line)
		if match == nil {
			return ""
		}
		closer = map[string]string{"`": "`", "/*": "*/"}[line[match[0]:match[1]]]
		line = line[match[1]:]
	}
}

// parseMark reads what follows "// %%": a title, a kind in brackets and name=JSON options, each if it is there.
func parseMark(text string) (*cell, error) {
	metadata, title := object{}, text
	if first := optionName.FindStringIndex(text); first != nil {
		if options, ok := parseOptions(text[first[0]:]); ok {
			metadata, title = options, text[:first[0]]
		}
	}
	// A title may well say "p=2 and up", but tags that are misread would change what is run.
	if _, hasTags := metadata["tags"].([]any); !hasTags && strings.Contains(" "+text, " tags=") {
		return nil, fmt.Errorf(`write tags as in tags=["parameters"], not %s`, strings.TrimSpace(text))
	}
	kind := "code"
	if match := cellKind.FindStringSubmatch(title); match != nil {
		kind, title = strings.Replace(match[1], "md", "markdown", 1), strings.Replace(title, match[0], "", 1)
	}
	if title = strings.TrimSpace(title); title != "" {
		metadata["title"] = title
	}
	return newCell(kind, "", metadata), nil
}

func parseOptions(text string) (options object, ok bool) {
	options = object{}
	for strings.TrimSpace(text) != "" {
		name := optionName.FindStringSubmatchIndex(text)
		if name == nil || strings.TrimSpace(text[:name[0]]) != "" {
			return nil, false
		}
		var value any
		decoder := newDecoder(text[name[1]:])
		if decoder.Decode(&value) != nil {
			return nil, false
		}
		options[text[name[2]:name[3]]] = value
		text = text[name[1]+int(decoder.InputOffset()):]
	}
	return options, true
}
