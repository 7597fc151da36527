package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/words"
)

const (
	// A map of more customers than fewCustomers is larger and writes no demands; past maxLabelled, no numbers.
	fewCustomers = 40
	maxLabelled  = 200
)

// chartPadding is the room, inside the axes, for the labels of the outermost nodes.
var chartPadding = vg.Point{X: 36, Y: 22}

// A chart is a map of an instance's nodes, to equal scale on both axes, on which routes can be drawn.
type chart struct {
	*axes
	nodes   []node
	caution string // why drawn lengths are not the distances, if they are not
}

type node struct {
	at     vg.Point
	radius vg.Length
	demand int
}

// newChart needs a valid instance. The size is that for a few customers.
func newChart(inst *cvrp.Instance, size vg.Point) *chart {
	if inst.Customers() > fewCustomers {
		size = size.Scale(1.5)
	}
	m := &chart{axes: newAxes(size, "x", "y")}
	points, xUnit := inst.Coordinates, 1.0
	switch {
	case len(points) == 0:
		var misfit float64
		points, misfit = scale(inst.Distances)
		m.X.Label.Text, m.Y.Label.Text = "first scaling axis", "second scaling axis"
		m.caution = fmt.Sprintf("Placed by multidimensional scaling: lengths are off by %.0f%% (RMS).", 100*misfit)
	case len(inst.Distances) > 0:
		m.caution = "Costs follow the distance matrix, not the drawn lengths."
	case inst.Metric == cvrp.Geo || inst.Metric == cvrp.GreatCircle:
		points, xUnit = degrees(points, inst.Metric)
		m.X.Label.Text, m.Y.Label.Text = "longitude (°)", "latitude (°)"
	}
	m.frame(points, xUnit)

	largest := vg.Length(max(1.5, min(5, 45/math.Sqrt(float64(len(points))))))
	heaviest := float64(max(1, slices.Max(inst.Demands)))
	for i, p := range points {
		share := vg.Length(math.Sqrt(float64(inst.Demands[i]) / heaviest))
		m.nodes = append(m.nodes, node{m.at(p[0], p[1]), largest * (0.4 + 0.6*share), inst.Demands[i]})
	}
	m.nodes[0].radius = 7
	return m
}

func extent(points [][2]float64, axis int) interval {
	v := interval{points[0][axis], points[0][axis]}
	for _, p := range points {
		v = interval{min(v.low, p[axis]), max(v.high, p[axis])}
	}
	return v
}

// frame sets ranges that hold the points, with a unit of x drawn xUnit times as long as one of y.
func (m *chart) frame(points [][2]float64, xUnit float64) {
	x, y := extent(points, 0), extent(points, 1)
	least := max(x.resolution(), y.resolution())
	if x.width() == 0 && y.width() == 0 {
		least = max(least, 1)
	}
	ranges := func(area vg.Point) (interval, interval) {
		perPoint := max(max(x.width()*xUnit, least)/float64(area.X-2*chartPadding.X), max(y.width(), least)/float64(area.Y-2*chartPadding.Y))
		return x.widened(perPoint * float64(area.X) / xUnit), y.widened(perPoint * float64(area.Y))
	}
	// The ranges depend on the area, and the area on the ticks' labels, so the ticks are settled first.
	m.show(ranges(m.size))
	m.show(ranges(m.area.Size()))
	m.zoom(ranges(m.area.Size()))
}

// panel finishes the map with the legs of any routes, and their rows of the key.
func (m *chart) panel(legs []leg, key []keyRow) panel {
	customers := len(m.nodes) - 1
	var labels []label
	legend := "customer; a larger dot has a larger demand"
	if customers <= maxLabelled {
		labels = m.placeLabels(legs, customers <= fewCustomers)
	}
	if customers <= fewCustomers {
		legend = "customer (demand)"
	}
	key = append(key, keyRow{symbol: func(c draw.Canvas, at vg.Point) { fillDot(c, ink, at, 4) }, text: legend})
	if missing := len(m.nodes) - len(labels); missing > 0 && len(labels) > 0 {
		key = append(key, keyRow{text: "No room to label " + words.Count(missing, "node") + "."})
	}
	if m.caution != "" {
		key = append(key, keyRow{text: m.caution})
	}
	return panel{size: m.size, key: key, plot: func(c draw.Canvas) {
		m.Draw(c)
		for _, l := range legs {
			l.draw(c)
		}
		for _, l := range labels {
			l.draw(c)
		}
		m.drawNodes(c)
	}}
}

// drawNodes puts small dots over large ones, and makes the depot hollow, so that nodes in one place all show.
func (m *chart) drawNodes(c draw.Canvas) {
	depot := m.nodes[0]
	fillBox(c, ink, around(depot.at, depot.radius, depot.radius))
	fillBox(c, paper, around(depot.at, depot.radius-2.5, depot.radius-2.5))
	for _, n := range slices.SortedStableFunc(slices.Values(m.nodes[1:]), func(a, b node) int { return cmp.Compare(b.radius, a.radius) }) {
		fillDot(c, paper, n.at, n.radius*1.15)
		fillDot(c, ink, n.at, n.radius)
	}
}
