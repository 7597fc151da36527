package encode

import (
	"cmp"
	"context"
	"math"
	"slices"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/work"
)

// slightBytes is a listing so small that no table is worth sizing.
const slightBytes = 1 << 20

// SpectrumMemory estimates the bytes that [NewSpectrum] takes, as roughly as [SpectrumWork]
// does its time, whether or not they are free. It also bounds the number of levels.
func SpectrumMemory(ctx context.Context, inst *cvrp.Instance) (bytes, levels float64, err error) {
	if err := cmp.Or(work.Err(ctx), inst.Validate()); err != nil {
		return 0, 0, err
	}
	c, err := newChoice(inst)
	if err != nil {
		return 0, 0, err
	}
	n := c.customers
	bytes, levels = c.listingBytes(n), c.solutionsOf(n)
	if unit := c.unit(); unit != 0 { // a solution has at most two legs for each customer
		levels = min(levels, 1+2*float64(n)*slices.Max(slices.Concat(c.w...))/float64(unit))
	}
	if bytes <= slightBytes {
		return bytes, levels, nil
	}
	if n > maxListedCustomers {
		bytes = math.Inf(1)
	}
	if err := c.probe(ctx); err != nil {
		return 0, 0, err
	}
	return min(bytes, c.tableBytes(n)), levels, nil
}
