// Package bounded prints any value as fmt does, in bounded space.
package bounded

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const maxDepth = 32

// Sprint is fmt.Sprint(v), cut after about limit bytes with a count of the rest. It walks v itself because fmt
// would format all of a huge slice, and overflows the stack, fatally, on a map or slice that contains itself.
func Sprint(v reflect.Value, limit int) (text string, whole bool) {
	p := printer{limit: limit}
	p.value(v, 0)
	return p.String(), !p.cut
}

// HasAddress reports whether Sprint writes a pointer's address, which changes from run to run.
func HasAddress(v reflect.Value, limit int) bool {
	p := printer{limit: limit}
	p.value(v, 0)
	return p.address
}

type printer struct {
	strings.Builder
	limit        int
	cut, address bool
}

func (p *printer) value(v reflect.Value, depth int) {
	switch {
	case !v.IsValid():
		p.WriteString("<nil>")
		return
	case depth > maxDepth:
		p.WriteString("…")
		p.cut = true
		return
	case printsItself(v):
		p.leaf(fmt.Sprint(v.Interface()))
		return
	}
	switch v.Kind() {
	case reflect.Interface:
		p.value(v.Elem(), depth)
	case reflect.Pointer:
		p.pointer(v, depth)
	case reflect.Slice, reflect.Array:
		p.list("[", "]", v.Len(), func(i int) { p.value(v.Index(i), depth+1) })
	case reflect.Struct:
		p.list("{", "}", v.NumField(), func(i int) { p.value(v.Field(i), depth+1) })
	case reflect.Map:
		entries := SortedEntries(v)
		p.list("map[", "]", len(entries), func(i int) {
			p.value(entries[i].Key, depth+1)
			p.WriteString(":")
			p.value(entries[i].Value, depth+1)
		})
	default:
		p.leaf(fmt.Sprint(v))
	}
}

func printsItself(v reflect.Value) bool {
	if !v.CanInterface() {
		return false
	}
	switch v.Interface().(type) {
	case fmt.Formatter, fmt.Stringer, error:
		return true
	}
	return false
}

// pointer follows only the outermost pointer, and only to a composite value, as fmt does.
func (p *printer) pointer(v reflect.Value, depth int) {
	composite := []reflect.Kind{reflect.Array, reflect.Slice, reflect.Struct, reflect.Map}
	switch {
	case v.IsNil():
		p.WriteString("<nil>")
	case depth == 0 && slices.Contains(composite, v.Elem().Kind()):
		p.WriteString("&")
		p.value(v.Elem(), depth+1)
	default:
		fmt.Fprintf(p, "%#x", v.Pointer())
		p.address = true
	}
}

func (p *printer) list(opening, closing string, n int, item func(i int)) {
	p.WriteString(opening)
	for i := range n {
		if i > 0 {
			p.WriteString(" ")
		}
		if p.Len() >= p.limit {
			fmt.Fprintf(p, "… %d more", n-i)
			p.cut = true
			break
		}
		item(i)
	}
	p.WriteString(closing)
}

func (p *printer) leaf(s string) {
	if len(s) <= p.limit {
		p.WriteString(s)
		return
	}
	end := p.limit
	for end > p.limit-utf8.UTFMax && !utf8.RuneStart(s[end]) {
		end--
	}
	fmt.Fprintf(p, "%s… %d more bytes", s[:end], len(s)-end)
	p.cut = true
}

// An Entry is one of a map's.
type Entry struct{ Key, Value reflect.Value }

// SortedEntries lists a map in the order in which fmt prints it.
func SortedEntries(m reflect.Value) []Entry {
	entries := make([]Entry, 0, m.Len())
	for key, value := range m.Seq2() {
		entries = append(entries, Entry{key, value})
	}
	slices.SortFunc(entries, func(a, b Entry) int { return compareKeys(a.Key, b.Key) })
	return entries
}

// compareKeys orders two keys of one type as fmt does, but for keys of different dynamic types,
// which go by the type's name. It never follows a pointer, as that could lead back to the map.
func compareKeys(a, b reflect.Value) int {
	switch {
	case a.Kind() == reflect.Interface:
		return compareDynamic(a.Elem(), b.Elem())
	case a.Kind() == reflect.Bool:
		return cmp.Compare(strconv.FormatBool(a.Bool()), strconv.FormatBool(b.Bool()))
	case a.CanComplex():
		x, y := a.Complex(), b.Complex()
		return cmp.Or(cmp.Compare(real(x), real(y)), cmp.Compare(imag(x), imag(y)))
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.Kind() == reflect.String:
		return cmp.Compare(a.String(), b.String())
	case a.Kind() == reflect.Array:
		return compareParts(a.Len(), a.Index, b.Index)
	case a.Kind() == reflect.Struct:
		return compareParts(a.NumField(), a.Field, b.Field)
	}
	return cmp.Compare(a.Pointer(), b.Pointer())
}

func compareDynamic(a, b reflect.Value) int {
	if a.IsValid() && b.IsValid() && a.Type() == b.Type() {
		return compareKeys(a, b)
	}
	typeName := func(v reflect.Value) string {
		if !v.IsValid() {
			return ""
		}
		return v.Type().String()
	}
	return cmp.Compare(typeName(a), typeName(b))
}

func compareParts(n int, a, b func(int) reflect.Value) int {
	for i := range n {
		if order := compareKeys(a(i), b(i)); order != 0 {
			return order
		}
	}
	return 0
}
