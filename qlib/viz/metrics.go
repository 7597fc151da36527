package viz

import (
	"fmt"
	"slices"
	"strings"

	tables "qonvoy/internal/table"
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
func metricsTable(headings []string, states ...qaoa.Metrics) string {
	last := states[len(states)-1]
	t := table{[][]string{slices.Concat([]string{"metric"}, headings, []string{"meaning"})}}
	for _, metric := range metricRows {
		row := []string{metric.name}
		for _, state := range states {
			row = append(row, words.Number(metric.value(state)))
		}
		t.rows = append(t.rows, append(row, metric.meaning))
	}
	var b strings.Builder
	b.WriteString(t.html())
	if last.Engine == qaoa.Sparse {
		b.WriteString(paragraph("Pruned norm: " + words.Number(last.Pruned)))
	}
	for _, warning := range last.Warnings() {
		b.WriteString(paragraph("Warning: " + warning))
	}
	return b.String()
}

func describeEngine(m qaoa.Metrics) string {
	return fmt.Sprintf("%s, %s engine", words.Count(m.Qubits, "qubit"), m.Engine)
}

func metricsForms(m *qaoa.Metrics) map[string]any {
	return map[string]any{"text/html": metricsTable([]string{"value"}, *m) + footnote(tables.Verbatim(describeEngine(*m))), "text/plain": m.String()}
}
