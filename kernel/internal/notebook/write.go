package notebook

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"qonvoy/internal/atomicfile"
)

// Write saves the notebook in the layout that Jupyter saves, so that opening it there changes no line.
func (n *Notebook) Write(path string) error {
	text, err := n.encode()
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, strings.NewReader(text), 0o666)
}

func (c *cell) storedOutputs() []object {
	outputs := make([]object, len(c.outputs))
	for i, o := range c.outputs {
		outputs[i] = o.stored()
	}
	return outputs
}

func (n *Notebook) encode() (string, error) {
	n.identifyCells()
	cells := make([]object, len(n.cells))
	for i, c := range n.cells {
		child(c.fields, "metadata")
		c.fields["source"] = splitLines(c.source)
		if c.isCode() && c.fields["outputs"] == nil {
			c.fields["outputs"] = c.storedOutputs()
		}
		if c.isCode() && c.fields["execution_count"] == nil {
			c.fields["execution_count"] = nil // the key is required
		}
		cells[i] = c.fields
	}
	n.fields["cells"] = cells

	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", " ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(n.fields); err != nil {
		return "", err
	}
	// Go escapes two characters that Python does not. The first pair steps over escaped backslashes.
	asPython := strings.NewReplacer(`\\`, `\\`, `\u2028`, "\u2028", `\u2029`, "\u2029")
	return asPython.Replace(text.String()), nil
}

// identifyCells gives ids where the format needs them, and the same ones on every run.
func (n *Notebook) identifyCells() {
	if n.minorVersion() < firstMinorWithIDs {
		return
	}
	taken := map[string]bool{}
	for _, c := range n.cells {
		if id, ok := c.fields["id"].(string); ok {
			taken[id] = true
		}
	}
	for i, c := range n.cells {
		for number := i + 1; c.fields["id"] == nil; number++ {
			if id := "cell-" + strconv.Itoa(number); !taken[id] {
				c.fields["id"], taken[id] = id, true
			}
		}
	}
}

// splitLines ends a line wherever Python's str.splitlines does.
func splitLines(text string) []string {
	lines, start := []string{}, 0
	for i, r := range text {
		if strings.ContainsRune("\n\r\v\f\x1c\x1d\x1e\u0085\u2028\u2029", r) && !strings.HasPrefix(text[i:], "\r\n") {
			end := i + len(string(r))
			lines, start = append(lines, text[start:end]), end
		}
	}
	if start < len(text) {
		lines = append(lines, text[start:])
	}
	return lines
}

// storedForms lays a MIME bundle out for the file, where its text is a list of lines.
func storedForms(bundle map[string]any) object {
	forms := object{}
	for mime, form := range bundle {
		forms[mime] = form
		if text, ok := form.(string); ok && (strings.HasPrefix(mime, "text/") || mime == "image/svg+xml" || mime == "application/javascript") {
			forms[mime] = splitLines(text)
		}
	}
	return forms
}
