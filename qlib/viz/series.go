package viz

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"qonvoy/qlib/internal/words"
)

// A Series is a named list of values for [Line], [Scatter], [Bar] or [Histogram].
// Each list is a slice or array of any integer or floating-point type, or a gonum vector.
type Series struct {
	Name string
	// X replaces the x that [Line] or [Scatter] was given.
	X any
	// Y holds the values. A single number is a reference, drawn as a dashed line across the plot.
	Y any
	// Error draws bars from Y − Error to Y + Error.
	Error any
	// Low and High draw a band around a line, and bars on other plots. They go together, and not with Error.
	Low, High any
}

// Options label and scale a plot. The zero value gives linear axes that hold all the data.
type Options struct {
	Title          string
	XLabel, YLabel string
	ZLabel         string   // what a heat map's colours measure
	Notes          []string // lines under the title
	// A logarithmic scale has no place for values of 0 or less; the plot counts them. LogZ is for a heat map's colours.
	LogX, LogY, LogZ bool
	// XRange and YRange fix an axis, from its least value to its greatest.
	XRange, YRange [2]float64
	// Bins is the number of a histogram's bins. The default suits the data.
	Bins int
	// Rows and Columns are slices of any type that name those of a heat map. The default is their indices.
	Rows, Columns any
}

// A trace is a series whose lists are copied, and of one length.
type trace struct {
	name      string
	x, y      []float64
	low, high []float64 // nil without errors
	band      bool
	reference bool // y is one number, and there is no x
}

func atMostOne[T any](opts []T) (o T, err error) {
	if len(opts) > 1 {
		return o, fmt.Errorf("a figure takes one %T, not %d", o, len(opts))
	}
	if len(opts) == 1 {
		o = opts[0]
	}
	return o, nil
}

func numberIn(v reflect.Value) (float64, bool) {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	switch {
	case v.CanInt():
		return float64(v.Int()), true
	case v.CanUint():
		return float64(v.Uint()), true
	case v.CanFloat():
		return v.Float(), true
	}
	return 0, false
}

func isList(v reflect.Value) bool { return v.Kind() == reflect.Slice || v.Kind() == reflect.Array }

func isNil(v reflect.Value) bool {
	return !v.IsValid() || (v.Kind() == reflect.Pointer || v.Kind() == reflect.Slice) && v.IsNil()
}

// numbersIn copies a list of numbers. It returns nil only for nil.
func numbersIn(list any, what string) ([]float64, error) {
	v := reflect.ValueOf(list)
	if isNil(v) {
		return nil, nil
	}
	if vector, ok := list.(mat.Vector); ok {
		values := make([]float64, vector.Len())
		for i := range values {
			values[i] = vector.AtVec(i)
		}
		return values, nil
	}
	if !isList(v) {
		return nil, fmt.Errorf("%s is a %T, not a slice of real numbers", what, list)
	}
	values := make([]float64, v.Len())
	for i := range values {
		var ok bool
		if values[i], ok = numberIn(v.Index(i)); !ok {
			return nil, fmt.Errorf("%s is a %T, not a slice of real numbers", what, list)
		}
	}
	return values, nil
}

// namesIn writes each element of a list of any type. Nil gives the indices.
func namesIn(list any, count int, what string) ([]string, error) {
	v := reflect.ValueOf(list)
	switch {
	case isNil(v):
		list = nil
	case !isList(v):
		return nil, fmt.Errorf("the %s are a %T, not a slice", what, list)
	case v.Len() != count:
		return nil, fmt.Errorf("there are %d %s, where the values need %d", v.Len(), what, count)
	}
	names := make([]string, count)
	for i := range names {
		if list == nil {
			names[i] = fmt.Sprint(i)
		} else if x, ok := v.Index(i).Interface().(float64); ok {
			names[i] = words.Number(x)
		} else {
			names[i] = words.Line(fmt.Sprint(v.Index(i).Interface()), 200)
		}
	}
	return names, nil
}

// seriesIn accepts a list of numbers, a Series, several, several lists, or a map from names to lists.
func seriesIn(y any) []Series {
	switch y := y.(type) {
	case Series:
		return []Series{y}
	case []Series:
		return y
	}
	var series []Series
	switch v := reflect.ValueOf(y); {
	case v.Kind() == reflect.Map:
		for _, key := range sortedKeys(v) {
			series = append(series, Series{Name: fmt.Sprint(key.Interface()), Y: v.MapIndex(key).Interface()})
		}
	case isList(v) && v.Len() > 0 && isList(v.Index(0)):
		for i := range v.Len() {
			series = append(series, Series{Y: v.Index(i).Interface()})
		}
	default:
		series = []Series{{Y: y}}
	}
	return series
}

// sortedKeys puts numbers in the order of their values, and other keys in that of their texts.
func sortedKeys(m reflect.Value) []reflect.Value {
	return slices.SortedFunc(maps.Keys(maps.Collect(m.Seq2())), func(a, b reflect.Value) int {
		x, _ := numberIn(a)
		y, _ := numberIn(b)
		return cmp.Or(cmp.Compare(x, y), strings.Compare(fmt.Sprint(a.Interface()), fmt.Sprint(b.Interface())))
	})
}

func tracesOf(x, y any) ([]trace, error) {
	series := seriesIn(y)
	if len(series) > maxSeries {
		return nil, fmt.Errorf("there are %d series; one figure can tell %d apart", len(series), maxSeries)
	}
	traces := make([]trace, len(series))
	for i, s := range series {
		if s.X == nil {
			s.X = x
		}
		if s.Name = strings.TrimSpace(words.Line(s.Name, 200)); s.Name == "" && len(series) > 1 && !isNumber(reflect.TypeOf(s.Y)) {
			s.Name = fmt.Sprint("series ", i+1)
		}
		var err error
		if traces[i], err = s.trace(); err != nil && s.Name != "" {
			return nil, fmt.Errorf("%s: %w", s.Name, err)
		} else if err != nil {
			return nil, err
		}
	}
	if !slices.ContainsFunc(traces, func(t trace) bool { return !t.reference && len(t.y) > 0 }) {
		return nil, errors.New("there is no list of values to plot")
	}
	return traces, nil
}

func (s Series) trace() (t trace, err error) {
	if level, ok := numberIn(reflect.ValueOf(s.Y)); ok {
		return trace{name: cmp.Or(s.Name, "reference"), y: []float64{level}, reference: true}, nil
	}
	t.name = s.Name
	if t.y, err = numbersIn(s.Y, "y"); err != nil {
		return t, err
	}
	read := func(list any, what string) []float64 {
		values, fault := numbersIn(list, what)
		if values != nil && len(values) != len(t.y) {
			fault = fmt.Errorf("%s has %s, but y has %d", what, words.Count(len(values), "value"), len(t.y))
		}
		err = cmp.Or(err, fault)
		return values
	}
	t.x, t.low, t.high = read(s.X, "x"), read(s.Low, "Low"), read(s.High, "High")
	spread := read(s.Error, "Error")
	switch t.band = t.low != nil; {
	case err != nil:
		return t, err
	case t.band != (t.high != nil) || t.band && spread != nil:
		return t, errors.New("give both Low and High, or Error alone")
	}
	for i, e := range spread {
		if e < 0 {
			return t, fmt.Errorf("the Error at index %d is %g, which is negative", i, e)
		}
		t.low, t.high = append(t.low, t.y[i]-e), append(t.high, t.y[i]+e)
	}
	for i := range t.low {
		if t.low[i] > t.high[i] {
			return t, fmt.Errorf("at index %d, Low is %g, which is above High, %g", i, t.low[i], t.high[i])
		}
	}
	if t.x == nil {
		t.x = indices(len(t.y))
	}
	return t, nil
}

func indices(count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = float64(i)
	}
	return values
}

// maxListed is the most values that a figure's text gives one by one.
const maxListed = 32

// describe gives the values, each after the name of its place, or a summary of many.
func (t trace) describe(place func(i int) string) string {
	name := cmp.Or(t.name, "values") + ": "
	if t.reference {
		return name + words.Number(t.y[0])
	}
	entry := func(i int) string {
		text := place(i) + " → " + words.Number(t.y[i])
		if t.low != nil {
			text += fmt.Sprintf(" (%s to %s)", words.Number(t.low[i]), words.Number(t.high[i]))
		}
		return text
	}
	if len(t.y) > maxListed {
		return fmt.Sprintf("%s%s; first %s, last %s", name, summarize(t.y), entry(0), entry(len(t.y)-1))
	}
	entries := make([]string, len(t.y))
	for i := range entries {
		entries[i] = entry(i)
	}
	return name + cmp.Or(strings.Join(entries, ", "), "none")
}

func summarize(values []float64) string {
	finite := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !plottable(v) })
	text := words.Count(len(values), "value")
	if len(finite) == 0 {
		return text + ", none finite"
	}
	if len(finite) < len(values) {
		text += fmt.Sprintf(", %d of them finite", len(finite))
	}
	var mean float64
	for _, v := range finite {
		mean += v / float64(len(finite))
	}
	span := spanOf(finite)
	return fmt.Sprintf("%s, from %s to %s, mean %s", text, words.Number(span.low), words.Number(span.high), words.Number(mean))
}
