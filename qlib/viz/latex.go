package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/pauli"
)

const (
	maxTerms   = 32
	maxFactors = 12
)

// formula holds only numbers and our own words, so nothing in it needs escaping.
func formula(source, text string) map[string]any {
	return map[string]any{"text/latex": `$\displaystyle ` + source + "$", "text/plain": text}
}

func latexNumber(x float64) string {
	switch {
	case math.IsNaN(x):
		return `\mathrm{NaN}`
	case math.IsInf(x, 0):
		return strings.TrimPrefix(strings.Replace(words.Number(x), "Inf", `\infty`, 1), "+")
	}
	digits, exponent, found := strings.Cut(words.Number(x+0), "e")
	if !found {
		return digits
	}
	power, _ := strconv.Atoi(exponent)
	return fmt.Sprintf(`%s{\times}10^{%d}`, digits, power)
}

// A product is a weight times factors, which are in LaTeX.
type product struct {
	weight  float64
	factors []string
}

func (p product) latex(first bool) string {
	sign, weight := "+ ", latexNumber(math.Abs(p.weight))+`\,`
	if p.weight < 0 {
		sign = "- "
	} else if first {
		sign = ""
	}
	if math.Abs(p.weight) == 1 && len(p.factors) > 0 {
		weight = ""
	}
	text := strings.Join(p.factors[:min(len(p.factors), maxFactors)], " ")
	if hidden := len(p.factors) - maxFactors; hidden > 0 {
		text += `\cdots\text{(` + words.Count(hidden, "more factor") + ")}"
	}
	return strings.TrimSuffix(sign+weight+text, `\,`)
}

// sumLines writes the first terms of a sum in lines of a page's width, and counts the rest.
func sumLines(count int, term func(i int) product) (lines []string) {
	terms, widths := []string{"0"}, []float64{1}
	if count > 0 {
		terms, widths = nil, nil
	}
	for i := range min(count, maxTerms) {
		p := term(i)
		terms, widths = append(terms, p.latex(i == 0)), append(widths, float64(len(words.Number(p.weight))+3+3*min(len(p.factors), maxFactors+6)))
	}
	if count > maxTerms {
		terms, widths = append(terms, `+ \cdots\ \text{(`+words.Count(count-maxTerms, "more term")+")}"), append(widths, 24)
	}
	for _, line := range wrapped(terms, func(i int) float64 { return widths[i] }, 80) {
		lines = append(lines, strings.Join(line, " "))
	}
	return lines
}

func aligned(lines []string) string {
	if len(lines) == 1 {
		return lines[0]
	}
	return `\begin{aligned}&` + strings.Join(lines, ` \\ &`) + `\end{aligned}`
}

func pauliForms(sum pauli.Sum) map[string]any {
	return formula(aligned(sumLines(len(sum), func(i int) product {
		type factor struct {
			letter byte
			qubit  int
		}
		var factors []factor
		for k, qubits := range [][]int{sum[i].X, sum[i].Y, sum[i].Z} {
			for _, q := range qubits {
				factors = append(factors, factor{"XYZ"[k], q})
			}
		}
		slices.SortStableFunc(factors, func(a, b factor) int { return cmp.Compare(a.qubit, b.qubit) })
		p := product{weight: sum[i].Weight}
		for _, f := range factors {
			p.factors = append(p.factors, fmt.Sprintf("%c_{%d}", f.letter, f.qubit))
		}
		return p
	})), sum.String())
}

// quboForms writes the cost by its penalties and then, unless that takes long, as a polynomial in the bits.
func quboForms(q *encode.QUBO) map[string]any {
	if q.Qubits() == 0 {
		return nil
	}
	o := q.Options()
	lines := []string{
		fmt.Sprintf(`\text{QUBO on %s: %s of %s}`, words.Count(q.Qubits(), "bit"), words.Count(o.Vehicles, "vehicle"), words.Count(o.Steps, "step")),
		`C = \text{distance} + ` + latexNumber(o.VisitPenalty) + `\sum_{i \ge 1}\Big(1 - \sum_{v,t} x_{vti}\Big)^2 + ` +
			latexNumber(o.StepPenalty) + `\sum_{v,t}\Big(1 - \sum_{i \ge 0} x_{vti}\Big)^2 + ` +
			latexNumber(o.LoadPenalty) + `\sum_v (\text{load}_v + \text{slack}_v - Q)^2`,
	}
	if q.Qubits() <= 1000 {
		constant, terms := q.Terms()
		polynomial := sumLines(len(terms)+1, func(i int) product {
			if i == 0 {
				return product{weight: constant}
			}
			return termProduct(terms[i-1])
		})
		lines = append(lines, `\phantom{C} = `+strings.Join(polynomial, ` \\ &\qquad{} `))
	}
	return formula(aligned(lines), q.String())
}

func termProduct(t encode.Term) product {
	return product{t.Weight, slices.Compact([]string{fmt.Sprintf("b_{%d}", t.I), fmt.Sprintf("b_{%d}", t.J)})}
}
