// Package room tells how much memory the process may still take: the least that the machine,
// ulimit, a container, a Slurm job and GOMEMLIMIT leave.
package room

import (
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

const (
	// Trivial is the size below which asking the system costs more than it saves.
	Trivial = 4 << 20
	// usable is the share of free memory that one computation may take.
	usable = 0.85
	// collectAt is the share of a limit at which garbage is collected, however little there is.
	collectAt = 0.9
	// assumed is taken to be free where the system does not say.
	assumed = 4 << 30
	// assumedSwap is taken for swap that grows on demand.
	assumedSwap = 256 << 30
)

// state is what the system says, in bytes. A limit that is not set is infinite.
type state struct {
	free      float64 // memory that can still be used
	addresses float64 // address space that can still be mapped
	ceiling   float64 // the most memory that the process's job or container has
	swap      float64 // what the system may find beyond free
}

func unlimited(free, swap float64) state { return state{free, math.Inf(1), math.Inf(1), swap} }

// room returns the largest block that the free memory and that much more would hold. Go keeps the addresses of what
// it frees, and uses them again, but no block spans both those and new ones.
func (s state) room(more float64) float64 {
	return min(s.free+more+heap("free"), max(s.addresses, heap("free")+heap("released")))
}

// ownLimit is the runtime's memory limit if Heed has set it.
var ownLimit atomic.Int64

// Heed tells the garbage collector of the limit on the process, if there is one and GOMEMLIMIT is not set. Otherwise the
// heap may grow to twice what is in use, and be killed for its garbage. It is for a program's main, not for libraries.
func Heed() {
	s := system()
	if limit := min(s.ceiling, s.addresses); !math.IsInf(limit, 1) && limit > 0 && debug.SetMemoryLimit(-1) == math.MaxInt64 {
		ownLimit.Store(int64(collectAt * limit))
		debug.SetMemoryLimit(ownLimit.Load())
	}
}

// Available returns the bytes that a computation may allocate now.
func Available() float64 {
	free := system().room(0)
	if limit := debug.SetMemoryLimit(-1); limit != ownLimit.Load() || limit == 0 {
		free = min(free, float64(limit)-heap("objects"))
	}
	return usable * max(0, free)
}

// InTurn returns what to ask [Fits] about for work that frees its first allocation before it makes the second. Where
// address space is what runs out, that is their sum: the second may not fit in the gap that the first leaves.
func InTurn(first, second float64) float64 {
	if s := system(); usable*s.addresses < first+second && s.addresses < s.free {
		return first + second
	}
	return max(first, second)
}

func heap(class string) float64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/" + class + ":bytes"}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

// Fits reports whether that many bytes can be allocated.
func Fits(bytes float64) bool {
	if bytes < Trivial || bytes <= Available() {
		return true
	}
	debug.FreeOSMemory() // an earlier computation's garbage may be in the way
	return bytes <= Available()
}

// Possible is a lenient [Fits], for what a user asks for outright: it is false only if all the free memory
// and swap would not do, so that the allocation would end the process.
func Possible(bytes float64) bool {
	holds := func() bool { s := system(); return bytes <= s.room(s.swap) }
	if bytes < 8*Trivial || holds() {
		return true
	}
	debug.FreeOSMemory()
	return holds()
}

// Shortage words the lack of memory for an allocation that does not fit.
func Shortage(bytes float64) string {
	return fmt.Sprintf("%s of memory, and %s is available", Size(bytes), Size(Available()))
}

// Size words a number of bytes.
func Size(bytes float64) string {
	if math.IsInf(bytes, 1) {
		return "more than 1e308 bytes"
	}
	scaled := bytes
	for _, unit := range []string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"} {
		if scaled < 999.5 {
			return fmt.Sprintf("%.3g %s", scaled, unit)
		}
		scaled /= 1024
	}
	return fmt.Sprintf("%.2g bytes", bytes)
}
