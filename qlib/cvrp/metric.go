package cvrp

import (
	"fmt"
	"math"
)

// Metric says how distances follow from coordinates.
type Metric int

const (
	// Euclidean is the straight line in the plane.
	Euclidean Metric = iota
	// Geo is TSPLIB's GEO: whole kilometres over the globe, between points given
	// as latitude and longitude in the form DDD.MM (degrees, then minutes).
	Geo
	// Manhattan is |Δx| + |Δy|, as in TSPLIB's MAN_2D.
	Manhattan
	// Maximum is the greater of |Δx| and |Δy|, as in TSPLIB's MAX_2D.
	Maximum
	// PseudoEuclidean is the straight line divided by √10. With [RoundUp] it is TSPLIB's ATT.
	PseudoEuclidean
	// GreatCircle is the shortest way in kilometres over a sphere of radius 6371 km,
	// between points given as latitude and longitude in decimal degrees.
	GreatCircle
)

var (
	metricNames = []string{
		Euclidean: "euclidean", Geo: "geo", Manhattan: "manhattan", Maximum: "maximum",
		PseudoEuclidean: "pseudo-euclidean", GreatCircle: "great-circle",
	}
	metricDescriptions = []string{
		Euclidean:       "Euclidean distances",
		Geo:             "GEO distances in whole kilometres",
		Manhattan:       "Manhattan distances",
		Maximum:         "maximum-norm distances",
		PseudoEuclidean: "pseudo-Euclidean (ATT) distances",
		GreatCircle:     "great-circle distances in kilometres",
	}
)

// String returns "euclidean", "geo", "manhattan", "maximum", "pseudo-euclidean" or "great-circle".
func (m Metric) String() string { return nameOf("Metric", int(m), metricNames) }

// between gives the same bits on every CPU. It must in every release too, for hashes and stored instances rest on it.
func (m Metric) between(a, b [2]float64) float64 {
	dx, dy := math.Abs(a[0]-b[0]), math.Abs(a[1]-b[1])
	switch m {
	case Geo:
		return geoDistance(a, b)
	case Manhattan:
		return dx + dy
	case Maximum:
		return max(dx, dy)
	case PseudoEuclidean:
		return math.Sqrt((float64(dx*dx) + float64(dy*dy)) / 10)
	case GreatCircle:
		return greatCircleDistance(a, b)
	default:
		return euclideanDistance(a, b)
	}
}

func (m Metric) checkPoint(p [2]float64) error {
	if m == GreatCircle && (math.Abs(p[0]) > 90 || p[1] < -180 || p[1] > 360) {
		return fmt.Errorf("latitude %g, longitude %g is not on the globe: latitudes are from -90 to 90 degrees, and longitudes from -180 to 360", p[0], p[1])
	}
	return nil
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
	along := float64((float64((1+q1)*q2) - float64((1-q1)*q3)) / 2)
	return math.Floor(float64(earthRadius*arc((1-along)/2)) + 1)
}

// greatCircleDistance uses the haversine formula, which stays accurate between near points.
func greatCircleDistance(a, b [2]float64) float64 {
	const earthRadius, degree = 6371, math.Pi / 180
	haversine := func(degrees float64) float64 {
		s := sine(float64(math.Abs(degrees) * (degree / 2)))
		return float64(s * s)
	}
	narrowing := cosine(float64(a[0]*degree)) * cosine(float64(b[0]*degree))
	return float64(earthRadius * arc(haversine(a[0]-b[0])+float64(narrowing*haversine(a[1]-b[1]))))
}
