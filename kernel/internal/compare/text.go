package compare

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A Tolerance says how far a number may be from the stored one: by Absolute, plus Relative times the stored one.
// It does not apply between two integers, which are counts, seeds or names.
type Tolerance struct{ Relative, Absolute float64 }

// token matches a float, an integer, a word or one symbol. A float needs a point or a signed exponent, so that
// a hash such as 1234567e8 is a word.
var token = regexp.MustCompile(`([-+]?\d+(?:\.\d+(?:[eE][-+]?\d+)?|[eE][-+]\d+))|([-+]?\d+\b)|[\pL\pN_]+|\S`)

type word struct {
	text             string
	at               int
	isFloat, isWhole bool
}

func words(line string) []word {
	var found []word
	for _, m := range token.FindAllStringSubmatchIndex(line, -1) {
		found = append(found, word{line[m[0]:m[1]], m[0], m[2] >= 0, m[4] >= 0})
	}
	return found
}

// value fails for a number that a float64 cannot tell from its neighbours.
func (w word) value() (float64, bool) {
	const smallestNormal = 0x1p-1022
	x, err := strconv.ParseFloat(w.text, 64)
	digits, _, _ := strings.Cut(strings.ToLower(w.text), "e")
	underflows := math.Abs(x) < smallestNormal && strings.ContainsAny(digits, "123456789")
	return x, (w.isFloat || w.isWhole) && err == nil && !underflows
}

// lastPlace returns what one unit in a number's last digit is worth.
func (w word) lastPlace() float64 {
	digits, exponent, _ := strings.Cut(strings.ToLower(w.text), "e")
	_, decimals, _ := strings.Cut(digits, ".")
	power, _ := strconv.Atoi(exponent)
	return math.Pow10(power - len(decimals))
}

// words returns "" for two words that agree, and otherwise how they differ.
func (c *Comparison) words(stored, fresh word) string {
	was, wasNumber := stored.value()
	now, isNumber := fresh.value()
	if stored.text == fresh.text {
		return ""
	}
	change := shorten(stored.text, 0) + " is now " + shorten(fresh.text, 0)
	if !wasNumber || !isNumber {
		return change
	}
	distance := math.Abs(now - was)
	if stored.isWhole && fresh.isWhole {
		if was == 0 && now == 0 && (stored.text == "-0" || fresh.text == "-0") {
			return ""
		}
		return change
	}
	if distance <= c.Absolute+c.Relative*math.Abs(was) {
		if distance > 0 {
			c.Close++
		}
		return ""
	}
	change += fmt.Sprintf(", off by %.2g", distance)
	if was != 0 {
		change += fmt.Sprintf(" (relative %.2g)", distance/math.Abs(was))
	}
	if place := stored.lastPlace(); place == fresh.lastPlace() && distance < 1.5*place {
		change += ": one unit of the last digit, which rounding alone can cause"
	}
	return change
}

// line returns "" for two lines that agree but for their spacing.
func (c *Comparison) line(stored, fresh string) string {
	if stored == fresh {
		return ""
	}
	was, now := words(stored), words(fresh)
	report := func(what string, wasAt, nowAt int) string {
		return fmt.Sprintf("%s\n  stored: %s\n  now:    %s", what, shorten(stored, wasAt), shorten(fresh, nowAt))
	}
	for i := range min(len(was), len(now)) {
		if change := c.words(was[i], now[i]); change != "" {
			return report(change, was[i].at, now[i].at)
		}
	}
	if len(was) != len(now) {
		return report("a line ends otherwise", len(stored), len(fresh))
	}
	return ""
}

const maxLinesReported = 5

// text lists the lines that differ. Empty lines do not count.
func (c *Comparison) text(stored, fresh string) (differences []string) {
	was, now := lines(stored), lines(fresh)
	more := 0
	for i := range min(len(was), len(now)) {
		switch difference := c.line(was[i], now[i]); {
		case difference == "":
		case len(was) != len(now): // the lines after this one may only have moved
			return []string{fmt.Sprintf("%s now, not %d; first, %s", count(len(now), "line"), len(was), difference)}
		case len(differences) == maxLinesReported:
			more++
		default:
			differences = append(differences, difference)
		}
	}
	switch {
	case len(was) > len(now):
		return []string{fmt.Sprintf("%s missing at the end, from: %s", count(len(was)-len(now), "line"), shorten(was[len(now)], 0))}
	case len(was) < len(now):
		return []string{fmt.Sprintf("%s added at the end, from: %s", count(len(now)-len(was), "line"), shorten(now[len(was)], 0))}
	case more > 0:
		differences = append(differences, "differences in "+count(more, "more line"))
	}
	return differences
}

func lines(text string) (kept []string) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			kept = append(kept, line)
		}
	}
	return kept
}

// shorten quotes the part of a line around the byte at, without what a terminal would obey.
func shorten(line string, at int) string {
	const before, length = 50, 110
	start := max(0, min(at-before, len(line)-length))
	end := min(len(line), start+length)
	part := strings.Map(func(r rune) rune {
		if !strconv.IsGraphic(r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(line[start:end], ""))
	if start > 0 {
		part = "…" + part
	}
	if end < len(line) {
		part += "…"
	}
	return part
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
