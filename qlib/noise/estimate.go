package noise

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// leastShare is the probability below which an outcome may be only rounding error.
const leastShare = 1e-20

// Estimate is a value with its confidence interval, which has no width only if the value is exact.
type Estimate struct{ Value, Low, High float64 }

// String writes the estimate as in "0.8312 [0.8105, 0.8506]": to four digits, or as many more as tell the bounds apart.
func (e Estimate) String() string {
	digits := 4
	if e.Low == e.High {
		return fmt.Sprintf("%.*g", digits, e.Value)
	}
	if size := max(math.Abs(e.Low), math.Abs(e.High)); e.High > e.Low {
		digits = int(min(17, max(4, 2+math.Log10(size/(e.High-e.Low)))))
	}
	return fmt.Sprintf("%.*g [%.*g, %.*g]", digits, e.Value, digits, e.Low, digits, e.High)
}

// quantity is a number that each trajectory has, with the range that it cannot leave.
type quantity struct {
	of        func(row []float64) float64
	low, high float64
}

func column(k int, low, high float64) quantity {
	return quantity{func(row []float64) float64 { return row[k] }, low, high}
}

// summary describes a quantity over the trajectories.
type summary struct{ count, mean, squares, least, most float64 }

// with adds a value by Welford's update, in which squares sums the squared distances from the mean.
func (s summary) with(x float64) summary {
	if s.count == 0 {
		return summary{1, x, 0, x, x}
	}
	mean := s.mean + (x-s.mean)/(s.count+1)
	return summary{s.count + 1, mean, s.squares + (x-s.mean)*(x-mean), min(s.least, x), max(s.most, x)}
}

// quantile is that of the values' mean under uniformly random weights, from the
// beta distribution with the same range, mean and variance. For two distinct values that is exact.
func (s summary) quantile(p float64) float64 {
	width := s.most - s.least
	mean, variance := (s.mean-s.least)/width, s.squares/s.count/(s.count+1)/width/width
	if !(variance > 0 && mean > 0 && mean < 1) {
		return s.mean
	}
	size := mean*(1-mean)/variance - 1
	return s.least + width*mathext.InvRegIncBeta(mean*size, (1-mean)*size, p)
}

// estimate weighs the perfect run and the trajectories' mean by their probabilities. Each bound assumes
// one more trajectory, at that end of the range: if all give 0 or 1, the interval is Clopper and Pearson's.
func (r *readings) estimate(q quantity) Estimate {
	var s summary
	for at := 0; at < len(r.drawn); at += len(r.perfect) {
		s = s.with(q.of(r.drawn[at:]))
	}
	weigh := func(mean float64) float64 {
		return min(max(r.setting.ErrorFree*q.of(r.perfect)+r.harmed*mean, q.low), q.high)
	}
	value, tail := weigh(s.mean), (1-r.setting.Options.Confidence)/2
	return Estimate{value, min(value, weigh(s.with(q.low).quantile(tail))), max(value, weigh(s.with(q.high).quantile(1-tail)))}
}

// share estimates the ratio of two probabilities, of which the first is part of the second.
// As in Fieller's method, the interval holds each ratio R for which that of part − R·whole holds 0.
func (r *readings) share(part, whole quantity, stopped func() bool) Estimate {
	total := r.estimate(whole).Value
	if total < leastShare {
		return Estimate{math.NaN(), 0, 1}
	}
	value := min(1, r.estimate(part).Value/total)
	if len(r.drawn) == 0 || part.high == 0 {
		return Estimate{value, value, value}
	}
	bound := func(outside float64) float64 {
		const halvings = 50
		inside := value
		for i := 0; i < halvings && !stopped(); i++ {
			ratio := (inside + outside) / 2
			e := r.estimate(quantity{func(row []float64) float64 { return part.of(row) - ratio*whole.of(row) }, -ratio, 1 - ratio})
			if e.Low <= 0 && e.High >= 0 {
				inside = ratio
			} else {
				outside = ratio
			}
		}
		return outside
	}
	return Estimate{value, bound(0), bound(1)}
}
