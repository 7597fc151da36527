// Package notebook reads, runs, checks and writes notebooks: .ipynb files, and Go files with "// %%" between cells.
package notebook

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const (
	formatMajor = "4"
	// firstMinorWithIDs is the version from which each cell must have an id, and before which none may.
	firstMinorWithIDs = 5
	latestMinor       = 5
)

// An object is a JSON object. Files are kept in this form so that what is not understood is not lost.
type object = map[string]any

// A Notebook is a file's cells and metadata.
type Notebook struct {
	name     string
	fields   object
	cells    []*cell
	warnings []string // about how it was read
}

type cell struct {
	fields  object // all but the source
	source  string
	place   string    // how errors name it
	outputs []*output // of this run
}

func newCell(kind, source string, metadata object) *cell {
	return &cell{fields: object{"cell_type": kind, "metadata": metadata}, source: source}
}

func (c *cell) isCode() bool { return c.fields["cell_type"] == "code" }

func (c *cell) hasTag(tag string) bool {
	tags, _ := child(c.fields, "metadata")["tags"].([]any)
	return slices.Contains(tags, any(tag))
}

// child returns the object under key, and makes an empty one if there is none.
func child(parent object, key string) object {
	found, ok := parent[key].(object)
	if !ok {
		found = object{}
		parent[key] = found
	}
	return found
}

// A format reads one kind of file.
type format func(text string) (*Notebook, error)

// Read reads the notebook at path. If that names no kernel, it is given the one called kernelName.
func Read(path, kernelName string) (*Notebook, error) {
	kind := map[string]format{".ipynb": parseJSON, ".go": parseScript}[strings.ToLower(filepath.Ext(path))]
	if kind == nil {
		return nil, fmt.Errorf("%s: a notebook's name ends in .ipynb or .go", path)
	}
	data, err := readLimited(path)
	if err != nil {
		return nil, err
	}
	book, err := parse(data, kind, kernelName)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	book.name = path
	return book, nil
}

func parse(data []byte, kind format, kernelName string) (*Notebook, error) {
	text, warning, err := decodeText(data)
	if err != nil {
		return nil, err
	}
	book, err := kind(text)
	if err != nil {
		return nil, err
	}
	if warning != "" {
		book.warnings = append(book.warnings, warning)
	}
	return book, book.claim(kernelName)
}

func (n *Notebook) claim(kernelName string) error {
	metadata := child(n.fields, "metadata")
	stated := func(section, key string) string {
		fields, _ := metadata[section].(object)
		text, _ := fields[key].(string)
		return text
	}
	if language := cmp.Or(stated("kernelspec", "language"), stated("language_info", "name"), "go"); !strings.EqualFold(language, "go") {
		return fmt.Errorf("the notebook's language is %q, not Go", language)
	}
	if metadata["kernelspec"] == nil {
		initial := min(1, len(kernelName)) // a kernel's name is ASCII
		shown := strings.ToUpper(kernelName[:initial]) + kernelName[initial:]
		metadata["kernelspec"] = object{"name": kernelName, "display_name": "Go (" + shown + ")", "language": "go"}
	}
	if metadata["language_info"] == nil {
		metadata["language_info"] = object{"name": "go", "file_extension": ".go", "mimetype": "text/x-go"}
	}
	return nil
}

func parseJSON(text string) (*Notebook, error) {
	book := &Notebook{}
	if err := decodeJSON(text, &book.fields); err != nil {
		return nil, fmt.Errorf("not a notebook: %w", err)
	}
	switch major := book.fields["nbformat"]; {
	case major == nil:
		return nil, errors.New(`not a notebook: it has no "nbformat"`)
	case major != json.Number(formatMajor):
		written, _ := json.Marshal(major) // it was read from JSON
		return nil, fmt.Errorf("nbformat is %s, and only %s can be read", written, formatMajor)
	}
	cells, ok := book.fields["cells"].([]any)
	if !ok {
		return nil, errors.New(`not a notebook: it has no list of "cells"`)
	}
	for i, value := range cells {
		fields, _ := value.(object)
		source, hasSource := joinLines(fields["source"])
		if _, hasType := fields["cell_type"].(string); !hasType || !hasSource {
			return nil, fmt.Errorf(`cell %d lacks a "cell_type" or a "source" of text`, i+1)
		}
		// Only a later format may have other types. In this one it is a slip, and the cell would silently not run.
		if kind := fields["cell_type"]; kind != "code" && kind != "markdown" && kind != "raw" && book.minorVersion() <= latestMinor {
			return nil, fmt.Errorf(`cell %d has the type %q, which is not "code", "markdown" or "raw"`, i+1, kind)
		}
		book.cells = append(book.cells, &cell{fields: fields, source: source, place: "cell " + strconv.Itoa(i+1)})
	}
	return book, nil
}

func (n *Notebook) minorVersion() int64 {
	number, _ := n.fields["nbformat_minor"].(json.Number)
	minor, _ := number.Int64()
	return minor
}

func newDecoder(text string) *json.Decoder {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber() // keeps each number's digits
	return decoder
}

func decodeJSON(text string, into *object) error {
	decoder := newDecoder(text)
	err := decoder.Decode(into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %w", 1+strings.Count(text[:max(syntax.Offset-1, 0)], "\n"), err)
	}
	switch _, wrongType := errors.AsType[*json.UnmarshalTypeError](err); {
	case wrongType:
		return errors.New("it is not a JSON object")
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("it is empty or cut short")
	case err == nil && strings.TrimSpace(text[decoder.InputOffset():]) != "":
		return errors.New("there is text after its end")
	}
	return err
}

// joinLines reads the format's text, which is a string or a list of them.
func joinLines(value any) (text string, ok bool) {
	lines, isList := value.([]any)
	if !isList {
		text, ok = value.(string)
		return text, ok
	}
	var joined strings.Builder
	for _, line := range lines {
		if text, ok = line.(string); !ok {
			return "", false
		}
		joined.WriteString(text)
	}
	return joined.String(), true
}
