package cvrp

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
)

// checkStored reports whether the JSON is a stored instance. It comes before all else, so
// that a newer version is refused as that, wherever its keys stand, and not for one that is unknown.
func checkStored(text string) (stored bool, err error) {
	var head struct{ Format, Version json.RawMessage }
	if !strings.Contains(text, `"format"`) {
		return false, nil
	}
	if json.Unmarshal([]byte(strings.TrimSpace(text)), &head) != nil {
		return true, nil // the reader proper finds the fault in the syntax, and its line
	}
	if head.Format == nil {
		return false, nil
	}
	at := func(key string) int {
		before, _, _ := strings.Cut(text, `"`+key+`"`)
		return 1 + strings.Count(before, "\n")
	}
	var format string
	switch err := json.Unmarshal(head.Format, &format); {
	case format == "qonvoy-result":
		return false, errorAt(at("format"), "this is a stored result, not an instance; qaoa.Load reads it, and its Instance is the instance")
	case err != nil || format != storedFormat:
		return false, errorAt(at("format"), "the file's format is %v, not %q", token{text: strings.Trim(string(head.Format), `"`)}, storedFormat)
	}
	var version float64
	switch err := json.Unmarshal(head.Version, &version); {
	case err != nil || version < 1 || version != math.Trunc(version):
		return false, errorAt(at("format"), `a stored instance needs a "version", which is a whole number from 1`)
	case version > storedVersion:
		return false, errorAt(at("version"), "the instance is stored in version %g of its format, and this release reads up to version %d; update Qonvoy", version, storedVersion)
	}
	return true, nil
}

// storedText reads what appendText writes.
func (r *jsonReader) storedText(what string) (text string, err error) {
	if !r.stored || !r.follows("{") {
		return r.string(what)
	}
	keys := 0
	complaint := fmt.Sprintf(`%s must be a string, or {"base64": "…"}`, what)
	err = r.each('{', complaint, func() error {
		key, _ := r.string(what) // a fault in the syntax comes again at the value
		encoded, err := r.string(what)
		if err != nil {
			return err
		}
		decoded, err := base64.StdEncoding.DecodeString(encoded)
		if keys++; keys > 1 || key != "base64" || err != nil {
			return errorAt(r.line, "%s", complaint)
		}
		text = string(decoded)
		return nil
	})
	return text, err
}

func (r *jsonReader) note() error {
	note, err := r.storedText("a note")
	r.inst.Notes = append(r.inst.Notes, note)
	return err
}

// choice reads one of the names, and returns its index.
func (r *jsonReader) choice(what string, names []string) (int, error) {
	name, err := r.string("the " + what)
	i := slices.Index(names, name)
	if err == nil && i < 0 {
		err = errorAt(r.line, "unknown %s %v (available: %s)", what, token{text: name}, strings.Join(names, ", "))
	}
	return i, err
}
