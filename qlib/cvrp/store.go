package cvrp

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode/utf8"

	"qonvoy/internal/atomicfile"
)

// The stored format is described in docs/instances.md. Every version must stay readable.
const (
	storedFormat  = "qonvoy-instance"
	storedVersion = 1
)

// Save stores the instance as versioned JSON, which [Read] gives back whole in this and
// every later release. An existing file is replaced only once the new one is complete.
func (inst *Instance) Save(path string) error {
	data, err := inst.stored()
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, bytes.NewReader(data), 0o666)
}

// WriteJSON writes what [Instance.Save] stores, which [Parse] reads.
func (inst *Instance) WriteJSON(w io.Writer) error {
	data, err := inst.stored()
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

func (inst *Instance) stored() ([]byte, error) {
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	if len(inst.Demands) > maxNodes {
		return nil, fmt.Errorf("the instance has more nodes than the limit of %d, so it could not be read back", maxNodes)
	}
	data := fmt.Appendf(nil, "{\n \"format\": %q,\n \"version\": %d,\n \"name\": ", storedFormat, storedVersion)
	data = appendText(data, inst.Name)
	if len(inst.Notes) > 0 {
		data = appendList(append(data, ",\n \"notes\": "...), inst.Notes, appendText)
	}
	data = fmt.Appendf(data, ",\n \"capacity\": %d,\n \"metric\": %q,\n \"rounding\": %q,\n \"demands\": ", inst.Capacity, inst.Metric, inst.Rounding)
	data = appendList(data, inst.Demands, func(data []byte, demand int) []byte { return strconv.AppendInt(data, int64(demand), 10) })
	data = appendRows(data, "coordinates", len(inst.Coordinates), func(node int) []float64 { return inst.Coordinates[node][:] })
	data = appendRows(data, "distances", len(inst.Distances), func(node int) []float64 { return inst.Distances[node] })
	if data = append(data, "\n}\n"...); len(data) > maxFileBytes {
		return nil, fmt.Errorf("%w, so it could not be read back", errTooLarge)
	}
	return data, nil
}

func appendList[T any](data []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	data = append(data, '[')
	for i, item := range items {
		if i > 0 {
			data = append(data, ',')
		}
		data = appendItem(data, item)
	}
	return append(data, ']')
}

// appendRows gives up once the data is too large to be kept.
func appendRows(data []byte, key string, rows int, row func(int) []float64) []byte {
	if rows == 0 {
		return data
	}
	data = fmt.Appendf(data, ",\n %q: [", key)
	for i := 0; i < rows && len(data) <= maxFileBytes; i++ {
		if i > 0 {
			data = append(data, ',')
		}
		data = appendList(append(data, "\n  "...), row(i), appendNumber)
	}
	return append(data, "\n ]"...)
}

// appendNumber quotes what JSON has no number for, which only a matrix's diagonal can hold.
func appendNumber(data []byte, x float64) []byte {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return strconv.AppendQuote(data, decimal(x))
	}
	return append(data, decimal(x)...)
}

// appendText writes text that is not UTF-8, as a file's name may be, as {"base64": "…"}: a JSON string would mangle it.
func appendText(data []byte, text string) []byte {
	var value any = text
	if !utf8.ValidString(text) {
		value = map[string][]byte{"base64": []byte(text)}
	}
	encoded, _ := json.Marshal(value) // strings and bytes cannot fail
	return append(data, encoded...)
}
