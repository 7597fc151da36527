package cvrp

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"qonvoy/qlib/internal/words"
)

// lineError is a fault at a line of the file being read.
type lineError struct {
	line  int
	cause error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.cause) }

func (e *lineError) Unwrap() error { return e.cause }

// inFile puts a file's path on an error, in the form that editors follow.
func inFile(path string, err error) error {
	if at, ok := errors.AsType[*lineError](err); ok {
		return fmt.Errorf("%s:%d: %w", path, at.line, at.cause)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func errorAt(line int, format string, args ...any) error {
	return token{line: line}.locate(fmt.Errorf(format, args...))
}

// token is a piece of a file, with its line for errors. One that stands for an option has line 0.
type token struct {
	text string
	line int
}

func (t token) String() string { return strconv.Quote(words.Line(t.text, 40)) }

// locate puts the token's line on an error.
func (t token) locate(err error) error {
	if err == nil || t.line == 0 {
		return err
	}
	return &lineError{t.line, err}
}

func (t token) number(what string) (float64, error) {
	if t.text == "" {
		return 0, errorAt(t.line, "%s is missing", what)
	}
	x, err := strconv.ParseFloat(t.text, 64)
	if err != nil || strings.ContainsAny(t.text, "xX_") || !inRange(x) {
		return 0, errorAt(t.line, "%s is %v, which is not a decimal number within ±%g", what, t, maxLength)
	}
	return x, nil
}

func (t token) integer(what string) (int, error) {
	x, err := t.number(what)
	switch {
	case err != nil:
		return 0, err
	case x != math.Trunc(x):
		return 0, errorAt(t.line, "%s is %v; it must be a whole number", what, t)
	case math.Abs(x) > maxCapacity:
		return 0, errorAt(t.line, "%s is %v, beyond the limit of %g", what, t, maxCapacity)
	}
	return int(x), nil
}

func (t token) distance() (float64, error) {
	d, err := t.number("a distance")
	if d < 0 {
		return 0, errorAt(t.line, "the distance %v is negative", t)
	}
	return d, err
}

func parsePoint(x, y token) (point [2]float64, err error) {
	if point[0], err = x.number("a coordinate"); err != nil {
		return point, err
	}
	point[1], err = y.number("a coordinate")
	return point, err
}
