package table

import (
	"fmt"
	"reflect"
	"slices"
)

// maxNesting is how many structs deep fields get columns of their own.
const maxNesting = 4

// usersPackage holds the types of cells and of a program, whose unexported fields are data like any other.
var usersPackage = "main"

var (
	errorType    = reflect.TypeFor[error]()
	stringerType = reflect.TypeFor[fmt.Stringer]()
)

func printsItself(t reflect.Type) bool {
	pointer := reflect.PointerTo(t)
	return pointer.Implements(stringerType) || pointer.Implements(errorType)
}

// A leaf is a field that has a column.
type leaf struct {
	path        []int
	short, full string // without and with the names of embedded structs
}

// fieldColumns gives each field of a struct a column, and those of nested structs too, as in "Best.Cost".
func fieldColumns(t reflect.Type) []column {
	found := leaves(t, nil)
	uses := map[string]int{}
	for _, l := range found {
		uses[l.short]++
	}
	columns := make([]column, len(found))
	for i, l := range found {
		if columns[i] = (column{l.short, l.read}); uses[l.short] > 1 {
			columns[i].name = l.full
		}
	}
	return columns
}

func leaves(t reflect.Type, outer []reflect.Type) []leaf {
	var found []leaf
	outer = append(outer, t)
	for i := range t.NumField() {
		field := t.Field(i)
		inner := pointee(field.Type)
		visible := isVisible(field)
		var nested []leaf
		canOpen := inner.Kind() == reflect.Struct && len(outer) < maxNesting && !slices.Contains(outer, inner)
		if canOpen && (field.Anonymous || visible && !staysWhole(inner)) {
			nested = leaves(inner, outer)
		}
		if len(nested) == 0 && visible {
			found = append(found, leaf{[]int{i}, field.Name, field.Name})
		}
		for _, l := range nested {
			if l.path, l.full = append([]int{i}, l.path...), field.Name+"."+l.full; !field.Anonymous {
				l.short = field.Name + "." + l.short
			}
			found = append(found, l)
		}
	}
	return found
}

func isVisible(field reflect.StructField) bool {
	return field.IsExported() || field.PkgPath == usersPackage && field.Name != "_"
}

// staysWhole reports whether a nested struct takes one column. The user's own String method is obeyed. A library's
// struct is opened if it has exported fields, as its text would round the numbers in them.
func staysWhole(t reflect.Type) bool {
	if reflect.PointerTo(t).Implements(errorType) || printsItself(t) && t.PkgPath() == usersPackage {
		return true
	}
	for field := range t.Fields() {
		if isVisible(field) {
			return false
		}
	}
	return true
}

func (l leaf) read(item reflect.Value) reflect.Value {
	for _, i := range l.path {
		if item = follow(item); !item.IsValid() {
			break
		}
		item = addressable(item).Field(i)
		// Reflection would refuse to call an unexported field's String method.
		item = reflect.NewAt(item.Type(), item.Addr().UnsafePointer()).Elem()
	}
	return item
}

func addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}
