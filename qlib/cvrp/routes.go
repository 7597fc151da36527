package cvrp

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"qonvoy/qlib/internal/words"
)

// Routes lists the customers of each route in the order of their visits. The
// depot, where every route starts and ends, is left out.
type Routes [][]int

// String writes the routes with the depot, as in "0→2→1→0, 0→3→0".
func (r Routes) String() string {
	if len(r) == 0 {
		return "no routes"
	}
	parts := make([]string, len(r))
	for i, route := range r {
		text := []byte("0→")
		for _, customer := range route {
			text = fmt.Appendf(text, "%d→", customer)
		}
		parts[i] = string(text) + "0"
	}
	return strings.Join(parts, ", ")
}

// Solution is a set of routes with its total distance.
type Solution struct {
	Routes Routes
	Cost   float64
}

// String writes the routes and their cost.
func (s Solution) String() string {
	return fmt.Sprintf("%v (cost %s)", s.Routes, words.Number(s.Cost))
}

// Cost returns the total distance of the routes. It is an error unless they
// serve every customer exactly once, with no route empty or over capacity.
// The sum is rounded only once, so the same legs in any order cost the same.
func (inst *Instance) Cost(routes Routes) (float64, error) {
	if err := inst.Validate(); err != nil {
		return 0, err
	}
	if err := inst.checkRoutes(routes); err != nil {
		return 0, err
	}
	legs := make([]float64, 0, inst.Customers()+len(routes))
	for _, route := range routes {
		at := 0
		for _, customer := range route {
			legs, at = append(legs, inst.distance(at, customer)), customer
		}
		legs = append(legs, inst.distance(at, 0))
	}
	return floats.SumCompensated(legs), nil
}

func (inst *Instance) checkRoutes(routes Routes) error {
	checker := newRouteChecker(inst)
	for _, route := range routes {
		if err := checker.add(route); err != nil {
			return err
		}
	}
	if missed := slices.Index(checker.served, false); missed >= 0 {
		return fmt.Errorf("customer %d is not visited", missed+1)
	}
	return nil
}

// routeChecker takes routes one at a time, so that a reader can tell the line of a fault.
type routeChecker struct {
	inst   *Instance
	served []bool
	routes int
}

func newRouteChecker(inst *Instance) *routeChecker {
	return &routeChecker{inst: inst, served: make([]bool, inst.Customers())}
}

func (c *routeChecker) add(route []int) error {
	c.routes++
	if len(route) == 0 {
		return fmt.Errorf("route %d is empty", c.routes)
	}
	load := 0
	for _, customer := range route {
		if customer < 1 || customer > len(c.served) {
			return fmt.Errorf("route %d visits %d, but the customers are 1 to %d (routes leave out the depot)", c.routes, customer, len(c.served))
		}
		if c.served[customer-1] {
			return fmt.Errorf("customer %d is visited twice", customer)
		}
		c.served[customer-1] = true
		load += c.inst.Demands[customer]
	}
	if load > c.inst.Capacity {
		return fmt.Errorf("route %d carries %d, above the capacity %d", c.routes, load, c.inst.Capacity)
	}
	return nil
}
