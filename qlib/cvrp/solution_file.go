package cvrp

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"qonvoy/internal/atomicfile"
)

// ErrStatedCost is in the error of [Instance.ReadSolution] when the routes are feasible but do not cost what the file says.
var ErrStatedCost = errors.New("the stated cost disagrees")

// ReadSolution reads routes from a CVRPLIB .sol file, checks them, and costs them
// anew. Customers are numbered from 1, as in [Routes].
//
// If the file states another cost, to the digits that it gives, the solution is
// returned with its true cost, beside an error that wraps [ErrStatedCost].
func (inst *Instance) ReadSolution(path string) (Solution, error) {
	if err := inst.Validate(); err != nil {
		return Solution{}, err
	}
	data, err := readFile(path)
	if err != nil {
		return Solution{}, err
	}
	solution, err := inst.parseSolution(data)
	if err != nil {
		err = inFile(path, err)
	}
	return solution, err
}

// SaveSolution writes the routes and their cost as a CVRPLIB .sol file. It is an error unless they are feasible.
func (inst *Instance) SaveSolution(path string, routes Routes) error {
	data, err := inst.formatSolution(routes)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, bytes.NewReader(data), 0o666)
}

func (inst *Instance) formatSolution(routes Routes) (data []byte, err error) {
	cost, err := inst.Cost(routes)
	if err != nil {
		return nil, err
	}
	for i, route := range routes {
		data = fmt.Appendf(data, "Route #%d:", i+1)
		for _, customer := range route {
			data = fmt.Appendf(data, " %d", customer)
		}
		data = append(data, '\n')
	}
	return fmt.Appendf(data, "Cost %s\n", decimal(cost)), nil
}

var (
	routeLabel = regexp.MustCompile(`^(?i)route\s*#?\s*\d+\s*:`)
	costLabel  = regexp.MustCompile(`^(?i)(total[\s_]*)?cost\s*([:=]\s*|\s+|$)`)
	// Solvers add lines such as "Time 1.5" or "Optimal: True".
	otherLabel = regexp.MustCompile(`^\p{L}`)
)

func (inst *Instance) parseSolution(data []byte) (Solution, error) {
	text, _, err := decodeFile(data)
	if err != nil {
		return Solution{}, err
	}
	var routes Routes
	var stated token
	checker, number := newRouteChecker(inst), 0
	for raw := range strings.Lines(text) {
		number++
		line := token{strings.TrimSpace(raw), number}
		// Other white space would slip past the patterns, whose \s is ASCII.
		line.text = strings.ReplaceAll(line.text, "\u00a0", " ")
		switch route, cost := routeLabel.FindString(line.text), costLabel.FindString(line.text); {
		case line.text == "" || line.text[0] == '#':
		case route != "":
			stops, err := parseRoute(token{line.text[len(route):], number}.withoutComment())
			if err == nil && len(stops) > 0 { // solvers list unused vehicles too
				routes = append(routes, stops)
				err = line.locate(checker.add(stops))
			}
			if err != nil {
				return Solution{}, err
			}
		case cost != "" && stated.line != 0:
			return Solution{}, errorAt(number, "the cost is given twice, first at line %d", stated.line)
		case cost != "":
			stated = token{line.text[len(cost):], number}.withoutComment()
		case !otherLabel.MatchString(line.text) || strings.HasPrefix(strings.ToLower(line.text), "route "):
			return Solution{}, errorAt(number, `%v is neither a route, such as "Route #1: 3 1 2", nor a cost`, line)
		}
	}
	if len(routes) == 0 {
		return Solution{}, errors.New(`there are no routes, such as "Route #1: 3 1 2"`)
	}
	cost, err := inst.Cost(routes)
	if err != nil {
		return Solution{}, err
	}
	return inst.checkStatedCost(Solution{routes, cost}, stated)
}

// parseRoute drops the depot, which some write at both ends.
func parseRoute(line token) (stops []int, err error) {
	for field := range strings.FieldsSeq(line.text) {
		customer, err := token{field, line.line}.integer("a customer")
		if err != nil {
			return nil, err
		}
		stops = append(stops, customer)
	}
	if n := len(stops); n >= 2 && stops[0] == 0 && stops[n-1] == 0 {
		stops = stops[1 : n-1]
	}
	return stops, nil
}

func (inst *Instance) checkStatedCost(solution Solution, stated token) (Solution, error) {
	if stated.line == 0 {
		return solution, nil
	}
	// Not token.number: a sum may pass the bound on a single distance.
	want, err := strconv.ParseFloat(stated.text, 64)
	if err != nil || strings.Trim(stated.text, "+-.0123456789eE") != "" || strings.Contains(stated.text, "_") {
		return Solution{}, errorAt(stated.line, "the cost is %v, which is not a decimal number", stated)
	}
	agrees := func(cost float64) bool { return math.Abs(cost-want) <= lastDigit(stated.text, want)/2+1e-12*cost }
	if agrees(solution.Cost) {
		return solution, nil
	}
	hint := ""
	for rounding := range roundingNames {
		other := *inst
		other.Rounding = Rounding(rounding)
		if cost, err := other.Cost(solution.Routes); err == nil && agrees(cost) && hint == "" {
			hint = fmt.Sprintf("; they agree if the instance is read with the rounding %q", other.Rounding)
		}
	}
	return solution, errorAt(stated.line, "%w: the file says %s, but the routes cost %s (%s)%s",
		ErrStatedCost, decimal(want), decimal(solution.Cost), inst.describeDistances(), hint)
}

// lastDigit returns the worth of a number's last digit. Short forms such as 1e3 are taken to be good to six.
func lastDigit(text string, value float64) float64 {
	digits, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	_, decimals, _ := strings.Cut(digits, ".")
	power, _ := strconv.Atoi(exponent)
	return min(math.Pow10(power-len(decimals)), max(1, 1e-5*value))
}
