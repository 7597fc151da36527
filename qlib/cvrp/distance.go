package cvrp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"qonvoy/qlib/internal/memory"
)

// Metric says how distances follow from coordinates.
type Metric int

const (
	// Euclidean is the straight line in the plane.
	Euclidean Metric = iota
	// Geo is TSPLIB's GEO: whole kilometres over the globe, between points given
	// as latitude and longitude in the form DDD.MM (degrees, then minutes).
	Geo
)

// String returns "euclidean" or "geo".
func (m Metric) String() string { return nameOf("Metric", int(m), metricNames) }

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

var (
	metricNames   = []string{Euclidean: "euclidean", Geo: "geo"}
	roundingNames = []string{Unrounded: "none", RoundNearest: "nearest", RoundUp: "up"}
)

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

func squareMatrix(n int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, n*n), n))
}

func (inst *Instance) distance(from, to int) float64 {
	var d float64
	switch {
	case from == to:
	case len(inst.Distances) > 0:
		d = inst.Distances[from][to]
	case inst.Metric == Geo:
		d = geoDistance(inst.Coordinates[from], inst.Coordinates[to])
	default:
		d = euclideanDistance(inst.Coordinates[from], inst.Coordinates[to])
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

// euclideanDistance avoids math.Hypot, which can overshoot a whole distance
// and so be rounded up. The conversions forbid fusing, so all CPUs agree.
func euclideanDistance(a, b [2]float64) float64 {
	dx, dy := a[0]-b[0], a[1]-b[1]
	if squared := float64(dx*dx) + float64(dy*dy); squared > 1e-290 {
		return math.Sqrt(squared)
	}
	// The squares vanish, unless the longer side is taken out.
	long, short := max(math.Abs(dx), math.Abs(dy)), min(math.Abs(dx), math.Abs(dy))
	if long == 0 {
		return 0
	}
	ratio := short / long
	return float64(long * math.Sqrt(1+float64(ratio*ratio)))
}

// geoDistance keeps TSPLIB's short π and its rounding, on which published costs depend.
func geoDistance(a, b [2]float64) float64 {
	const pi, earthRadius = 3.141592, 6378.388
	radians := func(x float64) float64 {
		degrees, minutes := math.Modf(x)
		return pi * (degrees + 5*minutes/3) / 180
	}
	q1 := cosine(radians(a[1]) - radians(b[1]))
	q2 := cosine(radians(a[0]) - radians(b[0]))
	q3 := cosine(radians(a[0]) + radians(b[0]))
	along := (float64((1+q1)*q2) - float64((1-q1)*q3)) / 2
	return math.Floor(float64(earthRadius*arc((1-along)/2)) + 1)
}

func (inst *Instance) describeDistances() string {
	source := "Euclidean distances"
	switch {
	case inst.Metric == Geo:
		return "GEO distances in whole kilometres"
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
