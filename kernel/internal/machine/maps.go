package machine

import (
	"reflect"
	"unicode/utf8"

	"qonvoy/internal/room"
)

// MakeMap takes a hint of the size.
func MakeMap(typ reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		// Go ignores a hint that is impossible on any machine. Here it is ignored if it is so on this one.
		const slack = 2.5 // the most slots for each entry
		hint := integer(args[0])
		if !room.Possible(slack * float64(hint) * float64(1+typ.Key().Size()+typ.Elem().Size())) {
			hint = 0
		}
		return one(reflect.MakeMapWithSize(typ, hint))
	}
}

// Delete is the built-in delete.
func Delete(args []reflect.Value) []reflect.Value {
	args[0].SetMapIndex(args[1], reflect.Value{})
	return nil
}

// CloneMap stands for the runtime's helper of maps.Clone.
func CloneMap(original any) any {
	from := reflect.ValueOf(original)
	to := reflect.MakeMapWithSize(from.Type(), from.Len())
	for key, value := range from.Seq2() {
		to.SetMapIndex(key, value)
	}
	return to.Interface()
}

// An Iterator is the state of a range over a map or a string.
type Iterator struct {
	entries *reflect.MapIter
	text    string
	offset  int
}

// Range starts a range over a map or a string.
func Range(args []reflect.Value) []reflect.Value {
	if args[0].Kind() == reflect.String {
		return one(reflect.ValueOf(&Iterator{text: args[0].String()}))
	}
	return one(reflect.ValueOf(&Iterator{entries: args[0].MapRange()}))
}

// NextRune steps a range over a string.
func (it *Iterator) NextRune() (ok bool, offset int, r rune) {
	r, size := utf8.DecodeRuneInString(it.text[it.offset:])
	it.offset += size
	return size > 0, it.offset - size, r
}

// NextEntry steps a range over a map of the given type. It returns whether there is an entry, its key and its value.
func NextEntry(typ reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		if entries := args[0].Interface().(*Iterator).entries; entries.Next() {
			return []reflect.Value{reflect.ValueOf(true), entries.Key(), entries.Value()}
		}
		return []reflect.Value{reflect.ValueOf(false), reflect.Zero(typ.Key()), reflect.Zero(typ.Elem())}
	}
}
