package qaoa

import (
	"context"
	"math"
)

// Many like layers of the Grover mixer leave |F⟩ all but unchanged, except that it leaks into the
// costs with which it is in resonance: those whose phase turns, from layer to layer, as its own does.
// A deep schedule is good if it dwells on the lowest costs that there are layers enough to fill.

// resonantBeta returns the β, between −2π and 0, that puts a cost in resonance. A layer has an eigenvector that turns as
// the cost x does if cot(β/2) = −Σ w·cot(γ(C − x)/2). Costs within the width of x are those to be filled, and left out.
func (l levels) resonantBeta(gamma, cost, width float64) float64 {
	sum := 0.0
	for k, excess := range l.excess {
		sin, cos := math.Sincos(gamma * (excess - cost) / 2)
		sum += l.weights[k] * sin * cos / (sin*sin + width*width)
	}
	return -2 * math.Atan2(1, sum)
}

// quantile returns the least cost that has, with those below it, at least that weight.
func (l levels) quantile(weight float64) float64 {
	for k, w := range l.weights {
		if weight -= w; weight <= 0 {
			return l.excess[k]
		}
	}
	return l.spread()
}

// groverShapes returns schedules to start from at a depth, for levels in units of σ.
func groverShapes(ctx context.Context, l levels, g goal, depth, terms int) ([]Angles, error) {
	scanned, err := appendLayer(ctx, l, g, Angles{}, 2*beamWidth)
	if err != nil {
		return nil, err
	}
	var shapes []Angles
	for _, layer := range scanned {
		shapes = append(shapes, Angles{layer[:1], []float64{math.Mod(layer[1]-2*math.Pi, 2*math.Pi)}})
	}
	p := float64(depth)
	sweep := func(gamma, from, to float64) {
		a := Angles{[]float64{gamma, gamma}, []float64{l.resonantBeta(gamma, from, 0.5/p), l.resonantBeta(gamma, to, 0.5/p)}}
		if shapes = append(shapes, a); terms > 2 && g.objective != Optimality {
			a = Interp.expand(terms, a)
			a.Gamma[0] = 0 // a gentle start leaves less behind among the dear costs
			shapes = append(shapes, a)
		}
	}
	_, mean, _, _ := l.moments()
	optimum, share := l.excess[0], 1.0
	if g.probes() {
		optimum = l.excess[len(l.excess)-1]
	}
	if g.objective == CVaR {
		share = g.alpha
	}
	for _, turn := range []float64{0.6, 0.8, 1} {
		gamma := func(cost float64) float64 { return min(1, turn*math.Pi/max(mean-cost, 1)) }
		sweep(gamma(optimum), optimum, optimum)
		if g.objective == Optimality {
			continue
		}
		// One level fills up in 1/√weight layers, and a band of them in 1/weight.
		for weight := share / (p * p); weight < min(0.5, 8*share/p); weight *= 2 {
			cost := l.quantile(weight)
			sweep(gamma(cost), cost, cost)
			sweep(gamma(cost), l.quantile(weight/4), cost)
		}
	}
	return shapes, nil
}
