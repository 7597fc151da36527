package encode

import (
	"fmt"
	"math"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

func TestTooLargeIsRefusedBeforeItIsAllocated(t *testing.T) {
	const limit = 64 << 20
	for _, opts := range []cvrp.RandomOptions{
		{Customers: 10, Capacity: 30},
		{Customers: 13},
		{Customers: 13, Grid: 100, Capacity: 12},
		{Customers: 11, Grid: 1e9, Capacity: 12},
		{Customers: 26, Grid: 10, Capacity: 1},
		{Customers: 64, Grid: 100},
		{Customers: 10_000},
	} {
		t.Run(fmt.Sprintf("%+v", opts), func(t *testing.T) {
			inst := qlibtest.Random(opts)
			qlibtest.LimitMemory(t, limit)
			var err error
			if bytes := qlibtest.Allocated(func() { _, err = NewSpectrum(t.Context(), inst) }); bytes > limit/4 {
				t.Errorf("allocated %.0f bytes", bytes)
			}
			qlibtest.WantError(t, err, fmt.Sprint(opts.Customers, " customers"), "would fit")
			if strings.Contains(fmt.Sprint(err), "about more than") {
				t.Errorf("badly worded: %v", err)
			}
			if t.Failed() {
				return
			}
			// The advice must hold for the instance's own first customers.
			fit := qlibtest.Must(strconv.Atoi(regexp.MustCompile(`about (\d+) customers`).FindStringSubmatch(err.Error())[1]))
			inst.Demands, inst.Coordinates = inst.Demands[:fit+1], inst.Coordinates[:fit+1]
			if _, advised := chooseMethod(t.Context(), inst); advised != nil || fit < 8 {
				t.Errorf("got %q, and then %v", err, advised)
			}
		})
	}
}

func TestThePlanCoversTheMemoryThatIsTaken(t *testing.T) {
	for name, opts := range map[string]cvrp.RandomOptions{
		"small table": {Customers: 8, Capacity: 12, Grid: 300},
		"wide table":  {Customers: 11, Capacity: 12, Grid: 200},
		"many rooms":  {Customers: 12, Capacity: 1000, MaxDemand: 500, Grid: 2},
	} {
		table := newTable(qlibtest.Must(newProblem(qlibtest.Random(opts), opts.Customers)))
		taken := qlibtest.Allocated(func() {
			if err := table.plan(t.Context(), math.Inf(1)); err != nil {
				t.Fatal(err)
			}
			qlibtest.Must(table.count(t.Context()))
		})
		// What is allocated includes a little garbage.
		if taken > 1.05*table.bytes || taken < 0.7*table.bytes {
			t.Errorf("the %s takes %.0f bytes, and was estimated at %.0f", name, taken, table.bytes)
		}
	}
}

func live() float64 {
	runtime.GC()
	runtime.GC() // pools outlive one collection
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestTheEstimateCoversWhatAListingKeeps(t *testing.T) {
	inst := qlibtest.Random(cvrp.RandomOptions{Customers: 8, Capacity: 12, Grid: 3000})
	estimate, before := qlibtest.Must(newChoice(inst)).listingBytes(8), live()
	s := qlibtest.Must(countBy(t.Context(), "listing", inst))
	if kept := live() - before; kept > estimate || kept < 0.7*estimate {
		t.Errorf("it keeps %.0f bytes, and was estimated at %.0f", kept, estimate)
	}
	runtime.KeepAlive(s)
}

func TestALargeTableKeepsLittle(t *testing.T) {
	before := live()
	s := qlibtest.Must(NewSpectrum(t.Context(), qlibtest.Random(cvrp.RandomOptions{Customers: 13, Capacity: 8, Grid: 30})))
	kept, table := live()-before, s.source.(*table)
	if whole := 8 * table.cells; table.bytes > whole/3 || kept > whole/8 {
		t.Errorf("of %.0f bytes of histograms it held %.0f at once, and keeps %.0f", whole, table.bytes, kept)
	}
}

func TestEstimatesAreNearThePlans(t *testing.T) {
	for _, opts := range []cvrp.RandomOptions{
		{Customers: 14, Capacity: 8, Grid: 50},
		{Customers: 13, Capacity: 1000, MaxDemand: 500, Grid: 2},
		{Customers: 13, Capacity: 100, Grid: 200},
	} {
		inst := qlibtest.Random(opts)
		plan := qlibtest.Must(chooseMethod(t.Context(), inst)).(*table)
		bytes := qlibtest.Must(newEstimator(t.Context(), plan.problem)).size(opts.Customers).bytes
		if steps := qlibtest.Must(SpectrumWork(t.Context(), inst)); !qlibtest.Near(steps, plan.steps, 0.3) || !qlibtest.Near(bytes, plan.bytes, 0.3) {
			t.Errorf("%+v: got %g steps and %g bytes, and the plan has %g and %g", opts, steps, bytes, plan.steps, plan.bytes)
		}
	}
	for want, inst := range map[string]*cvrp.Instance{
		"the instance is nil": nil,
		"of 13 customers":     qlibtest.Random(cvrp.RandomOptions{Customers: 13, Capacity: 100}),
		"of 40 customers":     qlibtest.Random(cvrp.RandomOptions{Customers: 40, Grid: 100}),
	} {
		qlibtest.WantError(t, qlibtest.Failure(SpectrumWork(t.Context(), inst)), want)
	}
}
