package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"qonvoy/internal/table"
	"qonvoy/qlib/internal/words"
)

// Summary is one column of a table, summed up in groups.
type Summary struct {
	Column string
	By     []string
	Groups []Group
	// Notes tell what the groups pool, and what else to know of their values.
	Notes []string
}

// Group is the rows that agree in some columns. Its statistics are NaN if no row has a value.
type Group struct {
	Key []any // its value in each of those columns: a string, a bool, an int, a float64, or nil for none

	Count   int // of the rows that have a value
	Missing int // of those that have none, such as failed runs

	Mean     float64
	StdDev   float64 // of the sample; NaN for a single value
	Min, Max float64

	// Approximate is set if a value is binned. Error then bounds that of the mean; it is +Inf if no bound is known.
	Approximate bool
	Error       float64
	// Estimated is set if a value is estimated from shots.
	Estimated bool
}

// Group sums up a column of numbers, for each combination of values in the other columns. They are named as in the CSV file:
//
//	table.Group("gap", "depth", "mixer")
//
// Numbers are sorted, and names keep the table's order.
func (t *Table) Group(name string, by ...string) (*Summary, error) {
	value, err := numberColumn(name)
	if err != nil {
		return nil, err
	}
	if len(t.rows()) == 0 {
		return nil, errors.New("the table has no rows")
	}
	keys := make([]column, len(by))
	for i, name := range by {
		if keys[i], err = findColumn(name); err != nil {
			return nil, err
		}
		if t.heading(keys[i]) != name {
			return nil, fmt.Errorf("cannot group by the %s", t.heading(keys[i]))
		}
	}
	s, parts := &Summary{Column: name, By: slices.Clone(by)}, t.split(keys)
	for _, part := range parts {
		s.Groups = append(s.Groups, part.summarize(value, keys))
	}
	var pooled []string
	for _, c := range columns {
		switch {
		case c.name == name || !slices.ContainsFunc(parts, func(part *Table) bool { return part.mixes(c) }):
		case name == valueColumn && c.name == "objective":
			return nil, errors.New(`the values of different objectives have no mean; group by "objective" too, or take a column such as "gap"`)
		case c.is(isAxis):
			pooled = append(pooled, c.name+"s")
		default:
			s.Notes = append(s.Notes, "warning: a group pools runs that differ in "+c.name)
		}
	}
	if len(pooled) > 0 {
		s.Notes = append(s.Notes, "each group pools several "+strings.Join(pooled, " and "))
	}
	if n := len(t.Rows) - t.Count(Done); n > 0 && value.is(isResult) {
		s.Notes = append(s.Notes, fmt.Sprintf("warning: %d of %s failed or are pending, and are left out", n, words.Count(len(t.Rows), "run")))
	}
	s.Notes = append(s.Notes, t.warnings(value.bound != nil)...)
	return s, nil
}

// split returns the groups' rows, in order.
func (t *Table) split(keys []column) (parts []*Table) {
	parts = []*Table{t}
	for _, c := range keys {
		place := map[any]int{}
		for i := range t.Rows {
			if _, seen := place[c.cell(&t.Rows[i])]; !seen {
				place[c.cell(&t.Rows[i])] = len(place)
			}
		}
		var finer []*Table
		for _, part := range parts {
			start, byCell := len(finer), map[any]*Table{}
			for i := range part.Rows {
				cell := c.cell(&part.Rows[i])
				group := byCell[cell]
				if group == nil {
					group = &Table{}
					byCell[cell], finer = group, append(finer, group)
				}
				group.Rows = append(group.Rows, part.Rows[i])
			}
			slices.SortStableFunc(finer[start:], func(a, b *Table) int {
				x, y := c.cell(&a.Rows[0]), c.cell(&b.Rows[0])
				return cmp.Or(cmp.Compare(asNumber(x), asNumber(y)), cmp.Compare(place[x], place[y]))
			})
		}
		parts = finer
	}
	return parts
}

func (t *Table) summarize(value column, keys []column) Group {
	nan := math.NaN()
	g := Group{Mean: nan, StdDev: nan, Min: nan, Max: nan}
	for _, c := range keys {
		g.Key = append(g.Key, c.cell(&t.Rows[0]))
	}
	var values []float64
	for i := range t.Rows {
		r := &t.Rows[i]
		x := value.number(r)
		if math.IsNaN(x) {
			g.Missing++
			continue
		}
		if values, g.Estimated = append(values, x), g.Estimated || value.estimated(r); value.approximate(r) {
			g.Approximate, g.Error = true, g.Error+value.bound(r)
		}
	}
	if g.Count = len(values); g.Count == 0 {
		return g
	}
	g.Min, g.Max, g.Error = slices.Min(values), slices.Max(values), g.Error/float64(g.Count)
	// Rounding must not put the mean of equal values beside them.
	if g.Mean = min(max(stat.Mean(values, nil), g.Min), g.Max); g.Count > 1 {
		if g.StdDev = 0; g.Min != g.Max {
			g.StdDev = stat.StdDev(values, nil)
		}
	}
	return g
}

func (s *Summary) has(test func(Group) bool) bool { return slices.ContainsFunc(s.Groups, test) }

func (s *Summary) approximate() bool { return s.has(func(g Group) bool { return g.Approximate }) }

func (s *Summary) estimated() bool { return s.has(func(g Group) bool { return g.Estimated }) }

func (s *Summary) heading() string { return labelled(s.Column, s.approximate(), s.estimated()) }

// layOut leaves out the last columns where they say nothing, unless it is to be whole.
func (s *Summary) layOut(whole bool) *table.Table {
	names, cells := slices.Clone(s.By), make([][]any, len(s.Groups))
	for i, g := range s.Groups {
		cells[i] = slices.Clone(g.Key)
	}
	add := func(name string, wanted bool, cell func(Group) any) {
		if !wanted {
			return
		}
		if names = append(names, name); whole && slices.Contains([]string{"mean", "std_dev", "min", "max"}, name) {
			names[len(names)-1] = s.Column + "_" + name
		}
		for i, g := range s.Groups {
			cells[i] = append(cells[i], cell(g))
		}
	}
	add("count", true, func(g Group) any { return g.Count })
	add("mean", true, func(g Group) any { return known(g.Mean) })
	add("std_dev", true, func(g Group) any { return known(g.StdDev) })
	add("min", true, func(g Group) any { return known(g.Min) })
	add("max", true, func(g Group) any { return known(g.Max) })
	add("missing", whole || s.has(func(g Group) bool { return g.Missing > 0 }), func(g Group) any { return g.Missing })
	add("approximate", whole, func(g Group) any { return g.Approximate })
	add("mean_error", whole || s.approximate(), func(g Group) any { return ifSet(g.Error) })
	add("estimated", whole, func(g Group) any { return g.Estimated })
	return table.New(names, cells)
}

func (s *Summary) page() page {
	if s == nil {
		return page{caption: "no summary", table: table.New(nil, nil)}
	}
	caption := s.heading()
	if len(s.By) > 0 {
		caption += " by " + strings.Join(s.By, " and ")
	}
	return page{caption, s.layOut(false), s.Notes}
}

// String writes the groups as a table, and the notes.
func (s *Summary) String() string { return s.page().text() }

// MIMEBundle returns the forms in which a notebook shows the summary.
func (s *Summary) MIMEBundle() (map[string]any, error) { return s.page().bundle(), nil }

// Save writes the groups to a CSV file, with every digit.
func (s *Summary) Save(path string) error {
	if s == nil {
		return errors.New("the summary is nil")
	}
	return s.layOut(true).SaveCSV(path)
}
