package sweep

import (
	"fmt"
	"slices"
	"strings"

	"qonvoy/internal/table"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// mostRemarks bounds each kind of line under a table.
const mostRemarks = 10

// A page is a table with a line above it, and some below.
type page struct {
	caption string
	table   *table.Table
	remarks []string
}

func (p page) text() string {
	return strings.Join(slices.Concat([]string{p.caption, p.table.Text()}, p.remarks), "\n")
}

func (p page) bundle() map[string]any {
	line := func(text string) string { return `<div style="margin:4px 0">` + table.Verbatim(text) + "</div>\n" }
	html := line(p.caption) + p.table.HTML() + "\n"
	for _, remark := range p.remarks {
		html += line(remark)
	}
	return map[string]any{"text/html": html, "text/plain": p.text()}
}

// String writes the options that differ between rows, the main metrics, and any failures, warnings and notes.
func (t *Table) String() string { return t.page().text() }

// MIMEBundle returns the forms in which a notebook shows the table.
func (t *Table) MIMEBundle() (map[string]any, error) { return t.page().bundle(), nil }

func (t *Table) page() page {
	if len(t.rows()) == 0 {
		return page{caption: "no runs", table: table.New(nil, nil)}
	}
	wanted := map[string]bool{
		"state":  t.Count(Done) < len(t.Rows),
		"energy": true, "gap": true, "optimality_ratio": true, "best_cost": true, "optimum": true,
		"feasibility_ratio": t.has(func(r *Row) bool { return r.Mixer == qaoa.X }),
		valueColumn:         t.has(func(r *Row) bool { return r.Objective == qaoa.CVaR || r.Options.ObjectiveShots > 0 }),
	}
	var shown []column
	var common []string
	for _, c := range columns {
		switch {
		case wanted[c.name] || t.mixes(c):
			c.name = t.heading(c)
			shown = append(shown, c)
		case c.is(isAxis):
			common = append(common, c.name+" "+words.Line(fmt.Sprint(c.cell(&t.Rows[0])), 80))
		case c.name == "alpha" || c.name == "objective_shots": // without which the value means nothing
			if i := slices.IndexFunc(t.Rows, func(r Row) bool { return c.cell(&r) != nil }); i >= 0 {
				common = append(common, fmt.Sprint(c.name, " ", c.cell(&t.Rows[i])))
			}
		}
	}
	caption := t.tally()
	if len(common) > 0 {
		caption += "; " + strings.Join(common, ", ")
	}
	return page{caption, t.layOut(shown), t.remarks()}
}

// mixes reports whether the rows differ in an input. An option that just follows another input, as alpha does the objective, is no difference.
func (t *Table) mixes(c column) bool {
	if !c.is(isOption) {
		return c.is(isAxis) && t.has(func(r *Row) bool { return c.cell(r) != c.cell(&t.Rows[0]) })
	}
	first := map[any]any{}
	return t.has(func(r *Row) bool {
		cause := causeOf(c, r)
		if _, seen := first[cause]; !seen {
			first[cause] = c.cell(r)
		}
		return first[cause] != c.cell(r)
	})
}

// causeOf returns the inputs that decide an option's value within one sweep.
func causeOf(option column, r *Row) any {
	switch option.name {
	case "alpha":
		return r.Objective
	case "terms":
		return r.Schedule
	case "max_evaluations":
		return r.Optimizer
	case "instance_hash":
		return r.Instance
	case "vehicles", "steps", "visit_penalty", "step_penalty", "load_penalty":
		return [2]any{r.InstanceHash, r.Mixer}
	}
	return nil
}

func (t *Table) tally() string {
	text := words.Count(len(t.Rows), "run")
	for _, state := range []State{Failed, Pending} {
		if n := t.Count(state); n > 0 {
			text += fmt.Sprintf(", %d %s", n, state)
		}
	}
	return text
}

func (t *Table) remarks() []string {
	var failures, notes []string
	first, sharing := map[string]int{}, map[string]int{}
	for i, r := range t.Rows {
		if r.State != Failed {
			continue
		}
		if sharing[r.Error]++; sharing[r.Error] == 1 {
			first[r.Error], failures = i, append(failures, r.Error)
		}
	}
	for i, cause := range failures {
		which := t.Rows[first[cause]].describe()
		if others := sharing[cause] - 1; others > 0 {
			which += ", and " + words.Count(others, "other run")
		}
		failures[i] = "failed: " + which + ": " + words.Line(cause, 2000)
	}
	for _, note := range t.Notes {
		notes = append(notes, "note: "+words.Line(note, 2000))
	}
	return slices.Concat(cut(t.warnings(true)), cut(failures), cut(notes))
}

func cut(lines []string) []string {
	if more := len(lines) - mostRemarks; more > 1 {
		return append(lines[:mostRemarks:mostRemarks], fmt.Sprintf("and %d more like these", more))
	}
	return lines
}

// warnings counts the runs that have each. Those of binning, which differ in their bounds, become one with the widest.
func (t *Table) warnings(withBinning bool) []string {
	var texts []string
	var widest qaoa.Binning
	counts := map[string]int{}
	for _, r := range t.Rows {
		b := r.Binning
		widest = qaoa.Binning{
			Width: max(widest.Width, b.Width), CostError: max(widest.CostError, b.CostError), EnergyError: max(widest.EnergyError, b.EnergyError),
			GapError: max(widest.GapError, b.GapError), RatioError: max(widest.RatioError, b.RatioError),
		}
		r.Binning = qaoa.Binning{}
		for _, text := range r.Warnings() {
			if counts[text]++; counts[text] == 1 {
				texts = append(texts, text)
			}
		}
	}
	for i, text := range texts {
		texts[i] = "warning, for " + words.Count(counts[text], "run") + ": " + text
	}
	if withBinning && widest.Width != 0 {
		texts = append(texts, "warning: "+widest.String())
	}
	return texts
}

func (r Row) describe() string {
	return words.Line(r.Instance, 80) + ", " + describeRun(r.Depth, r.Mixer, r.Optimizer, r.Objective, r.Schedule, r.Seed)
}

func describeRun(depth int, mixer qaoa.Mixer, optimizer string, objective qaoa.Objective, schedule qaoa.Schedule, seed int) string {
	text := fmt.Sprintf("depth %d, %s mixer, %s", depth, mixer, optimizer)
	if objective != qaoa.Energy {
		text += fmt.Sprintf(", %s objective", objective)
	}
	if schedule != qaoa.Free {
		text += fmt.Sprintf(", %s schedule", schedule)
	}
	return fmt.Sprintf("%s, seed %d", text, seed)
}

func (r Row) describeMetrics() string {
	text := fmt.Sprintf("gap %s, optimality ratio %s", words.Number(r.Gap), words.Number(r.OptimalityRatio))
	for _, warning := range r.Warnings() {
		text += "; " + warning
	}
	return text
}
