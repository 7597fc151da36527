package machine

import (
	"reflect"

	"qonvoy/internal/room"
)

// reserve ends the cell where Go would end the process: before it allocates more elements than there is room for.
func reserve(count int, element uintptr) {
	if bytes := float64(count) * float64(element); !room.Possible(bytes) {
		current().run.stop(&Failure{Kind: Panicked, Message: "out of memory: this needs " + room.Shortage(bytes)})
		halt(true)
	}
}

// reserveGrowth comes before that many elements are appended.
func reserveGrowth(slice reflect.Value, more int) {
	if length := slice.Len() + more; length > slice.Cap() {
		reserve(max(length, slice.Cap()+slice.Cap()/4), slice.Type().Elem().Size())
	}
}
