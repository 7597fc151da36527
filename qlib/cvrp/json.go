package cvrp

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"qonvoy/qlib/internal/words"
)

// optionalJSONKeys may be left out, or be null.
var optionalJSONKeys = []string{"coordinates", "distances", "name", "comment", "vehicles", "metric", "rounding", "notes"}

// jsonReader walks a JSON instance token by token. Unmarshalling into a struct
// would read null as 0, drop a third coordinate and let a repeated key win.
type jsonReader struct {
	text    string
	decoder *json.Decoder
	offset  int // how far lines have been counted
	line    int
	stored  bool // whether Save wrote it

	inst     Instance
	capacity *token
	demands  []token
	keys     map[string]token
}

func parseJSON(text string, opts readOptions) (*Instance, error) {
	stored, err := checkStored(text)
	if err != nil {
		return nil, err
	}
	r := jsonReader{text: text, stored: stored, decoder: json.NewDecoder(strings.NewReader(text)), line: 1, keys: map[string]token{}}
	r.decoder.UseNumber()
	if err := r.each('{', "the file must hold one instance, as a JSON object", r.member); err != nil {
		return nil, err
	}
	if rest := r.text[r.offset:]; strings.TrimSpace(rest) != "" {
		blank := strings.TrimSuffix(rest, strings.TrimLeft(rest, " \t\n"))
		return nil, errorAt(r.line+strings.Count(blank, "\n"), "more text follows the instance")
	}
	return r.instance(opts)
}

func (r *jsonReader) instance(opts readOptions) (*Instance, error) {
	if r.capacity == nil && opts.capacity == nil {
		return nil, errorAt(r.line, `the key "capacity" is missing; %s`, capacityHint)
	}
	if _, ok := r.keys["demands"]; !ok {
		return nil, errorAt(r.line, `the key "demands" is missing`)
	}
	inst := r.inst
	if !r.stored {
		inst.Name = cmp.Or(strings.TrimSpace(inst.Name), opts.defaultName)
	}
	if err := inst.setLoads(r.capacity, r.demands, opts); err != nil {
		return nil, err
	}
	if err := inst.checkCoordinates(); err != nil {
		return nil, r.keys["coordinates"].locate(err)
	}
	if err := inst.checkMeasure(); err != nil {
		return nil, r.keys["metric"].locate(err)
	}
	if err := inst.checkDistances(); err != nil {
		return nil, r.keys["distances"].locate(err)
	}
	if !r.stored {
		inst.noteSuspectGeometry()
	}
	return &inst, nil
}

func (r *jsonReader) member() error {
	text, err := r.string("a key")
	if err != nil {
		return err
	}
	key, text := token{text, r.line}, strings.ToLower(text)
	if first, ok := r.keys[text]; ok {
		return errorAt(key.line, "the key %v is given twice, first at line %d", key, first.line)
	}
	r.keys[text] = key
	if slices.Contains(optionalJSONKeys, text) && r.follows("null") || r.stored && (text == "format" || text == "version") {
		_, err = r.next()
		return err
	}
	switch text {
	case "comment":
		_, err = r.string("the comment")
	case "name":
		r.inst.Name, err = r.storedText("the name")
	case "notes":
		err = r.each('[', `"notes" must be a list of strings`, r.note)
	case "metric":
		var i int
		i, err = r.choice(text, metricNames)
		r.inst.Metric = Metric(i)
	case "rounding":
		var i int
		i, err = r.choice(text, roundingNames)
		r.inst.Rounding = Rounding(i)
	case "capacity":
		r.capacity = new(token)
		*r.capacity, err = r.number("the capacity")
	case "vehicles":
		var fleet token
		if fleet, err = r.number("the fleet"); err == nil {
			err = r.inst.noteFleet(fleet)
		}
	case "demands":
		r.demands, err = r.numbers("a demand", `"demands" must be a list of numbers`)
	case "coordinates":
		err = r.each('[', `"coordinates" must be a list of [x, y] pairs`, r.point)
	case "distances":
		err = r.each('[', `"distances" must be a list of rows`, r.row)
	default:
		if otherProblem(key.text) != "" {
			return key.locate(refuseOtherProblem("the key "+key.String(), key.text))
		}
		err = errorAt(key.line, "unknown key %v (known: capacity, demands, %s); it might change the problem, so remove it if it does not",
			key, strings.Join(optionalJSONKeys, ", "))
	}
	return err
}

// follows reports whether the next value starts so.
func (r *jsonReader) follows(start string) bool {
	return strings.HasPrefix(strings.TrimLeft(r.text[r.offset:], ":, \t\n"), start)
}

func (r *jsonReader) point() error {
	pair, err := r.numbers("a coordinate", "each node's coordinates must be a pair [x, y]")
	if err != nil {
		return err
	}
	if len(pair) != 2 {
		return errorAt(r.line, "node %d has %s where 2 are needed", len(r.inst.Coordinates), words.Count(len(pair), "coordinate"))
	}
	point, err := parsePoint(pair[0], pair[1])
	r.inst.Coordinates = append(r.inst.Coordinates, point)
	return err
}

func (r *jsonReader) row() error {
	var row []float64
	if len(r.inst.Distances) > 0 {
		row = make([]float64, 0, len(r.inst.Distances[len(r.inst.Distances)-1]))
	}
	err := r.each('[', "each row of the distances must be a list of numbers", func() error {
		d, err := r.distance(len(row) == len(r.inst.Distances))
		row = append(row, d)
		return err
	})
	r.inst.Distances = append(r.inst.Distances, row)
	return err
}

// distance takes any number on a stored matrix's diagonal, which is kept though it is ignored.
func (r *jsonReader) distance(diagonal bool) (float64, error) {
	if !r.stored || !diagonal {
		t, err := r.number("a distance")
		if err != nil {
			return 0, err
		}
		return t.distance()
	}
	value, err := r.next()
	if err != nil {
		return 0, err
	}
	d, err := strconv.ParseFloat(fmt.Sprint(value), 64)
	if err != nil {
		return 0, errorAt(r.line, "a distance must be a number, not %s", describeJSON(value))
	}
	return d, nil
}

// each reads a list or an object, calling item for every entry.
func (r *jsonReader) each(open json.Delim, complaint string, item func() error) error {
	value, err := r.next()
	if err != nil {
		return err
	}
	if value != open {
		return errorAt(r.line, "%s", complaint)
	}
	for r.decoder.More() {
		if err := item(); err != nil {
			return err
		}
	}
	_, err = r.next()
	return err
}

func (r *jsonReader) numbers(what, complaint string) (tokens []token, err error) {
	err = r.each('[', complaint, func() error {
		t, err := r.number(what)
		tokens = append(tokens, t)
		return err
	})
	return tokens, err
}

func (r *jsonReader) number(what string) (token, error) {
	value, err := r.next()
	number, ok := value.(json.Number)
	if err == nil && !ok {
		err = errorAt(r.line, "%s must be a number, not %s", what, describeJSON(value))
	}
	return token{string(number), r.line}, err
}

func (r *jsonReader) string(what string) (string, error) {
	value, err := r.next()
	text, ok := value.(string)
	if err == nil && !ok {
		err = errorAt(r.line, "%s must be a string, not %s", what, describeJSON(value))
	}
	return text, err
}

func (r *jsonReader) next() (json.Token, error) {
	value, err := r.decoder.Token()
	offset := int(r.decoder.InputOffset())
	r.line += strings.Count(r.text[r.offset:offset], "\n")
	r.offset = offset
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errorAt(r.line, "the JSON ends before the instance does")
	case err != nil:
		near, _, _ := strings.Cut(strings.TrimSpace(r.text[offset:]), "\n")
		return nil, errorAt(r.line, "invalid JSON at %v: %w", token{text: near}, err)
	}
	return value, nil
}

func describeJSON(value json.Token) string {
	switch v := value.(type) {
	case nil:
		return "null"
	case string:
		return "the string " + token{text: v}.String()
	case json.Number:
		return "a number"
	case bool:
		return "true or false"
	default:
		return "a list or an object"
	}
}
