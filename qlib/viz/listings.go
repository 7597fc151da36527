package viz

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/noise"
	"qonvoy/qlib/qaoa"
)

// These lists choose their own columns. A column for every field would push
// the key numbers, and the sign that they are approximate, off the page.

func listed[T any](cells func(T) []cell) view {
	return written(func(items *[]T) map[string]any { return listing(*items, cells) })
}

func metricsCells(m qaoa.Metrics) []cell {
	var cells []cell
	for _, row := range metricRows {
		cells = append(cells, cell{row.name, row.value(m)})
	}
	return append(cells, cell{"pruned norm", when(m.Pruned != 0, m.Pruned)})
}

// warningCell has the given warnings, with a short one in place of that of the binning.
func warningCell(b qaoa.Binning, warnings ...string) cell {
	if b.Width != 0 {
		warnings = slices.DeleteFunc(warnings, func(w string) bool { return w == b.String() })
		warnings = slices.Insert(warnings, 0, "binned: the gap may be off by "+words.Bound(b.GapError))
		if b.RatioError != 0 {
			warnings[0] += ", the optimality ratio by " + words.Bound(b.RatioError)
		}
	}
	return cell{"warning", strings.Join(warnings, "; ")}
}

func stateCells(m qaoa.Metrics) []cell {
	return append(metricsCells(m), cell{"engine", m.Engine}, warningCell(m.Binning, m.Warnings()...))
}

func stepCells(s qaoa.Step) []cell {
	return []cell{
		{"depth", len(s.Angles.Gamma)},
		{"energy", s.Energy},
		{"gap", s.Gap},
		{"objective", s.Value},
		warningCell(s.Binning),
		{"γ", s.Angles.Gamma},
		{"β", s.Angles.Beta},
	}
}

func resultCells(res qaoa.Result) []cell {
	name, o := res.Problem, res.Options
	if res.Instance != nil {
		name = res.Instance.Name
	}
	return slices.Concat([]cell{
		{"instance", name},
		{"ansatz", o.Describe()},
		{"depth", len(res.Angles.Gamma)},
		{"seed", o.Seed},
		{"objective", when(hasOtherObjective(o), o.DescribeObjective())},
	}, metricsCells(res.Metrics), []cell{
		{"best shot", when(res.Best.Feasible(), res.Best.Cost)},
		warningCell(res.Binning, res.Warnings()...),
	})
}

func resultsForms(results *[]*qaoa.Result) map[string]any {
	if slices.Contains(*results, nil) {
		return nil
	}
	return listing(*results, func(res *qaoa.Result) []cell { return resultCells(*res) })
}

func shotCells(s qaoa.Shot) []cell {
	var bits strings.Builder
	for _, bit := range slices.Backward(s.Bits) {
		bits.WriteByte(map[bool]byte{false: '0', true: '1'}[bit])
	}
	ofQUBO := s.Bits != nil
	return []cell{
		{"routes", when(s.Routes != nil, s.Routes)},
		{"solution", when(s.Routes == nil && !ofQUBO, s.Index)},
		{"cost", cmp.Or(when(s.Feasible(), s.Cost), "infeasible")},
		{"energy", when(ofQUBO, s.Energy)},
		{"encoding", when(s.Encoding.Order != nil, s.Encoding)},
		{"string, bit 0 last", bits.String()},
	}
}

func callCells(c qaoa.CallCount) []cell {
	return []cell{
		{"method", c.Method},
		{"depth", c.Depth},
		{"gap", c.Gap},
		{"optimality ratio", c.OptimalityRatio},
		{"calls for 99%", c.Calls99},
	}
}

func noisyCells(m noise.Metrics) []cell {
	_, warning, _ := strings.Cut(m.String(), "\nwarning: ")
	return []cell{
		{"noise", m.Setting.Model},
		{"feasibility", m.Feasibility},
		{"optimality", m.Optimality},
		{"of feasible shots", m.KeptOptimality},
		{"confidence", m.Setting.Options.Confidence},
		{"warning", warning},
	}
}

func pointCells(p noise.Point) []cell {
	return append([]cell{{"rate", p.Rate}}, noisyCells(p.Metrics)...)
}

// optionsForms lists the options that are set.
func optionsForms(o *qaoa.Options) map[string]any {
	var set []cell
	for field, value := range reflect.ValueOf(*o).Fields() {
		switch v := value.Interface(); {
		case value.IsZero():
		case value.Kind() == reflect.Interface: // an optimizer
			set = append(set, cell{field.Name, fmt.Sprintf("%T%+[1]v", v)})
		default:
			set = append(set, cell{field.Name, v})
		}
	}
	return listing(set, func(c cell) []cell { return []cell{{"option", c.heading}, {"value", c.value}} })
}
