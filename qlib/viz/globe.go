package viz

import (
	"math"
	"slices"

	"qonvoy/qlib/cvrp"
)

// degrees turns latitudes and longitudes into x and y, with north up and east to the right.
// xUnit is the length of a degree of longitude there, in degrees of latitude.
func degrees(coordinates [][2]float64, metric cvrp.Metric) (points [][2]float64, xUnit float64) {
	decimal := func(x float64) float64 {
		if metric != cvrp.Geo {
			return x
		}
		whole, minutes := math.Modf(x) // DDD.MM
		return whole + minutes*100/60
	}
	for _, p := range coordinates {
		points = append(points, [2]float64{decimal(p[1]), decimal(p[0])})
	}
	if extent(points, 0).width() > 180 {
		cutAtWidestGap(points)
	}
	latitudes := extent(points, 1)
	return points, max(0.1, math.Cos((latitudes.low+latitudes.high)/2*math.Pi/180))
}

// cutAtWidestGap keeps neighbours across the date line together, at longitudes past 180.
func cutAtWidestGap(points [][2]float64) {
	longitudes := make([]float64, len(points))
	for i, p := range points {
		points[i][0] = math.Remainder(p[0], 360)
		longitudes[i] = points[i][0]
	}
	slices.Sort(longitudes)
	west, widest := longitudes[0], longitudes[0]+360-longitudes[len(longitudes)-1]
	for i, longitude := range longitudes[1:] {
		if gap := longitude - longitudes[i]; gap > widest {
			west, widest = longitude, gap
		}
	}
	for i, p := range points {
		if p[0] < west {
			points[i][0] += 360
		}
	}
}
