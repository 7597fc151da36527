// Package compare holds a cell's fresh outputs to its stored ones.
//
// Words and integers must be equal, and other numbers close, in every form of every output. When in doubt it reports
// a difference. What it leaves out, it counts.
package compare

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Comparison compares the cells of one notebook, and keeps count.
type Comparison struct {
	Tolerance
	Compared int // outputs that had something to compare
	Redrawn  int // outputs with a picture that is not the stored one, which is no difference
	Close    int // numbers that are not equal, but within the tolerance

	pictures, widgets, timings, versions, restyled, cut int
}

// placeholder matches text that only stands for something that is not compared.
var placeholder = regexp.MustCompile(`^(\s|\[image[^\]]*\]|src=picture|` + regexp.QuoteMeta(timingMask) + `)*$`)

// cutNotice matches how a large value, a table or a flood of text says that it is not all there.
var cutNotice = regexp.MustCompile(`… \d+ more|\d+ (rows|columns) hidden|The rest (is|are) dropped`)

// Cell describes each difference between two lists of outputs, as encoding/json reads them with UseNumber.
// If timed, the cell uses %time or %timeit.
func (c *Comparison) Cell(stored, fresh []any, timed bool) (differences []string) {
	was, widgets := readResults(stored, timed)
	now, _ := readResults(fresh, timed)
	c.widgets += widgets
	for len(was)+len(now) > 0 {
		switch {
		case len(was) > 0 && len(now) > 0 && was[0].kind == now[0].kind:
			differences = append(differences, c.result(was[0], now[0])...)
			was, now = was[1:], now[1:]
		case len(was) >= len(now):
			differences = append(differences, fmt.Sprintf("missing %s: %s", was[0].kind, was[0].summary()))
			was = was[1:]
		default:
			differences = append(differences, fmt.Sprintf("new %s: %s", now[0].kind, now[0].summary()))
			now = now[1:]
		}
	}
	return differences
}

// result reports on the first form that differs, as the others tend to say the same.
func (c *Comparison) result(stored, fresh result) []string {
	c.tally(stored, fresh)
	for _, mime := range stored.types() {
		now, ok := fresh.forms[mime]
		if !ok {
			continue
		}
		differences := c.text(stored.forms[mime].text, now.text)
		for i := range differences {
			where := stored.kind
			if mime != plainText {
				where += " as " + shorten(mime, 0)
			}
			differences[i] = where + ": " + differences[i]
		}
		if differences != nil {
			return differences
		}
	}
	if was, now := stored.types(), fresh.types(); !slices.Equal(was, now) {
		return []string{fmt.Sprintf("%s: its forms were %q, and are now %q", stored.kind, was, now)}
	}
	return nil
}

func (c *Comparison) tally(stored, fresh result) {
	add := func(counter *int, test func(mime string, f form) bool) {
		for mime, f := range stored.forms {
			if test(mime, f) {
				*counter++
				return
			}
		}
	}
	add(&c.Compared, func(_ string, f form) bool { return !placeholder.MatchString(f.text) })
	add(&c.pictures, func(_ string, f form) bool { return f.picture })
	add(&c.Redrawn, func(mime string, f form) bool { return f.drawing != fresh.forms[mime].drawing })
	add(&c.versions, func(_ string, f form) bool { return f.hasVersion })
	add(&c.restyled, func(mime string, f form) bool { return f.styles != fresh.forms[mime].styles })
	add(&c.cut, func(_ string, f form) bool { return cutNotice.MatchString(f.text) })
	c.timings += strings.Count(stored.forms[plainText].text, timingMask)
}

// LeftOut names what the outputs held that was not compared.
func (c *Comparison) LeftOut() (names []string) {
	for _, part := range []struct {
		n            int
		before, noun string
	}{
		{c.pictures, "", "picture"},
		{c.widgets, "the live state of ", "widget view"},
		{c.cut, "what is cut from ", "output"},
		{c.timings, "", "timing"},
		{c.versions, "the version in ", "result"},
		{c.restyled, "the changed styles of ", "display"},
	} {
		if part.n > 0 {
			names = append(names, part.before+count(part.n, part.noun))
		}
	}
	return names
}

// Summary says how much was found to agree.
func (c *Comparison) Summary() string {
	if c.Close == 0 {
		return count(c.Compared, "output") + " compared, and none differs"
	}
	return fmt.Sprintf("%s compared, and none differs beyond the tolerance (relative %g, absolute %g); within it, %s changed",
		count(c.Compared, "output"), c.Relative, c.Absolute, count(c.Close, "number"))
}
