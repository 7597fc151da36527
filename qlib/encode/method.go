package encode

import (
	"context"
	"fmt"
	"math"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/work"
)

const (
	// maxCustomers bounds the tables indexed by set. No machine holds their histograms.
	maxCustomers = 26
	// The table of up to plannedCustomers is planned outright. A larger one is
	// not, if its estimate is more than hopeless times the available memory.
	plannedCustomers, hopeless = 16, 3
	// adviceMargin keeps an estimate that is somewhat low from recommending a size that is then refused.
	adviceMargin = 1.5
	// countingLabel names the work in progress reports.
	countingLabel = "Counting costs"
)

// method is a way to count, sized but with its large tables not yet allocated.
type method interface {
	count(ctx context.Context) (*Spectrum, error)
}

// SpectrumWork estimates the work of [NewSpectrum], in steps of about a nanosecond on one core. It
// takes some milliseconds, looks at a sample of the work, and is seldom off by a factor of two.
// It fails if, by the same rough measure, the spectrum would not fit in memory.
func SpectrumWork(ctx context.Context, inst *cvrp.Instance) (float64, error) {
	if err := work.Err(ctx); err != nil {
		return 0, err
	}
	if err := inst.Validate(); err != nil {
		return 0, err
	}
	c, err := newChoice(inst)
	if err != nil {
		return 0, err
	}
	if err := c.probe(ctx); err != nil {
		return 0, err
	}
	switch listed, tabled := c.listingBytes(c.customers), c.tableBytes(c.customers); {
	case c.canList() && listed <= tabled:
		return stepsPerSolution * c.solutionsOf(c.customers), nil
	case c.customers <= maxCustomers && memory.Fits(tabled):
		return c.tables.size(c.customers).steps, nil
	}
	return 0, c.refusal(0)
}

// chooseMethod returns the method that needs the least memory, or an error if none fits.
func chooseMethod(ctx context.Context, inst *cvrp.Instance) (method, error) {
	c, err := newChoice(inst)
	if err != nil {
		return nil, err
	}
	worthPlanning := c.unit() != 0 && c.customers <= maxCustomers
	if worthPlanning && c.customers > plannedCustomers {
		if err := c.probe(ctx); err != nil {
			return nil, err
		}
		worthPlanning = memory.Fits(c.tableBytes(c.customers) / hopeless)
	}
	canList, planned := c.canList(), 0.0
	for attempt := 0; worthPlanning && attempt < 2; attempt++ {
		t, budget := newTable(c.problem), memory.Available()
		if canList {
			budget = min(budget, c.listingBytes(c.customers))
		}
		if err := t.plan(ctx, budget); err != nil {
			return nil, err
		}
		if planned = t.bytes; planned <= budget {
			return t, nil
		}
		// Fits clears away garbage, which may have been all that was in the way.
		worthPlanning = !canList && memory.Fits(planned)
	}
	if canList {
		return newListing(c.problem), nil
	}
	if err := c.probe(ctx); err != nil {
		return nil, err
	}
	return nil, c.refusal(planned)
}

// choice sizes the methods for an instance, and for its first customers.
type choice struct {
	problem              // of the first maxCustomers at most
	customers int        // of the instance
	solutions []float64  // of the first 0, 1, 2… customers
	tables    *estimator // once probed, if the distances allow a table
}

func newChoice(inst *cvrp.Instance) (*choice, error) {
	n := inst.Customers()
	p, err := newProblem(inst, min(n, maxCustomers))
	if err != nil {
		return nil, err
	}
	c, counts := &choice{problem: p, customers: n}, solutionCounts(p.head(min(n, maxListedCustomers)))
	for set := 1; set <= len(counts); set *= 2 {
		c.solutions = append(c.solutions, counts[set-1])
	}
	return c, nil
}

func (c *choice) probe(ctx context.Context) (err error) {
	if c.tables == nil && c.unit() != 0 {
		c.tables, err = newEstimator(ctx, c.problem)
	}
	return err
}

// solutionsOf goes on past the known numbers at their last rate, and at least doubling.
func (c *choice) solutionsOf(n int) float64 {
	last := len(c.solutions) - 1
	if n <= last {
		return c.solutions[n]
	}
	rate := max(2, math.Sqrt(c.solutions[last]/c.solutions[max(last-2, 0)]))
	return c.solutions[last] * math.Pow(rate, float64(n-last))
}

func (c *choice) listingBytes(n int) float64 { return bytesPerSolution * c.solutionsOf(n) }

func (c *choice) canList() bool {
	return c.customers <= maxListedCustomers && memory.Fits(c.listingBytes(c.customers))
}

func (c *choice) tableBytes(n int) float64 {
	if c.tables == nil {
		return math.Inf(1)
	}
	return c.tables.size(n).bytes
}

// refusal words the least that any method needs, given what the table is known to need at least.
func (c *choice) refusal(planned float64) error {
	n, need := c.customers, c.listingBytes(c.customers)
	fit := min(c.mostThatFit(c.listingBytes), maxListedCustomers)
	if c.unit() == 0 {
		return fmt.Errorf("%w (more if the distances are rounded to small integers)", tooLarge(n, need, fit))
	}
	if tabled := max(c.tableBytes(n), planned); n > maxListedCustomers || tabled < need {
		need = tabled
	}
	return tooLarge(n, need, max(fit, c.mostThatFit(func(n int) float64 { return adviceMargin * c.tableBytes(n) })))
}

func tooLarge(n int, bytes float64, fit int) error {
	if math.IsInf(bytes, 1) || memory.Fits(bytes) {
		return fmt.Errorf("%d customers are too many to count the costs of; about %d customers like these would fit", n, min(fit, n-1))
	}
	return fmt.Errorf("the cost spectrum of %d customers needs about %s; about %d customers like these would fit",
		n, memory.Shortage(bytes), min(fit, n-1))
}

// mostThatFit returns the most customers that the available memory holds.
func (c *choice) mostThatFit(bytes func(customers int) float64) int {
	available, n := memory.Available(), 0
	for n < min(maxCustomers, c.customers) && bytes(n+1) <= available {
		n++
	}
	return n
}
