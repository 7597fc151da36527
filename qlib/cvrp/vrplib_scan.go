package cvrp

import (
	"slices"
	"strings"
	"unicode"

	"qonvoy/qlib/internal/words"
)

// entry is a "KEY : value" line of a VRPLIB file, or a section with its rows of data.
type entry struct {
	key   string
	value token   // at the line of the key
	rows  []token // whole lines
	// fromZero is whether its nodes are numbered from 0, where the specification says 1.
	fromZero bool
}

// vrplibFile holds a file's entries by key, whatever their order.
type vrplibFile map[string]*entry

var vrplibKeys = []string{
	"NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES",
	"EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE",
	"NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION", "DEMAND_SECTION", "DEPOT_SECTION",
}

func scanVRPLIB(text string) (vrplibFile, error) {
	file := vrplibFile{}
	var section *entry
	number := 0
	for raw := range strings.Lines(text) {
		number++
		line := token{strings.TrimSpace(raw), number}
		switch {
		case line.text == "" || line.text[0] == '#':
		case file["EOF"] != nil:
			return nil, errorAt(number, "%v follows EOF", line)
		case strings.EqualFold(line.withoutComment().text, "EOF"):
			file["EOF"] = &entry{key: "EOF", value: line}
		case section != nil && isData(line.text):
			section.rows = append(section.rows, line.withoutComment())
		default:
			e, err := file.add(line)
			switch {
			case err == nil:
			case len(file) == 0 && isSolomon(text):
				return nil, errorAt(number, "this is a Solomon file, with time windows, which are not supported")
			case len(file) == 0 && !hasVRPLIBSection(text):
				return nil, errorAt(number, "not a VRPLIB or JSON instance, nor a table with a header such as x,y,demand: it starts with %v", line)
			default:
				return nil, err
			}
			if strings.HasSuffix(e.key, "_SECTION") {
				section = e
			} else if e.key != "COMMENT" {
				section = nil
			}
		}
	}
	return file, nil
}

// withoutComment cuts off a # and what follows it.
func (t token) withoutComment() token {
	text, _, _ := strings.Cut(t.text, "#")
	return token{strings.TrimSpace(text), t.line}
}

// splitKey parts a line into its first word, in capitals, and the value after any colon.
func splitKey(line string) (key, value string) {
	end := strings.IndexFunc(line, func(r rune) bool { return r == ':' || unicode.IsSpace(r) })
	if end < 0 {
		end = len(line)
	}
	return strings.ToUpper(line[:end]), strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(line[end:]), ":"))
}

// hasVRPLIBSection tells VRPLIB from a table, whose title or header may start with NAME or CAPACITY too.
func hasVRPLIBSection(text string) bool {
	for line := range strings.Lines(text) {
		if key, _ := splitKey(strings.TrimSpace(line)); strings.HasSuffix(key, "_SECTION") && slices.Contains(vrplibKeys, key) {
			return true
		}
	}
	return false
}

func isSolomon(text string) bool {
	return strings.Contains(text, "VEHICLE") && strings.Contains(text, "CUST NO.") && strings.Contains(text, "READY TIME")
}

// isData counts NaN and Inf as data, so that they are refused as numbers and not as keys.
func isData(line string) bool {
	start := strings.ToLower(line[:min(3, len(line))])
	return start[0] < 'a' || start[0] > 'z' || start == "nan" || start == "inf"
}

func (f vrplibFile) add(line token) (*entry, error) {
	key, value := splitKey(line.text)
	e := &entry{key: key, value: token{value, line.line}}
	if key != "NAME" && key != "COMMENT" {
		e.value = e.value.withoutComment()
	}
	switch {
	case key == "SERVICE_TIME" && e.value.isZero():
		return e, nil
	case !slices.Contains(vrplibKeys, key) && otherProblem(key) != "":
		return nil, line.locate(refuseOtherProblem(words.Line(key, 40), key))
	case !slices.Contains(vrplibKeys, key):
		return nil, errorAt(line.line, "unknown key in %v; it might change the problem, so remove the line if it does not", line)
	case f[key] != nil && key != "COMMENT":
		return nil, errorAt(line.line, "%s is given twice, first at line %d", key, f[key].value.line)
	case f[key] != nil && !fleetInComment.MatchString(value):
		return e, nil // a further comment, with nothing to keep
	case strings.HasSuffix(key, "_SECTION") && e.value.text != "":
		e.rows = []token{e.value}
	}
	f[key] = e
	return e, nil
}

// fields splits a line at its white space. It keeps no more than are wanted, but counts all.
func (t token) fields(wanted int) (tokens []token, count int) {
	tokens = make([]token, 0, wanted)
	for field := range strings.FieldsSeq(t.text) {
		if count++; count <= wanted {
			tokens = append(tokens, token{field, t.line})
		}
	}
	return tokens, count
}

// values yields a section's numbers, however they are spread over lines.
func (e *entry) values(yield func(token) bool) {
	for _, row := range e.rows {
		for field := range strings.FieldsSeq(row.text) {
			if !yield(token{field, row.line}) {
				return
			}
		}
	}
}

// choice returns the key's value, which must be among those supported, or "" if the key is absent.
func (f vrplibFile) choice(key string, supported ...string) (string, error) {
	e := f[key]
	if e == nil {
		return "", nil
	}
	value := strings.ToUpper(e.value.text)
	if !slices.Contains(supported, value) {
		return "", errorAt(e.value.line, "%s %v is not supported (supported: %s)", key, e.value, strings.Join(supported, ", "))
	}
	return value, nil
}

// byNode returns the fields after the node number in each row of a section, ordered by node.
func (e *entry) byNode(nodes, columns int) ([][]token, error) {
	if len(e.rows) != nodes {
		return nil, errorAt(e.value.line, "%s has %d rows, but DIMENSION is %d", e.key, len(e.rows), nodes)
	}
	table := make([][]token, nodes)
	for _, row := range e.rows {
		fields, count := row.fields(1 + columns)
		if count != 1+columns {
			return nil, errorAt(row.line, "a row of %s needs %d values, but %v has %d", e.key, 1+columns, row, count)
		}
		node, err := e.node(fields[0], nodes)
		if err != nil {
			return nil, err
		}
		if table[node] != nil {
			return nil, errorAt(row.line, "node %s is in %s twice, first at line %d", fields[0].text, e.key, table[node][0].line)
		}
		table[node] = fields[1:]
	}
	return table, nil
}

// node reads a node's number, and returns it counted from 0.
func (e *entry) node(t token, nodes int) (int, error) {
	id, err := t.integer("a node number")
	switch {
	case err != nil:
		return 0, err
	case e.fromZero && (id < 0 || id >= nodes):
		return 0, errorAt(t.line, "there is no node %d: this file numbers its nodes from 0, and DIMENSION is %d", id, nodes)
	case e.fromZero:
		return id, nil
	case id < 1 || id > nodes:
		return 0, errorAt(t.line, "there is no node %d: nodes are numbered from 1 to DIMENSION, which is %d", id, nodes)
	}
	return id - 1, nil
}

// settleNumbering takes the nodes to be numbered from 0 if every section that lists them has a node 0.
func (f vrplibFile) settleNumbering() {
	isNodeZero := func(row token) bool {
		fields, _ := row.fields(1)
		return len(fields) > 0 && fields[0].isZero()
	}
	for _, key := range []string{"DEMAND_SECTION", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"} {
		if f[key] != nil && !slices.ContainsFunc(f[key].rows, isNodeZero) {
			return
		}
	}
	for _, e := range f {
		e.fromZero = true
	}
}

// openEnd returns a last line of values that nothing follows, not even a line end: it may have lost its last digits.
func (f vrplibFile) openEnd(text string) (line int) {
	last := 1 + strings.Count(text, "\n")
	if end := text[len(text)-1]; end < '0' || end > '9' {
		return 0
	}
	for _, key := range []string{"DEMAND_SECTION", "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"} {
		if e := f[key]; e != nil && len(e.rows) > 0 && e.rows[len(e.rows)-1].line == last {
			return last
		}
	}
	return 0
}
