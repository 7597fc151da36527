package machine

import (
	"iter"
	"reflect"
)

// MakeChan takes a capacity. The type may have a direction, which reflect.MakeChan refuses.
func MakeChan(typ reflect.Type) Op {
	bidirectional := reflect.ChanOf(reflect.BothDir, typ.Elem())
	return func(args []reflect.Value) []reflect.Value {
		size := integer(args[0])
		if size < 0 {
			hide(make(chan struct{}, size))
		}
		if float64(size)*float64(typ.Elem().Size()) <= maxAllocation { // beyond it Go panics
			reserve(size, typ.Elem().Size())
		}
		return one(Reinterpret(reflect.MakeChan(bidirectional, size), typ))
	}
}

// Close is the built-in close.
func Close(args []reflect.Value) []reflect.Value {
	args[0].Close()
	return nil
}

// wait is a select that the stop button ends, so a stopped cell takes nothing that is sent later.
func wait(cases ...reflect.SelectCase) (chosen int, received reflect.Value, ok bool) {
	gate := current().gate
	stop := reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(gate.done)}
	if chosen, received, ok = reflect.Select(append(cases, stop)); gate.shut {
		Halt()
	}
	return chosen, received, ok
}

// Send takes a channel and a value.
func Send(args []reflect.Value) []reflect.Value {
	if !args[0].TrySend(args[1]) {
		wait(reflect.SelectCase{Dir: reflect.SelectSend, Chan: args[0], Send: args[1]})
	}
	return nil
}

// Receive takes a channel, and returns a value and whether it was sent.
func Receive(args []reflect.Value) []reflect.Value {
	value, ok := args[0].TryRecv()
	if !value.IsValid() {
		_, value, ok = wait(reflect.SelectCase{Dir: reflect.SelectRecv, Chan: args[0]})
	}
	return []reflect.Value{value, reflect.ValueOf(ok)}
}

// Select takes each case's channel, followed by its value if it sends. It returns the chosen case or -1,
// whether a received value was sent, and a value for each case that receives.
func Select(directions []reflect.SelectDir, blocking bool) Op {
	return func(args []reflect.Value) []reflect.Value {
		cases := make([]reflect.SelectCase, len(directions), len(directions)+2)
		for i, direction := range directions {
			cases[i], args = reflect.SelectCase{Dir: direction, Chan: args[0]}, args[1:]
			if direction == reflect.SelectSend {
				cases[i].Send, args = args[0], args[1:]
			}
		}
		if !blocking {
			cases = append(cases, reflect.SelectCase{Dir: reflect.SelectDefault})
		}
		chosen, received, ok := wait(cases...)
		if chosen == len(directions) {
			chosen = -1
		}
		results := []reflect.Value{reflect.ValueOf(chosen), reflect.ValueOf(ok)}
		for i, direction := range directions {
			switch {
			case direction != reflect.SelectRecv:
			case i == chosen:
				results = append(results, received)
			default:
				results = append(results, reflect.Zero(cases[i].Chan.Type().Elem()))
			}
		}
		return results
	}
}

// Pull is iter.Pull for a sequence of nothing, on which the generic one is built.
func Pull(seq func(yield func() bool)) (next func() bool, stop func()) {
	var puller *thread
	advance, end := iter.Pull(func(yield func(struct{}) bool) {
		// The sequence works for whichever cell pulls it, which need not be the one that started it.
		puller.adopt()
		pulled(seq, func() bool {
			more := yield(struct{}{})
			puller.adopt()
			return more
		})
	})
	next = func() bool {
		puller = current()
		_, ok := advance()
		return ok
	}
	return next, func() {
		puller = current()
		end()
	}
}

// pulled marks the stack of a sequence, whose panics iter.Pull hands to the puller.
//
//go:noinline
func pulled(seq func(yield func() bool), yield func() bool) { seq(yield) }
