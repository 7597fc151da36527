package stored

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/optim"
)

var (
	instanceType = reflect.TypeFor[*cvrp.Instance]()
	methodType   = reflect.TypeFor[optim.Method]()
	wordStart    = regexp.MustCompile(`([a-z0-9])([A-Z])`)
	keysByType   sync.Map
)

// keys names a struct's fields, as gamma_unit for GammaUnit. Exported names never change, so neither do these.
func keys(t reflect.Type) []string {
	if known, ok := keysByType.Load(t); ok {
		return known.([]string)
	}
	var names []string
	for field := range t.Fields() {
		names = append(names, strings.ToLower(wordStart.ReplaceAllString(field.Name, "${1}_${2}")))
	}
	keysByType.Store(t, names)
	return names
}

// Encode returns the JSON of a struct whose fields, at any depth, are all exported. Unlike encoding/json
// it keeps every float, instance and built-in optimizer, and it puts each list of numbers on one line.
func Encode(record any) ([]byte, error) {
	var out bytes.Buffer
	err := encode(&out, reflect.ValueOf(record), "\n")
	return append(out.Bytes(), '\n'), err
}

func encode(out *bytes.Buffer, v reflect.Value, newline string) error {
	plain := v.Interface()
	switch t := v.Type(); {
	case t == instanceType:
		plain = Instance{plain.(*cvrp.Instance)}
	case t == methodType && !v.IsNil():
		return encode(out, reflect.ValueOf(describeMethod(plain.(optim.Method))), newline)
	case t.Kind() == reflect.Interface && !v.IsNil():
		return encode(out, v.Elem(), newline)
	case t.Kind() == reflect.Float64:
		plain = Number(v.Float())
	case t.Kind() == reflect.Struct:
		return encodeFields(out, v, newline)
	case t.Kind() == reflect.Slice && !v.IsNil():
		return encodeItems(out, v, newline)
	}
	data, err := json.Marshal(plain)
	out.Write(data)
	return err
}

func encodeFields(out *bytes.Buffer, v reflect.Value, newline string) error {
	out.WriteByte('{')
	for i, key := range keys(v.Type()) {
		if i > 0 {
			out.WriteByte(',')
		}
		out.WriteString(newline + ` "` + key + `": `)
		if err := encode(out, v.Field(i), newline+" "); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	out.WriteString(newline + "}")
	return nil
}

func encodeItems(out *bytes.Buffer, v reflect.Value, newline string) error {
	out.WriteByte('[')
	for i := range v.Len() {
		if i > 0 {
			out.WriteString(", ")
		}
		if err := encode(out, v.Index(i), newline); err != nil {
			return err
		}
	}
	out.WriteByte(']')
	return nil
}

// Decode reads what [Encode] wrote into the struct that record points to. A key
// that is missing or unknown is an error, so that no value is made up or dropped.
func Decode(data []byte, record any) error { return decode(data, reflect.ValueOf(record).Elem()) }

func decode(data []byte, v reflect.Value) error {
	t, null := v.Type(), string(data) == "null"
	switch {
	case null && !slices.Contains([]reflect.Kind{reflect.Slice, reflect.Pointer, reflect.Interface}, t.Kind()):
		return errors.New("it is null")
	case null:
		return nil
	case t == instanceType:
		var inst Instance
		err := inst.UnmarshalJSON(data)
		v.Set(reflect.ValueOf(inst.Value))
		return err
	case t == methodType:
		return decodeMethod(data, v)
	case t.Kind() == reflect.Float64:
		var n Number
		err := n.UnmarshalJSON(data)
		v.SetFloat(float64(n))
		return err
	case t.Kind() == reflect.Struct:
		return decodeFields(data, v)
	case t.Kind() == reflect.Slice && t != reflect.TypeFor[json.RawMessage]():
		return decodeItems(data, v)
	}
	if json.Unmarshal(data, v.Addr().Interface()) != nil {
		return fmt.Errorf("%.40s is not of type %s", data, t.Kind())
	}
	return nil
}

func decodeFields(data []byte, v reflect.Value) error {
	var fields map[string]json.RawMessage
	if json.Unmarshal(data, &fields) != nil {
		return errors.New("it is not an object")
	}
	for i, key := range keys(v.Type()) {
		field, ok := fields[key]
		if !ok {
			return fmt.Errorf("the key %q is missing", key)
		}
		if err := decode(field, v.Field(i)); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		delete(fields, key)
	}
	if len(fields) > 0 {
		return fmt.Errorf("the key %.40q is unknown", slices.Min(slices.Collect(maps.Keys(fields))))
	}
	return nil
}

func decodeItems(data []byte, v reflect.Value) error {
	var items []json.RawMessage
	if json.Unmarshal(data, &items) != nil {
		return errors.New("it is not a list")
	}
	v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	for i, data := range items {
		// The list grows only as items prove sound, since an item may be far larger than its text.
		v.Grow(1)
		v.SetLen(i + 1)
		if err := decode(data, v.Index(i)); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
	}
	return nil
}
