package viz

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/internal/words"
)

const (
	maxListedOutcomes = 16
	maxListedBits     = 48
)

func (o outcome) color() color.Color {
	switch {
	case o.optimal:
		return orange
	case o.infeasible:
		return grey
	}
	return blue
}

func totalOf(outcomes []outcome, counts func(outcome) bool) (count int, total float64) {
	for _, o := range outcomes {
		if counts(o) {
			count, total = count+1, total+o.probability
		}
	}
	return count, total
}

func anyOutcome(outcome) bool { return true }

func (t tally) measure() string {
	if t.shots > 0 {
		return "share of shots"
	}
	return "probability"
}

func (t tally) figure(title string) *Figure {
	f := new(Figure)
	summary := fmt.Sprintf("%s of %s", words.Count(len(t.outcomes), "outcome"), words.Count(t.outcomes[0].bits.Len(), "bit"))
	if t.shots > 0 {
		summary += " in " + words.Count(t.shots, "shot") + ", so the probabilities are estimates"
	} else if _, total := totalOf(t.outcomes, anyOutcome); math.Abs(total-1) > 1e-4 {
		summary += ", whose probabilities sum to " + words.Number(total)
	}
	f.page.heading = heading{f.caption(title, "Probabilities"), []string{strings.Join(append([]string{summary}, t.notes...), ". ")}}

	listed := t.outcomes
	var key []keyRow
	if len(listed) > maxListedOutcomes {
		// Rounding must not decide the order of equally likely outcomes.
		listed = slices.Clone(listed)
		slices.SortStableFunc(listed, func(a, b outcome) int { return cmp.Compare(float32(b.probability), float32(a.probability)) })
		count, total := totalOf(listed[maxListedOutcomes:], anyOutcome)
		listed = listed[:maxListedOutcomes]
		key = append(key, keyRow{text: fmt.Sprintf("… and %s, with %s in all.", words.Count(count, "more outcome"), words.Number(total))})
	}
	list, rows := t.listPanel(listed)
	list.key = append(key, list.key...)
	f.page.panels = []panel{list}
	if len(listed) < len(t.outcomes) {
		list.title = "The likeliest"
		f.page.panels = []panel{t.overviewPanel(list.size.Y), list}
	}
	lines := slices.Concat([]string{words.Line(title, 200)}, f.page.notes, []string{rows.String()}, remarksOf(list.key))
	for _, row := range t.kinds() {
		f.page.panels[0].key = append(f.page.panels[0].key, row)
		lines = append(lines, row.text+": "+row.detail)
	}
	f.text = strings.Join(lines, "\n")
	return f
}

// kinds returns the rows of the key for the colours.
func (t tally) kinds() (key []keyRow) {
	for _, kind := range []struct {
		name  string
		color color.Color
	}{{"optimal", orange}, {"not optimal", blue}, {"no encoding", grey}} {
		count, total := totalOf(t.outcomes, func(o outcome) bool { return o.color() == kind.color })
		if t.marked && (count > 0 || kind.color == orange) {
			key = append(key, keyRow{boxSymbol(kind.color), kind.name, words.Count(count, "outcome") + ", " + words.Number(total) + " in all"})
		}
	}
	return key
}

// overviewPanel has a bar for each outcome. Where several share a place, the likeliest shows, and any optimal one over it.
func (t tally) overviewPanel(height vg.Length) panel {
	a := newAxes(vg.Point{X: 400, Y: height}, "outcomes, by rising bitstring", t.measure())
	if t.decoded {
		a.X.Label.Text = "outcomes, by rising cost"
	}
	count := len(t.outcomes)
	places := min(count, 340)
	heights := map[color.Color][]float64{grey: make([]float64, places), blue: make([]float64, places), orange: make([]float64, places)}
	var top float64
	for i, o := range t.outcomes {
		height := &heights[o.color()][i*places/count]
		*height, top = max(*height, o.probability), max(top, o.probability)
	}
	x := ruler{gauge: gauge{interval: interval{0.5, float64(count) + 0.5}}, whole: true}
	a.showRulers(x, ruler{gauge: gauge{interval: interval{0, max(1.06*top, 1e-200)}}})
	var key []keyRow
	if places < count {
		key = []keyRow{{text: "A bar is the likeliest of the outcomes that share its place."}}
	}
	width := x.width() / float64(places)
	return a.framed("All", key, func(c draw.Canvas) {
		for _, fill := range []color.Color{grey, blue, orange} {
			for k, height := range heights[fill] {
				if left := x.low + float64(k)*width; height > 0 {
					box := vg.Rectangle{Min: a.at(left, 0), Max: a.at(left+width, height)}
					if box.Max.X += 0.25; places < 100 {
						box.Max.X -= 1.25
					}
					fillBox(c, fill, box)
				}
			}
		}
	})
}

// labels shortens long bitstrings, first by the leading bits that are 0 in all outcomes, and says how.
func (t tally) labels(listed []outcome) (labels []string, remarks []keyRow) {
	width, zeros := len(t.outcomes[0].text), 0
	if width > maxListedBits/2 {
		zeros = width - 1
		for _, o := range t.outcomes {
			zeros = min(zeros, width-len(strings.TrimLeft(o.text, "0")))
		}
	}
	if width-zeros > maxListedBits {
		if ones := placesOfOnes(listed); ones != nil {
			return ones, []keyRow{{text: "The picture names each string by the bits that are 1."}}
		}
	}
	if zeros > 0 {
		remarks = append(remarks, keyRow{text: fmt.Sprintf("The bits from %d up are 0 throughout, and left out.", width-zeros)})
	}
	if width-zeros > maxListedBits {
		remarks = append(remarks, keyRow{text: "The picture leaves out the middle of each string."})
	}
	for _, o := range listed {
		label := o.text[zeros:]
		if len(label) > maxListedBits {
			label = label[:maxListedBits/2] + "…" + label[len(label)-maxListedBits/2:]
		}
		labels = append(labels, label)
	}
	return labels, remarks
}

// placesOfOnes lists the set bits of each outcome, or returns nil if any has too many.
func placesOfOnes(listed []outcome) (labels []string) {
	for _, o := range listed {
		var ones []int
		for q, set := range o.bits.Bools() {
			if set {
				ones = append(ones, q)
			}
		}
		label := "1 at " + cmp.Or(strings.Join(spans(ones, ""), ", "), "none")
		if labels = append(labels, label); len(label) > 64 || strings.Count(label, ",") >= maxSpans-1 {
			return nil
		}
	}
	return labels
}

// listPanel gives each outcome a row, in the picture and in a table.
func (t tally) listPanel(listed []outcome) (panel, table) {
	const pitch, barRoom, columnWidth = 18, 190, 62
	labels, remarks := t.labels(listed)
	rows := table{rows: [][]string{{"outcome", t.measure()}}}
	phased := !math.IsNaN(listed[0].phase) && !t.decoded
	if phased {
		rows.rows[0] = append(rows.rows[0], "phase")
	} else if t.decoded {
		rows.rows[0] = append(rows.rows[0], "cost")
	}
	left, top := tickPen.width("outcome"), 1e-200
	for i, o := range listed {
		row := []string{words.Line(o.text, 400), words.Number(o.probability)}
		if phased {
			row = append(row, phaseText(o.phase))
		} else if t.decoded {
			row = append(row, strings.Replace(words.Number(o.cost), "+Inf", "none", 1))
		}
		rows.rows, left, top = append(rows.rows, row), max(left, tickPen.width(labels[i])), max(top, o.probability)
	}
	left += 8
	size := vg.Point{X: max(left+barRoom+columnWidth, 340), Y: pitch * vg.Length(len(listed)+1)}
	return panel{size: size, key: remarks, plot: func(c draw.Canvas) {
		dark := pen{size: tickPen.size, color: ink}
		for i, row := range rows.rows {
			y, p := size.Y-pitch*(vg.Length(i)+0.5), tickPen
			label, value, end := "outcome", row[1], left-4
			if i > 0 {
				o := listed[i-1]
				p, label, value = dark, labels[i-1], fmt.Sprintf("%.4g", o.probability)
				end = left + (size.X-left-columnWidth-60)*vg.Length(o.probability/top)
				fillBox(c, o.color(), vg.Rectangle{Min: vg.Point{X: left, Y: y - 6}, Max: vg.Point{X: end, Y: y + 6}})
			}
			p.write(c, vg.Point{X: left - 8 - p.width(label), Y: y}, label)
			p.write(c, vg.Point{X: end + 4, Y: y}, value)
			if len(row) > 2 {
				last := p.fit(row[2], columnWidth)
				p.write(c, vg.Point{X: size.X - p.width(last), Y: y}, last)
			}
		}
	}}, rows
}

// phaseText hides the rounding that would make 0 a tiny number, or π into −π.
func phaseText(phase float64) string {
	switch {
	case math.Abs(phase) < 1e-12:
		return "0"
	case math.Pi-math.Abs(phase) < 1e-12:
		return "π"
	}
	return radiansText(phase)
}
