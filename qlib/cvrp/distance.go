package cvrp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"qonvoy/qlib/internal/memory"
)

// Rounding says how each distance is rounded before costs are summed.
type Rounding int

const (
	// Unrounded keeps distances as they are.
	Unrounded Rounding = iota
	// RoundNearest rounds to the nearest integer, halves up, as VRPLIB's EUC_2D does.
	RoundNearest
	// RoundUp rounds up to an integer, as VRPLIB's CEIL_2D does.
	RoundUp
)

var roundingNames = []string{Unrounded: "none", RoundNearest: "nearest", RoundUp: "up"}

// String returns "none", "nearest" or "up".
func (r Rounding) String() string { return nameOf("Rounding", int(r), roundingNames) }

// MarshalText returns the name that String gives.
func (r Rounding) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText sets the rounding from the name that String gives.
func (r *Rounding) UnmarshalText(text []byte) error {
	i := slices.Index(roundingNames, string(text))
	if i < 0 {
		return fmt.Errorf("unknown rounding %q (available: %s)", text, strings.Join(roundingNames, ", "))
	}
	*r = Rounding(i)
	return nil
}

func nameOf(kind string, value int, names []string) string {
	if value < 0 || value >= len(names) {
		return fmt.Sprintf("%s(%d)", kind, value)
	}
	return names[value]
}

func (inst *Instance) checkMeasure() error {
	switch {
	case !slices.Contains(metricNames, inst.Metric.String()):
		return fmt.Errorf("unknown metric %v", inst.Metric)
	case !slices.Contains(roundingNames, inst.Rounding.String()):
		return fmt.Errorf("unknown rounding %v", inst.Rounding)
	case inst.Metric != Euclidean && len(inst.Distances) > 0:
		return errors.New("the instance has both a distance matrix and a metric; only one can give the distances")
	}
	return nil
}

// Matrix returns a new matrix of the distances that routes are costed by:
// measured, rounded, and with a zero diagonal. The depot comes first.
func (inst *Instance) Matrix() ([][]float64, error) {
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	nodes := len(inst.Demands)
	if bytes := 8 * float64(nodes) * float64(nodes); !memory.Fits(bytes) {
		return nil, fmt.Errorf("the distance matrix of %d nodes needs %s; %.0f nodes would fit",
			nodes, memory.Shortage(bytes), math.Floor(math.Sqrt(memory.Available()/8)))
	}
	matrix := squareMatrix(nodes)
	for from, row := range matrix {
		for to := range row {
			row[to] = inst.distance(from, to)
		}
	}
	return matrix, nil
}

// DistancesFrom returns one row of [Instance.Matrix], in time and memory proportional to the number of nodes.
func (inst *Instance) DistancesFrom(node int) ([]float64, error) {
	if err := inst.checkAllButRows(); err != nil {
		return nil, err
	}
	if node < 0 || node >= len(inst.Demands) {
		return nil, fmt.Errorf("there is no node %d: the nodes are 0 to %d", node, inst.Customers())
	}
	if len(inst.Distances) > 0 {
		if err := inst.checkRow(node); err != nil {
			return nil, err
		}
	}
	row := make([]float64, len(inst.Demands))
	for to := range row {
		row[to] = inst.distance(node, to)
	}
	return row, nil
}

func squareMatrix(n int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, n*n), n))
}

func (inst *Instance) distance(from, to int) float64 {
	var d float64
	switch {
	case from == to:
	case len(inst.Distances) > 0:
		d = inst.Distances[from][to]
	default:
		d = inst.Metric.between(inst.Coordinates[from], inst.Coordinates[to])
	}
	switch inst.Rounding {
	case RoundNearest:
		return math.Round(d)
	case RoundUp:
		return math.Ceil(d)
	default:
		return d
	}
}

func (inst *Instance) describeDistances() string {
	source := metricDescriptions[inst.Metric]
	switch {
	case inst.Metric == Geo:
		return source
	case inst.asymmetric():
		source = "asymmetric distance matrix"
	case len(inst.Distances) > 0:
		source = "distance matrix"
	}
	return source + [...]string{
		Unrounded:    ", not rounded",
		RoundNearest: ", rounded to the nearest integer",
		RoundUp:      ", rounded up",
	}[inst.Rounding]
}

func (inst *Instance) asymmetric() bool {
	for from := range inst.Distances {
		for to := range from {
			if inst.distance(from, to) != inst.distance(to, from) {
				return true
			}
		}
	}
	return false
}
