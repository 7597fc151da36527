package table

import (
	"bytes"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"qonvoy/internal/atomicfile"
)

var (
	// piece matches what is one cell to a spreadsheet that is set to semicolons or tabs, and so ignores our quotes.
	piece   = regexp.MustCompile(`[^;\t\r\n]+`)
	formula = regexp.MustCompile(`^[\pZ\pC"]*[-=+@－＝＋＠]`)
)

// CSV returns all of the table as RFC 4180 describes it, with floats that read back exactly.
//
// Text that a spreadsheet could take for a formula gets an apostrophe before it. A file that is not all ASCII starts
// with a byte order mark, without which Excel garbles it; other files have none, as some readers trip on it.
func (t *Table) CSV() ([]byte, error) {
	var b bytes.Buffer
	fields := make([]string, t.columns)
	endRow := func() {
		line := strings.Join(fields, ",")
		if line == "" {
			line = `""` // readers skip an empty line
		}
		b.WriteString(line + "\r\n")
	}
	for i := range t.columns {
		fields[i] = textField(t.heading(i))
	}
	endRow()
	for row := range t.rows {
		for i := range t.columns {
			var whole bool
			if fields[i], whole = field(t.cell(row, i)); !whole {
				return nil, fmt.Errorf("the value in row %d under %q contains itself, or is longer than %d MiB", row+1, t.heading(i), maxSavedBytes>>20)
			}
		}
		endRow()
	}
	if slices.ContainsFunc(b.Bytes(), func(c byte) bool { return c >= utf8.RuneSelf }) {
		return append([]byte("\ufeff"), b.Bytes()...), nil
	}
	return b.Bytes(), nil
}

// SaveCSV replaces the file at path with CSV's result, or leaves it as it was.
func (t *Table) SaveCSV(path string) error {
	data, err := t.CSV()
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, bytes.NewReader(data), 0o666)
}

func field(v reflect.Value) (text string, whole bool) {
	switch v = follow(v); {
	case !v.IsValid():
		return "", true
	case v.CanFloat(): // even with a String method, which may round
		return exact(v.Float(), v.Type().Bits()), true
	}
	text, whole = sprint(v, maxSavedBytes)
	return textField(text), whole
}

func textField(text string) string {
	if decimal.MatchString(text) {
		return text
	}
	text = piece.ReplaceAllStringFunc(strings.ToValidUTF8(text, "\ufffd"), func(piece string) string {
		if formula.MatchString(piece) {
			return "'" + piece
		}
		return piece
	})
	if strings.IndexAny(text, "\t\r\n") == 0 {
		text = "'" + text
	}
	// Excel takes a file that starts with ID for another format.
	if strings.ContainsAny(text, ",;\"\t\r\n") || strings.HasPrefix(text, "ID") || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
