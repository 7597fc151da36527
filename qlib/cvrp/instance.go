// Package cvrp describes capacitated vehicle routing problems: it reads and
// generates instances, checks and costs routes, and finds the exact optimum.
//
// Node 0 is the depot, and the customers are nodes 1 to N. The fleet is
// unlimited, and every route starts and ends at the depot.
package cvrp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"qonvoy/qlib/internal/words"
)

// The bounds keep sums of loads exact, and squares of costs finite.
const (
	maxCapacity = 1e12
	maxLength   = 1e100
)

// Instance is one routing problem. It needs Coordinates or Distances, or both.
// Functions that take an instance check it first, and copy what they keep.
type Instance struct {
	Name     string
	Capacity int   // the most that one route may carry
	Demands  []int // by node; the depot's is 0

	// Coordinates gives each node's x and y. Beside Distances they only place the nodes on maps.
	Coordinates [][2]float64
	// Distances[i][j] is the way from node i to node j, and may differ from the
	// way back. The diagonal is ignored. If nil, Metric measures the Coordinates.
	// [Instance.Matrix] gives the distances in force either way.
	Distances [][]float64

	Metric   Metric   // default Euclidean
	Rounding Rounding // applied to each distance; default Unrounded

	// Notes tell what else to know about how a file was read. They are shown with the instance.
	Notes []string
}

// Customers returns the number of customers, which leaves out the depot.
func (inst *Instance) Customers() int {
	if inst == nil {
		return 0
	}
	return max(len(inst.Demands)-1, 0)
}

// Clone returns a copy that shares no memory with the instance.
func (inst *Instance) Clone() *Instance {
	if inst == nil {
		return nil
	}
	c := *inst
	c.Demands = slices.Clone(inst.Demands)
	c.Coordinates = slices.Clone(inst.Coordinates)
	c.Notes = slices.Clone(inst.Notes)
	c.Distances = slices.Clone(inst.Distances)
	for i, row := range c.Distances {
		c.Distances[i] = slices.Clone(row)
	}
	return &c
}

// String sums the instance up in one line, with how its distances are measured.
func (inst *Instance) String() string {
	if err := inst.Validate(); err != nil {
		return "invalid instance: " + err.Error()
	}
	text := fmt.Sprintf("%s, capacity %d, %s", words.Count(inst.Customers(), "customer"), inst.Capacity, inst.describeDistances())
	if inst.Name != "" {
		text = words.Line(inst.Name, 80) + ": " + text
	}
	for _, note := range inst.Notes {
		text += "; " + words.Line(note, 200)
	}
	return text
}

// Validate returns an error that names the first thing wrong with the instance, if anything is.
func (inst *Instance) Validate() error {
	if err := inst.checkAllButRows(); err != nil {
		return err
	}
	return inst.checkDistances()
}

// checkAllButRows leaves out the one check whose time grows with N².
func (inst *Instance) checkAllButRows() error {
	switch {
	case inst == nil:
		return errors.New("the instance is nil")
	case inst.Customers() == 0:
		return errors.New("the instance has no customers: its demands must list the depot's 0, then one for each customer")
	case len(inst.Coordinates) == 0 && len(inst.Distances) == 0:
		return errors.New("the instance has neither coordinates nor distances")
	}
	if err := checkCapacity(inst.Capacity); err != nil {
		return err
	}
	for node, demand := range inst.Demands {
		if err := checkDemand(node, demand, inst.Capacity); err != nil {
			return err
		}
	}
	if err := inst.checkCoordinates(); err != nil {
		return err
	}
	if err := inst.checkRowCount(); err != nil {
		return err
	}
	return inst.checkMeasure()
}

func checkCapacity(capacity int) error {
	if capacity < 1 || float64(capacity) > maxCapacity {
		return fmt.Errorf("the capacity is %d; it must be from 1 to %g", capacity, maxCapacity)
	}
	return nil
}

func checkDemand(node, demand, capacity int) error {
	switch {
	case node == 0 && demand != 0:
		return fmt.Errorf("the depot (which comes first) has demand %d; it must be 0", demand)
	case demand < 0:
		return fmt.Errorf("customer %d has the negative demand %d", node, demand)
	case demand > capacity:
		return fmt.Errorf("customer %d has demand %d, above the capacity %d", node, demand, capacity)
	}
	return nil
}

func (inst *Instance) checkCoordinates() error {
	if n := len(inst.Coordinates); n != 0 && n != len(inst.Demands) {
		return fmt.Errorf("there are %d coordinates but %d demands; each node needs both, the depot first", n, len(inst.Demands))
	}
	for node, p := range inst.Coordinates {
		if !inRange(p[0]) || !inRange(p[1]) {
			return fmt.Errorf("node %d is at (%g, %g); coordinates must be numbers within ±%g", node, p[0], p[1], maxLength)
		}
		if err := inst.Metric.checkPoint(p); err != nil {
			return fmt.Errorf("node %d: %w", node, err)
		}
	}
	return nil
}

func (inst *Instance) checkRowCount() error {
	if n, nodes := len(inst.Distances), len(inst.Demands); n != 0 && n != nodes {
		return fmt.Errorf("the distances have %s but there are %d demands; each node needs both, the depot first", words.Count(n, "row"), nodes)
	}
	return nil
}

func (inst *Instance) checkDistances() error {
	err := inst.checkRowCount()
	for from := 0; from < len(inst.Distances) && err == nil; from++ {
		err = inst.checkRow(from)
	}
	return err
}

func (inst *Instance) checkRow(from int) error {
	row := inst.Distances[from]
	if nodes := len(inst.Demands); len(row) != nodes {
		return fmt.Errorf("row %d of the distances has %s where %d are needed", from, words.Count(len(row), "value"), nodes)
	}
	for to, d := range row {
		if from != to && (d < 0 || !inRange(d)) {
			return fmt.Errorf("the distance from node %d to node %d is %g; it must be a number from 0 to %g", from, to, d, maxLength)
		}
	}
	return nil
}

// inRange is false for NaN too.
func inRange(x float64) bool { return math.Abs(x) <= maxLength }
