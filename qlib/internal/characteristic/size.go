package characteristic

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
)

const (
	// MaxCustomers bounds the tables that are indexed by set.
	MaxCustomers = 25
	// maxSteps keeps one sum within about half an hour on one core.
	maxSteps = 2e12
)

// Size tells what an instance's sums take.
type Size struct {
	// Steps is the work of one sum of two moments, each step about a nanosecond on one core. Three take twice that.
	Steps float64

	fleet                  fleet
	routes, paths, openers float64
}

// Measure sizes an instance's sums without allocating them, and refuses those that would not fit or take too long.
func Measure(ctx context.Context, inst *cvrp.Instance) (Size, error) {
	n := inst.Customers()
	var s Size
	if n <= MaxCustomers {
		if s = measure(ctx, newFleet(inst, n)); s.Steps <= maxSteps && memory.Fits(s.totalBytes()) {
			return s, work.Err(ctx)
		}
	}
	fit := 0
	for available := memory.Available(); fit < min(n-1, MaxCustomers); fit++ {
		if next := measure(ctx, newFleet(inst, fit+1)); next.Steps > maxSteps || next.totalBytes() > available {
			break
		}
	}
	if err := work.Err(ctx); err != nil {
		return Size{}, err
	}
	reason := "needs " + memory.Shortage(s.totalBytes())
	switch {
	case n > MaxCustomers:
		reason = fmt.Sprintf("takes at most %d", MaxCustomers)
	case s.Steps > maxSteps:
		reason = "would take hours"
	}
	return Size{}, fmt.Errorf("for %s the characteristic engine %s; about %d customers like these would fit", words.Count(n, "customer"), reason, fit)
}

func measure(ctx context.Context, f fleet) Size {
	// The times of a product of series in one cell, of storing a cell, of extending a path and of closing a value.
	const product, store, extend, closing = 2.5, 4, 10, 8
	s := Size{fleet: f, Steps: math.Ldexp(closing*float64(len(f.sizes)+1), f.n)}
	var grow func(next, size, cells, classes, room int)
	grow = func(next, size, cells, classes, room int) {
		if f.n-next > 16 && ctx.Err() != nil {
			return
		}
		for customer := next; customer < f.n; customer++ {
			if f.demands[customer] > room {
				continue
			}
			left, with := cells, classes|1<<f.class[customer]
			if customer >= laneBits {
				left /= 2
			}
			openers := float64(bits.OnesCount(uint(with)))
			s.routes, s.paths, s.openers = s.routes+1, s.paths+float64(size), s.openers+openers
			s.Steps += float64(left)*(product*openers+store) + extend*float64(size*size)
			grow(customer+1, size+1, left, with, room-f.demands[customer])
		}
	}
	grow(0, 1, 1<<max(0, f.n-laneBits), 0, f.capacity)
	return s
}

// Bytes returns the memory that a call of [Function.At] takes for that many moments.
func (s Size) Bytes(moments int) float64 {
	return 8*float64(newLayout(s.fleet, moments).block*s.fleet.blocks()) + 48*s.paths + 16*float64(moments)*s.openers
}

// totalBytes adds the catalogue, and allows for the count of optima where nearly all costs tie. It covers a sum after those, too.
func (s Size) totalBytes() float64 {
	sets := math.Ldexp(1, s.fleet.n)
	ties := sets*float64(128+8*len(s.fleet.sizes)) + 96*s.paths
	return 4*sets + 20*s.routes + s.openers + memory.InTurn(max(s.Bytes(2), ties), s.Bytes(2))
}
