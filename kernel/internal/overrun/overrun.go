// Package overrun ends a worker whose compilation has run away.
//
// A few lines of generics can give go/types and SSA work that doubles with each line, and neither can be stopped.
// Losing the variables is then better than hanging, or than taking the machine's memory.
package overrun

import (
	"fmt"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"qonvoy/internal/room"
)

const (
	maxTime  = time.Minute
	maxBytes = 2 << 30
	// A long cell is no runaway, so each token adds twice what it may well take.
	timePerToken, bytesPerToken = 120 * time.Microsecond, 12_000
	// Growth below leastBytes is not held against a compilation, even where memory is short.
	leastBytes = 64 << 20
	tick       = 100 * time.Millisecond
)

var armed atomic.Bool

// Arm lets Watch end this process. A program that only embeds a session is never ended.
func Arm() { armed.Store(true) }

// Watch watches over the compilation of so many tokens until done is called.
func Watch(tokens int) (done func()) {
	if !armed.Load() {
		return func() {}
	}
	ticker, ended, growth, start := time.NewTicker(tick), make(chan struct{}), heapGrowth(), processorTime()
	go func() {
		defer ticker.Stop()
		for ticks := 1; ; ticks++ {
			select {
			case <-ended:
				return
			case <-ticker.C:
			}
			// The clock alone would blame a loaded machine on the cell, and the processor its earlier goroutines.
			spent := min(time.Duration(ticks)*tick, processorTime()-start)
			if cause := verdict(tokens, spent, growth(), room.Available); cause != "" {
				panic("the cell is too complex: compiling it takes " + cause + "; look for generic types that double at each step")
			}
		}
	}()
	return func() { close(ended) }
}

func verdict(tokens int, spent time.Duration, growth float64, available func() float64) string {
	allowed := maxTime + time.Duration(tokens)*timePerToken
	switch {
	case spent > allowed:
		return fmt.Sprintf("over %.0f s", allowed.Seconds())
	case growth > maxBytes+bytesPerToken*float64(tokens), growth > leastBytes && available() < leastBytes:
		return "over " + room.Size(growth) + " of memory"
	}
	return ""
}

// heapGrowth returns a gauge of the least that the heap has grown by since, garbage apart. What is live is known only
// as of the last collection, so it starts from all objects: earlier cells may have filled the heap after that.
func heapGrowth() func() float64 {
	before := metric("/memory/classes/heap/objects:bytes")
	return func() float64 { return metric("/gc/heap/live:bytes") - before }
}

func metric(name string) float64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}
