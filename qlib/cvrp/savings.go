package cvrp

import (
	"cmp"
	"context"
	"slices"

	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

// savingsBatch is how many joins are ranked at a time, so that memory does not grow with N².
const savingsBatch = 1 << 17

// SolveSavings returns the routes of Clarke and Wright's savings heuristic, in
// its parallel form: a quick classical answer that is seldom optimal.
//
// Each customer starts on a route of its own. Routes are then joined end to end
// while they fit a vehicle, the join that saves the most first, and equal
// savings in the order of their customers' numbers. A join that saves nothing is
// not made. With asymmetric distances no route is turned round.
func SolveSavings(ctx context.Context, inst *Instance) (Solution, error) {
	return solveSavings(ctx, inst, savingsBatch)
}

func solveSavings(ctx context.Context, inst *Instance, batch int) (Solution, error) {
	if err := work.Err(ctx); err != nil {
		return Solution{}, err
	}
	if err := inst.Validate(); err != nil {
		return Solution{}, err
	}
	s := newSavingsSolver(inst)
	for more := true; more; {
		joins, err := s.bestJoins(ctx, batch)
		if err != nil {
			return Solution{}, err
		}
		for _, j := range joins {
			if s.canJoin(j.from, j.to) {
				s.join(j.from, j.to)
			}
		}
		more = len(joins) == batch
	}
	routes := s.routes()
	cost, err := inst.Cost(routes)
	return Solution{Routes: routes, Cost: cost}, err
}

// saving is what driving straight from one customer to another saves over going by the depot.
type saving struct {
	amount   float64
	from, to int
}

func compareSavings(a, b saving) int {
	return cmp.Or(cmp.Compare(b.amount, a.amount), a.from-b.from, a.to-b.to)
}

type loadedRoute struct {
	stops []int
	load  int
}

type savingsSolver struct {
	inst       *Instance
	reversible bool
	out, back  []float64      // from and to the depot, by customer
	endOf      []*loadedRoute // by customer; nil for those in mid-route
}

func newSavingsSolver(inst *Instance) *savingsSolver {
	nodes := len(inst.Demands)
	s := &savingsSolver{
		inst: inst, reversible: !inst.asymmetric(),
		out: make([]float64, nodes), back: make([]float64, nodes), endOf: make([]*loadedRoute, nodes),
	}
	for c := 1; c < nodes; c++ {
		s.out[c], s.back[c] = inst.distance(0, c), inst.distance(c, 0)
		s.endOf[c] = &loadedRoute{[]int{c}, inst.Demands[c]}
	}
	return s
}

// bestJoins ranks the best of the joins that are still possible. One that is
// impossible stays so, hence batches give what a single ranking of all would.
func (s *savingsSolver) bestJoins(ctx context.Context, batch int) ([]saving, error) {
	task := progress.Start(ctx, "Ranking savings", s.inst.Customers())
	defer task.Finish()
	var joins []saving
	floor := 0.0 // later joins lose ties, so they must save more than this
	keepBest := func() {
		slices.SortFunc(joins, compareSavings)
		if len(joins) >= batch {
			joins, floor = joins[:batch], joins[batch-1].amount
		}
	}
	for from := 1; from < len(s.endOf); from++ {
		if err := work.Err(ctx); err != nil {
			return nil, err
		}
		first := 1
		if s.reversible {
			first = from + 1
		}
		for to := first; to < len(s.endOf) && s.endOf[from] != nil; to++ {
			if !s.canJoin(from, to) {
				continue
			}
			if amount := s.back[from] + s.out[to] - s.inst.distance(from, to); amount > floor {
				joins = append(joins, saving{amount, from, to})
			}
		}
		if len(joins) >= 2*batch {
			keepBest()
		}
		task.Add(1)
	}
	keepBest()
	return joins, nil
}

func (s *savingsSolver) canJoin(from, to int) bool {
	a, b := s.endOf[from], s.endOf[to]
	if a == nil || b == nil || a == b || a.load+b.load > s.inst.Capacity {
		return false
	}
	return s.reversible || a.stops[len(a.stops)-1] == from && b.stops[0] == to
}

func (s *savingsSolver) join(from, to int) {
	a, b := s.endOf[from], s.endOf[to]
	if a.stops[0] == from {
		slices.Reverse(a.stops)
	}
	if b.stops[0] != to {
		slices.Reverse(b.stops)
	}
	a.stops, a.load = append(a.stops, b.stops...), a.load+b.load
	s.endOf[from], s.endOf[to] = nil, nil
	s.endOf[a.stops[0]], s.endOf[a.stops[len(a.stops)-1]] = a, a
}

// routes lists the routes by their first customers.
func (s *savingsSolver) routes() Routes {
	var routes Routes
	for customer, route := range s.endOf {
		if route != nil && route.stops[0] == customer {
			routes = append(routes, route.stops)
		}
	}
	return routes
}
