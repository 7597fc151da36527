package cvrp

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
)

// minRoundedSpan is the extent under which rounding fractional coordinates
// would leave only a few distinct distances, and so must be asked for.
const minRoundedSpan = 10

// fleetInComment finds the fleet where CVRPLIB's classic sets state it.
var fleetInComment = regexp.MustCompile(`(?i)\b(?:no\.?|number) of (?:trucks|vehicles)\s*[:=]\s*(\d{1,9})\b`)

// measures says what each EDGE_WEIGHT_TYPE that measures coordinates stands for.
var measures = map[string]struct {
	metric   Metric
	rounding Rounding
}{
	"EUC_2D":  {Euclidean, RoundNearest},
	"CEIL_2D": {Euclidean, RoundUp},
	"MAN_2D":  {Manhattan, RoundNearest},
	"MAX_2D":  {Maximum, RoundNearest},
	"ATT":     {PseudoEuclidean, RoundUp},
	"GEO":     {Geo, Unrounded},
}

func parseVRPLIB(text string, opts readOptions) (*Instance, error) {
	file, err := scanVRPLIB(text)
	if err != nil {
		return nil, err
	}
	nodes, err := file.checkHeader()
	if err != nil {
		return nil, err
	}
	file.settleNumbering()
	inst := &Instance{Name: opts.defaultName}
	depot, err := file.readLoads(inst, nodes, opts)
	if err != nil {
		return nil, err
	}
	if err := file.readGeometry(inst, opts); err != nil {
		return nil, err
	}
	if line := file.openEnd(text); line > 0 {
		inst.note("the file ends within line %d, with no EOF, so its last number may be cut short", line)
	}
	inst.noteSuspectGeometry()
	moveFirst(inst.Coordinates, depot)
	moveFirst(inst.Distances, depot)
	for _, row := range inst.Distances {
		moveFirst(row, depot)
	}
	if name := file["NAME"]; name != nil {
		inst.Name = cmp.Or(strings.TrimSpace(strings.Trim(name.value.text, `"`)), inst.Name)
	}
	if vehicles := file["VEHICLES"]; vehicles != nil {
		return inst, inst.noteFleet(vehicles.value)
	}
	if comment := file["COMMENT"]; comment != nil {
		if match := fleetInComment.FindStringSubmatch(comment.value.text); match != nil {
			return inst, inst.noteFleet(token{match[1], comment.value.line})
		}
	}
	return inst, nil
}

// checkHeader makes sure that the file is a whole CVRP, and returns its DIMENSION.
func (f vrplibFile) checkHeader() (nodes int, err error) {
	if _, err := f.choice("TYPE", "CVRP", "ACVRP"); err != nil {
		return 0, err
	}
	if _, err := f.choice("NODE_COORD_TYPE", "TWOD_COORDS", "NO_COORDS"); err != nil {
		return 0, err
	}
	for _, key := range []string{"DIMENSION", "EDGE_WEIGHT_TYPE", "DEMAND_SECTION"} {
		if f[key] == nil {
			return 0, fmt.Errorf("%s is missing", key)
		}
	}
	dimension := f["DIMENSION"].value
	switch nodes, err = dimension.integer("DIMENSION"); {
	case err != nil:
		return 0, err
	case nodes < 2:
		return 0, errorAt(dimension.line, "DIMENSION is %d, but a depot and one customer make 2", nodes)
	case nodes > maxNodes:
		return 0, errorAt(dimension.line, "DIMENSION is %d, above the limit of %d nodes", nodes, maxNodes)
	}
	return nodes, nil
}

// readLoads sets the capacity and the demands, and returns the depot's place in the file.
func (f vrplibFile) readLoads(inst *Instance, nodes int, opts readOptions) (depot int, err error) {
	rows, err := f["DEMAND_SECTION"].byNode(nodes, 1)
	if err != nil {
		return 0, err
	}
	demands, first := slices.Concat(rows...), 1
	if f["DEMAND_SECTION"].fromZero {
		first = 0
	}
	switch section := f["DEPOT_SECTION"]; {
	case section != nil:
		if depot, err = section.depot(nodes); first == 0 && depot == 1 && demands[0].isZero() {
			err = errorAt(section.value.line, "the depot is node 1, but the nodes are numbered from 0 and node 0 has no demand; write 0 if that is the depot")
		}
	// Without EOF, the last demand might have been cut short.
	case f["EOF"] != nil && demands[0].isZero() && !slices.ContainsFunc(demands[1:], token.isZero):
		inst.note("there is no DEPOT_SECTION, so the depot is node %d, the only one without demand", first)
	default:
		err = fmt.Errorf(`DEPOT_SECTION is missing; if the file is whole and node %d is the depot, add the line "DEPOT_SECTION %[1]d -1"`, first)
	}
	if err != nil {
		return 0, err
	}
	if depot != 0 {
		inst.note("the depot, node %d in the file, was moved first", depot+first)
	}
	moveFirst(demands, depot)
	var capacity *token
	if e := f["CAPACITY"]; e != nil {
		capacity = &e.value
	} else if opts.capacity == nil {
		return 0, errors.New("CAPACITY is missing; " + capacityHint)
	}
	return depot, inst.setLoads(capacity, demands, opts)
}

func (e *entry) depot(nodes int) (int, error) {
	var first, last token
	depots := 0
	for last = range e.values {
		first = cmp.Or(first, last)
		depots++
	}
	if last.text == "-1" {
		depots--
	}
	if depots != 1 {
		return 0, errorAt(e.value.line, "DEPOT_SECTION lists %d depots; exactly one is supported", depots)
	}
	return e.node(first, nodes)
}

// readGeometry sets the coordinates and how distances are found, in the file's order of nodes.
func (f vrplibFile) readGeometry(inst *Instance, opts readOptions) error {
	kind, err := f.choice("EDGE_WEIGHT_TYPE", append(slices.Sorted(maps.Keys(measures)), "EXPLICIT")...)
	if err != nil {
		return err
	}
	line, nodes := f["EDGE_WEIGHT_TYPE"].value.line, len(inst.Demands)
	if section := cmp.Or(f["NODE_COORD_SECTION"], f["DISPLAY_DATA_SECTION"]); section != nil {
		if inst.Coordinates, err = section.points(nodes); err != nil {
			return err
		}
	}
	if kind == "EXPLICIT" {
		inst.Distances, err = f.matrix(nodes)
		return err
	}
	if weights := f["EDGE_WEIGHT_SECTION"]; weights != nil {
		return errorAt(weights.value.line, "EDGE_WEIGHT_SECTION contradicts EDGE_WEIGHT_TYPE %s, which measures the coordinates", kind)
	}
	if f["NODE_COORD_SECTION"] == nil {
		return errorAt(line, "EDGE_WEIGHT_TYPE %s needs a NODE_COORD_SECTION", kind)
	}
	if _, err := f.choice("EDGE_WEIGHT_FORMAT", "FUNCTION"); err != nil {
		return err
	}
	inst.Metric, inst.Rounding = measures[kind].metric, measures[kind].rounding
	switch {
	case opts.rounding != nil:
		return token{line: line}.locate(inst.Metric.checkRoundable())
	case inst.Rounding != Unrounded && roundingFlattens(inst.Metric, inst.Coordinates):
		return errorAt(line, "%s rounds distances to integers, which would flatten fractional coordinates that span a distance of less than %d; "+
			"choose with --rounding none|nearest|up, or cvrp.WithRounding(cvrp.Unrounded)", kind, minRoundedSpan)
	}
	return nil
}

func (e *entry) points(nodes int) ([][2]float64, error) {
	rows, err := e.byNode(nodes, 2)
	if err != nil {
		return nil, err
	}
	points := make([][2]float64, nodes)
	for node, row := range rows {
		if points[node], err = parsePoint(row[0], row[1]); err != nil {
			return nil, err
		}
	}
	return points, nil
}

func roundingFlattens(metric Metric, points [][2]float64) bool {
	span, fractional := 0.0, false
	for axis := range 2 {
		low, high := math.Inf(1), math.Inf(-1)
		for _, p := range points {
			low, high = min(low, p[axis]), max(high, p[axis])
			fractional = fractional || p[axis] != math.Trunc(p[axis])
		}
		span = max(span, high-low)
	}
	return fractional && metric.between([2]float64{}, [2]float64{span, 0}) < minRoundedSpan
}

// moveFirst moves s[i] to the front and keeps the order of the rest. An empty s stays so.
func moveFirst[T any](s []T, i int) {
	if len(s) > 0 {
		moved := s[i]
		copy(s[1:], s[:i])
		s[0] = moved
	}
}
