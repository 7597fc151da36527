package viz

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"qonvoy/internal/testenv"
	"qonvoy/qlib/cvrp"
)

func awkwardInstances() map[string]*cvrp.Instance {
	wordy := cvrp.P1()
	wordy.Name, wordy.Notes = strings.Repeat("W", 5000), slices.Repeat([]string{strings.Repeat("a long note ", 50)}, 5)
	return map[string]*cvrp.Instance{
		"P1":            cvrp.P1(),
		"P2":            cvrp.P2(),
		"one customer":  placed(xy{0, 0}, xy{3, 4}),
		"one place":     placed(xy{1, 1}, xy{1, 1}, xy{1, 1}, xy{1, 1}),
		"horizontal":    placed(xy{0, 0}, xy{1, 0}, xy{2, 0}, xy{2, 0}, xy{-3, 0}),
		"vertical":      placed(xy{7, 0}, xy{7, 1}, xy{7, 2}),
		"far away":      placed(xy{1e12, -5e6}, xy{1e12 + 1, -5e6 + 1}, xy{1e12 + 2, -5e6}),
		"huge":          placed(xy{-1e99, 0}, xy{1e99, 1e99}, xy{0, 1}),
		"huge and same": placed(xy{1e99, 1e99}, xy{1e99, 1e99}),
		"tiny":          placed(xy{0, 0}, xy{1e-30, 0}, xy{0, 2e-30}),
		"denormal":      placed(xy{0, 0}, xy{5e-324, 0}),
		"asymmetric":    oneWay(),
		"zero matrix":   {Capacity: 1, Demands: []int{0, 0, 0}, Distances: [][]float64{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}},
		"odd diagonal":  {Capacity: 1, Demands: []int{0, 1}, Distances: [][]float64{{math.Inf(1), 2}, {2, math.NaN()}}},
		"wordy":         wordy,
	}
}

func TestEveryNodeIsLabelled(t *testing.T) {
	instances := awkwardInstances()
	for seed := range 12 {
		instances[fmt.Sprint("random ", seed)] = must(cvrp.Random(cvrp.RandomOptions{Customers: 3 + 3*seed, Seed: seed}))
	}
	for name, inst := range instances {
		t.Run(name, func(t *testing.T) {
			words := inspect(t, must(Instance(inst))).words()
			wantAll(t, words, "|0| (depot)|")
			for i, demand := range inst.Demands[1:] {
				wantAll(t, words, fmt.Sprintf("|%d| (%d)|", i+1, demand))
			}
		})
	}
}

func TestPublishedInstances(t *testing.T) {
	for file, want := range map[string][]string{
		"E-n13-k4.vrp":       {"E-n13-k4|", "multidimensional scaling", "|12| (1100)|"},
		"P-n16-k8.vrp":       {"15 customers, capacity 35", "|15| (11)|"},
		"ulysses-n16-k3.vrp": {"longitude", "latitude"},
		"X-n101-k25.vrp":     {"|73|", "a larger dot has a larger demand"},
	} {
		words := inspect(t, must(Instance(must(cvrp.Read(testenv.Shared(t, "vrp", file)))))).words()
		wantAll(t, words, want...)
		if strings.Contains(words, "No room") {
			t.Errorf("%s has unlabelled nodes", file)
		}
	}
}

func TestMapsSayWhatTheyLeaveOut(t *testing.T) {
	crowded := inspect(t, must(Instance(placed(slices.Repeat([]xy{{2, 2}}, 40)...)))).words()
	wantAll(t, crowded, fmt.Sprintf("No room to label %d nodes", 40-strings.Count(crowded, "| (")))

	both := oneWay()
	both.Coordinates = []xy{{0, 0}, {1, 0}, {0, 1}, {1, 1}}
	wantAll(t, inspect(t, must(Instance(both))).words(), "Costs follow the distance matrix")
	wantAll(t, inspect(t, must(Instance(oneWay()))).words(), "Placed by multidimensional scaling")
}

func TestManyCustomersAreAllDrawn(t *testing.T) {
	s := inspect(t, must(Instance(must(cvrp.Random(cvrp.RandomOptions{Customers: 3000})))))
	if dots := len(inColor(s.fills, ink)); dots != 3000+2 { // with the depot and the key's dot
		t.Errorf("%d shapes are filled", dots)
	}
}

func TestBothAxesHaveTheSameScale(t *testing.T) {
	for origin := -0.3; math.Abs(origin) < 1e12; origin *= -1.13 {
		m := newChart(placed(xy{origin, origin}, xy{origin + 30, origin}, xy{origin, origin + 10}), mapSize)
		right, up := m.nodes[1].at.Sub(m.nodes[0].at), m.nodes[2].at.Sub(m.nodes[0].at)
		if ratio := float64(right.X / up.Y); math.Abs(ratio-3) > 0.003 || right.X <= 0 || right.Y != 0 {
			t.Errorf("from %g, 30 to the right is drawn as %v and 10 up as %v", origin, right, up)
		}
	}
}

func TestGeographicMapsHaveNorthUp(t *testing.T) {
	inst := placed(xy{59.30, 10}, xy{60.30, 10}, xy{59.30, 11}, xy{60, 10})
	inst.Metric = cvrp.Geo
	m := newChart(inst, mapSize)
	from := func(i int) vg.Point { return m.nodes[i].at.Sub(m.nodes[0].at) }
	north := from(1).Y
	// At 60° north a degree of longitude is half a degree of latitude, as are 30 minutes.
	if north <= 0 || math.Abs(float64(from(2).X/north)-0.5) > 0.001 || math.Abs(float64(from(3).Y/north)-0.5) > 0.001 {
		t.Errorf("a degree north is %v, a degree east %v, 30 minutes north %v", from(1), from(2), from(3))
	}
}

func TestLabelsStandByTheirOwnNodes(t *testing.T) {
	m := newChart(must(cvrp.Random(cvrp.RandomOptions{Customers: 30, Seed: 4})), mapSize)
	for _, l := range m.placeLabels(nil, true) {
		for i, n := range m.nodes {
			own := l.name == fmt.Sprint(i)
			if gap := l.gap(n); gap < 1 || own && n != l.node || gap < l.gap(l.node) && l.gap(l.node) <= leaderGap {
				t.Errorf("label %s is %.1f from node %d and %.1f from its own", l.name, gap, i, l.gap(l.node))
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	for name, inPicture := range map[string]bool{
		`<script>alert("x")</script> & $a$`: true,
		"Αθήνα Москва Łódź":                 true,
		`東京 <img src=x onerror="y">`:        false,
		"חיפה":                              false,
	} {
		inst := cvrp.P1()
		inst.Name, inst.Notes = name, []string{"see " + name}
		f := must(Instance(inst))
		want := map[bool]int{true: 2}[inPicture]
		if words := strings.ReplaceAll(inspect(t, f).words(), "|", " "); strings.Count(words, name) != want {
			t.Errorf("%q should be drawn %d times in %q", name, want, words)
		}
		forms := must(f.MIMEBundle())
		page, hasPage := forms["text/html"].(string)
		if tags, text := parseMarkup(t, page); hasPage == inPicture || hasPage && (tags["img"] != 1 || tags["script"] != 0 || !strings.Contains(text, name)) {
			t.Errorf("%q gives the elements %v and the text %q", name, tags, text)
		}
		wantAll(t, forms["text/plain"].(string), name)
		if tags, _ := parseMarkup(t, string(must(f.encode(".svg")))); tags["script"]+tags["img"] != 0 {
			t.Errorf("%q gives the SVG elements %v", name, tags)
		}
	}
}
