package viz

import (
	"math"
	"testing"

	"qonvoy/qlib/cvrp"
)

func TestMapsOfTheGlobeAreTheRightWayUp(t *testing.T) {
	// At 60° north, a degree to the north is as far as two to the east, over the date line too.
	for _, longitudes := range [][2]float64{{10.5, 12.5}, {179.5, -178.5}, {359.5, 1.5}} {
		west, east := longitudes[0], longitudes[1]
		nodes := newChart(&cvrp.Instance{
			Capacity: 1, Demands: []int{0, 1, 1}, Metric: cvrp.GreatCircle,
			Coordinates: [][2]float64{{59.5, west}, {60.5, west}, {59.5, east}},
		}, mapSize).nodes
		up, right := nodes[1].at.Sub(nodes[0].at), nodes[2].at.Sub(nodes[0].at)
		if up.X != 0 || up.Y <= 0 || right.Y != 0 || math.Abs(float64(right.X/up.Y)-1) > 0.01 {
			t.Errorf("at %v: north is %v, and east is %v", longitudes, up, right)
		}
	}
}
