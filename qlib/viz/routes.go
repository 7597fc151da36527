package viz

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/words"
)

// maxKeyRoutes is the most routes that a key lists.
const maxKeyRoutes = 12

// Routes maps routes with their direction, load and cost. It is an error unless they are a solution of the instance.
func Routes(inst *cvrp.Instance, routes cvrp.Routes) (*Figure, error) {
	m, err := mapRoutes(inst, routes, mapSize)
	if err != nil {
		return nil, err
	}
	summary := fmt.Sprintf("%s, cost %s", words.Count(len(routes), "route"), words.Number(m.cost))
	m.title = summary
	f := instanceFigure(inst, m.panel)
	f.text = strings.Join(append([]string{inst.String(), summary}, m.lines...), "\n")
	return f, nil
}

type routeMap struct {
	panel
	cost     float64
	lines    []string   // each route in words
	homeward []vg.Point // a point on the last leg of each
}

func mapRoutes(inst *cvrp.Instance, routes cvrp.Routes, size vg.Point) (m routeMap, err error) {
	if m.cost, err = inst.Cost(routes); err != nil {
		return m, err
	}
	ground := newChart(inst, size)
	var legs []leg
	var key []keyRow
	for i, route := range routes {
		load, cost, err := measureRoute(inst, route)
		if err != nil {
			return m, err
		}
		row := keyRow{
			symbol: lineSymbol(seriesLine(i)),
			text:   cvrp.Routes{route}.String(),
			detail: fmt.Sprintf("load %d/%d, cost %s", load, inst.Capacity, words.Number(cost)),
		}
		key, m.lines = append(key, row), append(m.lines, row.text+": "+row.detail)
		legs = append(legs, ground.legs(route, seriesLine(i))...)
		last := ground.nodes[route[len(route)-1]].at
		if n := len(legs) - 1; n >= 0 && legs[n].from == last { // a leg of no length is not drawn
			last = legs[n].at(0.25)
		}
		m.homeward = append(m.homeward, last)
	}
	if len(key) > maxKeyRoutes {
		key = append(key[:maxKeyRoutes-1], keyRow{text: fmt.Sprintf("and %d more routes", len(key)-maxKeyRoutes+1)})
	}
	m.panel = ground.panel(legs, key)
	return m, nil
}

// measureRoute costs one route as the solution of an instance that has only its nodes,
// which needs no matrix of all the distances.
func measureRoute(inst *cvrp.Instance, route []int) (load int, cost float64, err error) {
	nodes := slices.Concat([]int{0}, route)
	part := *inst
	part.Demands, part.Coordinates, part.Distances = pick(inst.Demands, nodes), pick(inst.Coordinates, nodes), pick(inst.Distances, nodes)
	for i, row := range part.Distances {
		part.Distances[i] = pick(row, nodes)
	}
	order := make([]int, len(route))
	for i, customer := range route {
		order[i] = i + 1
		load += inst.Demands[customer]
	}
	cost, err = part.Cost(cvrp.Routes{order})
	return load, cost, err
}

// pick returns the values at the indices, or nil if there are no values.
func pick[T any](values []T, indices []int) (picked []T) {
	if len(values) == 0 {
		return nil
	}
	for _, i := range indices {
		picked = append(picked, values[i])
	}
	return picked
}
