package machine

import (
	"reflect"
	"runtime"
	"strings"
	"unsafe"
)

// maxAllocation is the size in bytes from which Go's make panics, on 64-bit systems.
const maxAllocation = 1 << 48

// MakeSlice takes a length and a capacity.
func MakeSlice(typ reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		length, capacity := integer(args[0]), integer(args[1])
		fits := func(n int) bool { return n >= 0 && float64(n)*float64(typ.Elem().Size()) <= maxAllocation }
		switch {
		case !fits(length):
			runtime.KeepAlive(make([]byte, hide(-1)))
		case !fits(capacity) || capacity < length:
			runtime.KeepAlive(make([]byte, 0, hide(-1)))
		}
		reserve(capacity, typ.Elem().Size())
		return one(reflect.MakeSlice(typ, length, capacity))
	}
}

// Slice takes a string, a slice or a pointer to an array, and those of low, high and max that are given.
func Slice(result reflect.Type, given [3]bool) Op {
	return func(args []reflect.Value) []reflect.Value {
		whole := args[0]
		if whole.Kind() == reflect.Pointer {
			whole = whole.Elem()
		}
		bounds, check := [3]int{0, whole.Len(), 0}, checkBounds[int]
		for i, rest := 0, args[1:]; len(rest) > 0; i++ {
			if !given[i] {
				continue
			}
			// Go checks from the right, so only the last bound that looks negative can show its type.
			if bounds[i] = integer(rest[0]); bounds[i] < 0 {
				if check = checkBounds[int]; rest[0].CanUint() {
					check = checkBounds[uint]
				}
			}
			rest = rest[1:]
		}
		check(whole, bounds, given[2])
		if given[2] {
			return one(whole.Slice3(bounds[0], bounds[1], bounds[2]).Convert(result))
		}
		return one(Reinterpret(whole.Slice(bounds[0], bounds[1]), result))
	}
}

// checkBounds panics as Go does when it slices whole with bounds of type I.
func checkBounds[I int | uint](whole reflect.Value, bounds [3]int, hasMax bool) {
	low, high, limit := I(bounds[0]), I(bounds[1]), I(bounds[2])
	if whole.Kind() == reflect.String {
		runtime.KeepAlive(whole.String()[low:high])
		return
	}
	// An array's message speaks of its length, as a string's does.
	isArray, room := whole.Kind() == reflect.Array, make([]struct{}, whole.Cap())
	switch {
	case hasMax && isArray && limit > I(len(room)):
		panic(runtimeErrorf("runtime error: slice bounds out of range [::%d] with length %d", limit, len(room)))
	case hasMax:
		runtime.KeepAlive(room[low:high:limit])
	case isArray && high > I(len(room)):
		runtime.KeepAlive(strings.Repeat(" ", len(room))[:high])
	default:
		runtime.KeepAlive(room[low:high])
	}
}

// SliceToArrayPointer converts a slice to a pointer to an array.
func SliceToArrayPointer(result reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		if have, need := args[0].Len(), result.Elem().Len(); have < need {
			panic(runtimeErrorf("runtime error: cannot convert slice with length %d to array or pointer to array with length %d", have, need))
		}
		return one(Reinterpret(reflect.ValueOf(args[0].UnsafePointer()), result))
	}
}

// Append takes a slice and elements.
func Append(args []reflect.Value) []reflect.Value {
	reserveGrowth(args[0], len(args)-1)
	return one(reflect.Append(args[0], args[1:]...))
}

// AppendSlice takes a slice, and a slice or a string.
func AppendSlice(args []reflect.Value) []reflect.Value {
	reserveGrowth(args[0], args[1].Len())
	return one(reflect.AppendSlice(args[0], elementsOf(args[1], args[0].Type())))
}

// Copy is the built-in copy.
func Copy(args []reflect.Value) []reflect.Value {
	return one(reflect.ValueOf(reflect.Copy(args[0], elementsOf(args[1], args[0].Type()))))
}

func elementsOf(source reflect.Value, slice reflect.Type) reflect.Value {
	if source.Kind() == reflect.String {
		return Reinterpret(reflect.ValueOf([]byte(source.String())), slice)
	}
	return source
}

// Clear is the built-in clear.
func Clear(args []reflect.Value) []reflect.Value {
	args[0].Clear()
	return nil
}

// Unsafe returns the function of package unsafe with that name and result type, or nil.
func Unsafe(name string, result reflect.Type) Op {
	compute := map[string]func(args []reflect.Value) any{
		"Sizeof":     func(args []reflect.Value) any { return args[0].Type().Size() },
		"Alignof":    func(args []reflect.Value) any { return uintptr(args[0].Type().Align()) },
		"Add":        func(args []reflect.Value) any { return unsafe.Add(args[0].UnsafePointer(), integer(args[1])) },
		"SliceData":  func(args []reflect.Value) any { return args[0].UnsafePointer() },
		"StringData": func(args []reflect.Value) any { return unsafe.StringData(args[0].String()) },
		"String": func(args []reflect.Value) any {
			return unsafe.String((*byte)(args[0].UnsafePointer()), integer(args[1]))
		},
		"Slice": func(args []reflect.Value) any {
			return reflect.SliceAt(result.Elem(), args[0].UnsafePointer(), integer(args[1])).Interface()
		},
	}[name]
	if compute == nil {
		return nil
	}
	return func(args []reflect.Value) []reflect.Value {
		return one(Reinterpret(reflect.ValueOf(compute(args)), result))
	}
}
