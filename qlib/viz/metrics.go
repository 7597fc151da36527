package viz

import (
	"fmt"
	"html"
	"strings"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

var metricRows = []struct {
	name, meaning string
	value         func(qaoa.Metrics) float64
}{
	{"energy", "expected cost of a shot", func(m qaoa.Metrics) float64 { return m.Energy }},
	{"optimum", "least cost of any solution", func(m qaoa.Metrics) float64 { return m.Optimum }},
	{"gap", "(energy − optimum) / |optimum|", func(m qaoa.Metrics) float64 { return m.Gap }},
	{"optimality ratio", "probability that a shot is optimal", func(m qaoa.Metrics) float64 { return m.OptimalityRatio }},
	{"feasibility ratio", "probability that a shot is feasible", func(m qaoa.Metrics) float64 { return m.FeasibilityRatio }},
}

// metricsTable writes HTML with one headed column for each state, and the last state's warnings.
// It sets no colours, so that it takes the theme's.
func metricsTable(headings []string, states ...qaoa.Metrics) string {
	var b strings.Builder
	cell := func(tag, style, text string) {
		fmt.Fprintf(&b, `<%s style="padding:3px 10px;text-align:%s">%s</%[1]s>`, tag, style, html.EscapeString(text))
	}
	last := states[len(states)-1]
	b.WriteString(`<table style="margin:4px 0 8px 0"><thead><tr>`)
	cell("th", "left", "metric")
	for _, heading := range headings {
		cell("th", "right", heading)
	}
	cell("th", "left;font-weight:normal", fmt.Sprintf("%s, %s engine", words.Count(last.Qubits, "qubit"), last.Engine))
	b.WriteString("</tr></thead><tbody>")
	for _, row := range metricRows {
		b.WriteString("<tr>")
		cell("td", "left", row.name)
		for _, state := range states {
			cell("td", "right", words.Number(row.value(state)))
		}
		cell("td", "left;opacity:0.75", row.meaning)
		b.WriteString("</tr>")
	}
	b.WriteString("</tbody></table>")
	if last.Engine == qaoa.Sparse {
		b.WriteString(paragraph("Pruned norm: " + words.Number(last.Pruned)))
	}
	for _, warning := range last.Warnings() {
		b.WriteString(paragraph("Warning: " + warning))
	}
	return b.String()
}
