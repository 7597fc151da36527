package cvrp

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// sheet holds what a table says, in the order of its rows.
type sheet struct {
	*table
	inst   *Instance
	axes   [2]int // the columns of the coordinates
	places []token
	loads  []token // the demands
	stated []token // every capacity
	fleet  token
	depots []int  // the rows that are marked as a depot
	first  record // the nodes' rows at both ends
	last   record
	spill  spill
	hashed bool // whether a node's row starts as a comment does
}

func (t *table) instance(opts readOptions) (*Instance, error) {
	unused, err := t.readHeader()
	if err != nil {
		return nil, err
	}
	s := sheet{table: t, inst: &Instance{Name: opts.defaultName}, axes: [2]int{t.column[xColumn], t.column[yColumn]}}
	if t.has(latitudeColumn) && t.has(longitudeColumn) {
		s.inst.Metric, s.axes = GreatCircle, [2]int{t.column[latitudeColumn], t.column[longitudeColumn]}
	}
	if err := t.checkUnit(token{unitOf(t.header.cell(t.column[capacityColumn]).text), t.header.line}); err != nil {
		return nil, err
	}
	if err := s.checkAxisUnits(); err != nil {
		return nil, err
	}
	if err := s.readRows(); err != nil {
		return nil, err
	}
	if err := s.fill(opts); err != nil {
		return nil, err
	}
	s.inst.noteSuspectGeometry()
	if s.fleet.text != "" {
		err = s.inst.noteFleet(s.fleet)
	}
	if len(unused) > 0 {
		s.inst.note("columns not used: %s", strings.Join(unused, ", "))
	}
	return s.inst, err
}

func (s *sheet) readRows() error {
	var foot []record // rows that may sum the table up or comment on it, until a node follows them
	for row, err := range records(s.text, s.separator) {
		if at, ok := errors.AsType[*lineError](err); ok && at.line < s.header.line {
			continue // a title need not be good CSV
		}
		switch {
		case err != nil:
		case row.line == s.header.line:
		case row.line < s.header.line:
			err = s.readRemark(row)
		case strings.HasPrefix(row.cells[0], "#") && !slices.ContainsFunc(row.cells[1:], isNumber) && !slices.ContainsFunc(row.cells, isFormulaError):
			err = s.readRemark(row)
		case len(foot) < maxFootRows && (!s.isPlaced(row) || isSummary(row)):
			foot = append(foot, row)
		default:
			for _, row := range append(foot, row) {
				if err := s.readNode(row); err != nil {
					return err
				}
			}
			foot = foot[:0]
		}
		if err != nil {
			return err
		}
	}
	return s.readFoot(foot)
}

var (
	formulaError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|#+)$`)
	setting      = regexp.MustCompile(`^(.*?\p{L}.*?)[\s:=]+([-+]?\d[\d.,'’\p{Zs}]*?(?:[eE][-+]?\d+)?)\s*(\p{L}*)$`)
	// looseSetting matches a name and the start of its value, as in "Max distance: 50 km a day".
	looseSetting = regexp.MustCompile(`^([^:=]*\p{L}[^:=]*)[:=][\s:=]*\d`)
	depotCount   = wholeName(`((n|num|number|no)( of)? )?depots`)
	clockTime    = regexp.MustCompile(`^(?i)\d\d?:\d\d(:\d\d)?\s*([ap]m)?(\s*[-–]\s*\d\d?:\d\d\s*([ap]m)?)?$`)
)

func isFormulaError(cell string) bool { return formulaError.MatchString(cell) }

func (s *sheet) isPlaced(row record) bool {
	return isNumber(s.coordinate(row, 0).text) && isNumber(s.coordinate(row, 1).text)
}

// isWhole reports whether the row has numbers for both a place and a demand.
func (s *sheet) isWhole(row record) bool {
	return s.isPlaced(row) && isNumber(row.cell(s.column[demandColumn]).text)
}

// coordinate drops the sign that a spreadsheet's format may put after degrees.
func (s *sheet) coordinate(row record, axis int) token {
	cell := row.cell(s.axes[axis])
	if cell.text = strings.ReplaceAll(cell.text, "−", "-"); s.inst.Metric == GreatCircle {
		cell.text = strings.TrimSuffix(cell.text, "°")
	}
	return cell
}

// readRemark reads a title or a comment, which may hold settings such as "Capacity: 50".
func (s *sheet) readRemark(row record) error {
	if s.isWhole(row) {
		return errorAt(row.line, "this row looks like a node, but the header is below it, at line %d", s.header.line)
	}
	cells := row.filled()
	if s.separator == ' ' {
		cells = []string{strings.Join(cells, " ")}
	}
	for i, cell := range cells {
		if match := looseSetting.FindStringSubmatch(strings.Join(cells[i:min(i+2, len(cells))], ":")); match != nil && isOtherSetting(match[1]) {
			name := token{strings.Trim(match[1], "# "), row.line}
			return name.locate(refuseOtherProblem(name.String(), name.text))
		}
		for _, next := range cells[i+1:] {
			if !isNumber(next) && !grouped.MatchString(next) {
				break
			}
			cell += " " + next // more than one is a number split at its comma, which is then refused
			if len(cell) > 200 {
				break
			}
		}
		match := setting.FindStringSubmatch(cell)
		if match == nil {
			continue
		}
		name, value := token{strings.TrimLeft(match[1], "# "), row.line}, token{match[2], row.line}
		switch r := roleOf(name.text); {
		case r == capacityColumn:
			s.stated = append(s.stated, value)
			if err := s.checkUnit(token{cmp.Or(strings.ToLower(match[3]), unitOf(name.text)), row.line}); err != nil {
				return err
			}
		case r == fleetColumn:
			s.fleet = value
		case isOtherSetting(name.text), depotCount.MatchString(plainName(name.text)) && value.text != "1":
			return name.locate(refuseOtherProblem(name.String(), name.text))
		}
	}
	return nil
}

func (s *sheet) readNode(row record) error {
	if err := s.checkWidth(row); err != nil {
		return err
	}
	if err := s.checkSpill(row); err != nil {
		return err
	}
	if err := s.checkTexts(row); err != nil {
		return err
	}
	s.last = row
	if strings.HasPrefix(row.cells[0], "#") && !s.hashed {
		s.hashed = true
		s.inst.note("rows of numbers that start with #, as at line %d, were read as nodes", row.line)
	}
	demand := row.cell(s.column[demandColumn])
	marked, err := s.marksDepot(row, demand)
	if marked {
		s.depots = append(s.depots, len(s.loads))
	}
	s.loads = append(s.loads, demand)
	for axis, column := range s.axes {
		cell := s.coordinate(row, axis)
		if cell.text == "" {
			return errorAt(row.line, "the column %v is empty; every row below the header must be a node", s.header.cell(column))
		}
		s.places = append(s.places, cell)
	}
	if capacity := row.cell(s.column[capacityColumn]); capacity.text != "" {
		s.stated = append(s.stated, capacity)
	}
	if s.fleet.text == "" {
		s.fleet = row.cell(s.column[fleetColumn])
	}
	return err
}

// checkTexts looks for what would be lost in a cell that is not used: a time window, whatever
// the language of its column's name, or rows between two stray quotes, such as ditto marks.
func (s *sheet) checkTexts(row record) error {
	for i, cell := range row.cells {
		if strings.Contains(cell, ":") && clockTime.MatchString(cell) && (s.header.cell(i).text == "" || roleOf(s.header.cell(i).text) == ignored) {
			return errorAt(row.line, "the column %v holds times such as %v, but time windows and service times are not supported; remove it if it is neither",
				s.header.cell(i), row.cell(i))
		}
		if row.end == row.line || s.separator == ' ' {
			continue
		}
		numbers := 0
		for part := range strings.FieldsFuncSeq(cell, func(r rune) bool { return r == s.separator || r == '\n' }) {
			if isNumber(strings.TrimSpace(part)) {
				numbers++
			}
		}
		if numbers >= 3 {
			return errorAt(row.line, "a quote opens here and closes on a later line, which hides a row of numbers; remove the stray quotes")
		}
	}
	return nil
}

// fill turns the cells into the instance's numbers.
func (s *sheet) fill(opts readOptions) error {
	depot, err := s.depot()
	if err != nil {
		return err
	}
	if depot != 0 {
		s.inst.note("the depot, at line %d, was moved first", s.loads[depot].line)
	}
	if hasNoDemand(s.loads[depot]) {
		s.loads[depot].text = "0"
	}
	nodes, loads := len(s.loads), append(s.loads, s.stated...)
	if err := settleNumbers(s.separator, s.places, loads, s.inst.Metric == GreatCircle); err != nil {
		return err
	}
	for pair := range slices.Chunk(s.places, 2) {
		point, err := parsePoint(pair[0], pair[1])
		if err == nil {
			err = pair[0].locate(s.inst.Metric.checkPoint(point))
		}
		if err != nil {
			return err
		}
		s.inst.Coordinates = append(s.inst.Coordinates, point)
	}
	capacity, err := oneCapacity(loads[nodes:])
	if err != nil {
		return err
	}
	if capacity == nil && opts.capacity == nil {
		return errorAt(s.header.line, "the table has no capacity; %s", capacityHint)
	}
	moveFirst(s.inst.Coordinates, depot)
	moveFirst(loads, depot)
	return s.inst.setLoads(capacity, loads[:nodes], opts)
}

// oneCapacity returns nil if none is stated.
func oneCapacity(stated []token) (*token, error) {
	var first float64
	for i, cell := range stated {
		capacity, err := cell.number("the capacity")
		switch {
		case err != nil:
			return nil, err
		case i == 0:
			first = capacity
		case capacity != first:
			return nil, errorAt(cell.line, "the capacity is %v here but %v at line %d; vehicles of different capacities are not supported", cell, stated[0], stated[0].line)
		}
	}
	if len(stated) == 0 {
		return nil, nil
	}
	return &stated[0], nil
}
