package table

import (
	"fmt"
	"reflect"
	"strconv"

	"qonvoy/internal/bounded"
)

// A column reads its cell from one of a collection's items.
type column struct {
	name string
	read func(item reflect.Value) reflect.Value
}

// A collection is the items of a slice, or the keys or values of a map.
type collection struct {
	len    int
	static reflect.Type
	at     func(i int) reflect.Value
}

// From returns the table of a slice, an array or a map, or of a pointer to one. Each item is a row, and its columns
// are a struct's fields, a map's keys, a slice's indexes, or else the one "value". A map's rows are sorted, and start
// with their keys.
func From(v any) (*Table, error) {
	switch value := follow(reflect.ValueOf(v)); value.Kind() {
	case reflect.Slice, reflect.Array:
		return fromSlice(value), nil
	case reflect.Map:
		return fromMap(value), nil
	}
	return nil, fmt.Errorf("a table is made from a slice or a map, not from %T", v)
}

func fromSlice(slice reflect.Value) *Table {
	items := collection{slice.Len(), slice.Type().Elem(), slice.Index}
	item := items.itemType()
	if isSequence(item) {
		if t := items.grid(); t.columns > 0 {
			return t
		}
	}
	columns := items.namedColumns(item)
	list := len(columns) == 0
	if list {
		columns = []column{whole("value")}
	}
	t := newTable(names(columns), items.len, func(row, column int) reflect.Value { return columns[column].read(items.at(row)) })
	t.list, t.numbered = list, isSequence(item)
	return t
}

func fromMap(m reflect.Value) *Table {
	entries := bounded.SortedEntries(m)
	values := collection{len(entries), m.Type().Elem(), func(i int) reflect.Value { return entries[i].Value }}
	keyColumns := []column{whole("key")}
	if key := m.Type().Key(); key.Kind() == reflect.Struct && !staysWhole(key) {
		keyColumns = fieldColumns(key)
	}
	valueColumns := values.namedColumns(values.itemType())
	if len(valueColumns) == 0 {
		valueColumns = []column{whole("value")}
	}
	return newTable(distinct(names(keyColumns), names(valueColumns)), len(entries), func(row, column int) reflect.Value {
		if column < len(keyColumns) {
			return keyColumns[column].read(entries[row].Key)
		}
		return valueColumns[column-len(keyColumns)].read(entries[row].Value)
	})
}

// distinct joins the headings of a map's keys and values, and marks those of the keys that the values have too.
func distinct(keys, values []string) []string {
	for i := range keys {
		for _, name := range values {
			if name == keys[i] {
				keys[i] = "key." + name
			}
		}
	}
	return append(keys, values...)
}

func whole(name string) column {
	return column{name, func(item reflect.Value) reflect.Value { return item }}
}

func names(columns []column) []string {
	list := make([]string, len(columns))
	for i, c := range columns {
		list[i] = c.name
	}
	return list
}

// itemType returns the type that all items have behind their pointers and interfaces, or else the interface.
func (c collection) itemType() reflect.Type {
	if static := pointee(c.static); static.Kind() != reflect.Interface {
		return static
	}
	var common reflect.Type
	for i := range c.len {
		if item := follow(c.at(i)); item.IsValid() {
			if common != nil && common != item.Type() {
				return c.static
			}
			common = item.Type()
		}
	}
	if common == nil {
		return c.static
	}
	return common
}

func isSequence(t reflect.Type) bool {
	return (t.Kind() == reflect.Slice || t.Kind() == reflect.Array) && t.Elem().Kind() != reflect.Uint8 && !printsItself(t)
}

func (c collection) namedColumns(item reflect.Type) []column {
	switch {
	case item.Kind() == reflect.Struct && !reflect.PointerTo(item).Implements(errorType):
		return fieldColumns(item)
	case item.Kind() == reflect.Map && !printsItself(item):
		return c.keyColumns(item.Key())
	}
	return nil
}

// grid has a column for each index of the longest item. It keeps nothing for each, as there may be millions.
func (c collection) grid() *Table {
	t := &Table{rows: c.len, heading: strconv.Itoa, numbered: true}
	for i := range c.len {
		if item := follow(c.at(i)); item.IsValid() {
			t.columns = max(t.columns, item.Len())
		}
	}
	t.cell = func(row, column int) reflect.Value {
		if item := follow(c.at(row)); item.IsValid() && column < item.Len() {
			return item.Index(column)
		}
		return reflect.Value{}
	}
	return t
}

// keyColumns has a column for each key of any item. It has none if a key, such as NaN, cannot be looked up.
func (c collection) keyColumns(key reflect.Type) []column {
	all, present := reflect.MakeMap(reflect.MapOf(key, reflect.TypeFor[bool]())), reflect.ValueOf(true)
	for i := range c.len {
		if item := follow(c.at(i)); item.IsValid() {
			for key := range item.Seq() {
				if !key.Equal(key) {
					return nil
				}
				all.SetMapIndex(key, present)
			}
		}
	}
	var columns []column
	for _, entry := range bounded.SortedEntries(all) {
		name, _ := bounded.Sprint(entry.Key, maxSavedBytes)
		columns = append(columns, column{name, func(item reflect.Value) reflect.Value {
			if item = follow(item); !item.IsValid() {
				return item
			}
			return item.MapIndex(entry.Key)
		}})
	}
	return columns
}

// maxPointers ends a chain of pointers that leads back to itself.
const maxPointers = 8

// follow returns what is behind v's pointers and interfaces, or the zero Value if one is nil.
func follow(v reflect.Value) reflect.Value {
	for range maxPointers {
		if v.Kind() != reflect.Pointer && v.Kind() != reflect.Interface {
			return v
		}
		v = v.Elem()
	}
	return reflect.Value{}
}

func pointee(t reflect.Type) reflect.Type {
	for i := 0; i < maxPointers && t.Kind() == reflect.Pointer; i++ {
		t = t.Elem()
	}
	return t
}
