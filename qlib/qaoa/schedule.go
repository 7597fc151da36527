package qaoa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"qonvoy/qlib/internal/words"
)

// Schedule names a way to make the angles of many layers from a few parameters.
type Schedule string

const (
	// Free has the angles themselves as its parameters.
	Free Schedule = "free"
	// Ramp is a straight line from the first layer's angle to the last's, which are its two parameters.
	Ramp Schedule = "ramp"
	// Interp joins evenly spaced values by straight lines, from the first layer to the last. Given the
	// angles of one depth it stretches them over another, as INTERP of Zhou et al. (arXiv:1812.01041) does.
	Interp Schedule = "interp"
	// Fourier is their other heuristic. At depth p, layer i has γ = Σ u_k·sin((k−½)(i−½)π/p) and
	// β = Σ v_k·cos((k−½)(i−½)π/p), with i and k from 1. The parameters are the u's and the v's.
	Fourier Schedule = "fourier"
)

const (
	defaultTerms = 8
	maxTerms     = 64
	// maxFourierWork bounds depth × terms in [Schedule.Angles], which cannot be stopped.
	maxFourierWork = 2e7
)

// Angles returns the schedule's angles at a depth. The parameters' Gamma makes the γ's, and their Beta the β's:
//
//	qaoa.Ramp.Angles(1000, qaoa.Angles{Gamma: []float64{0.01, 0.02}, Beta: []float64{-2.5, -1.5}})
//	qaoa.Interp.Angles(20, res.Angles)
func (s Schedule) Angles(depth int, parameters Angles) (Angles, error) {
	if err := checkSchedule(s); err != nil {
		return Angles{}, err
	}
	if depth < 1 || depth > maxDepth {
		return Angles{}, depthError(depth)
	}
	if err := s.checkParameters(depth, parameters); err != nil {
		return Angles{}, fmt.Errorf("the parameters: %w", err)
	}
	return s.expand(depth, parameters), nil
}

func checkSchedule(s Schedule) error { return checkName("schedule", s, Free, Ramp, Interp, Fourier) }

func (s Schedule) isFree() bool { return s == "" || s == Free }

func (s Schedule) checkParameters(depth int, parameters Angles) error {
	terms := len(parameters.Gamma)
	switch {
	case len(parameters.Beta) != terms || terms == 0:
		return fmt.Errorf("there are %d for gamma and %d for beta; both need the same number, of at least 1", terms, len(parameters.Beta))
	case !finite(floats.Norm(parameters.Gamma, 1) + floats.Norm(parameters.Beta, 1)):
		return errors.New("they must be finite numbers")
	case s.isFree() && terms != depth:
		return fmt.Errorf("there are %d for each angle, but depth %d has as many free angles as layers", terms, depth)
	case s == Ramp && terms > 2:
		return fmt.Errorf("there are %d for each angle, but a ramp has 2: the first layer's and the last's", terms)
	case s == Fourier && float64(terms)*float64(depth) > maxFourierWork:
		return fmt.Errorf("%s are too many at depth %d; %.0f would fit", words.Count(terms, "Fourier term"), depth, math.Floor(maxFourierWork/float64(depth)))
	}
	return nil
}

// eachWeight visits the linear map from parameters to angles: what one term adds to one layer's γ and β.
func (s Schedule) eachWeight(depth, terms int, visit func(layer, term int, gamma, beta float64)) {
	for layer := range depth {
		switch s {
		case Fourier:
			phase := (float64(layer) + 0.5) * math.Pi / float64(depth)
			wave, turn := rotation(phase/2), rotation(phase)
			for term := range terms {
				visit(layer, term, imag(wave), real(wave))
				wave *= turn
			}
		case Ramp, Interp:
			place := float64(terms-1) / 2
			if depth > 1 {
				place = float64(layer) * float64(terms-1) / float64(depth-1)
			}
			whole, share := math.Modf(place)
			if visit(layer, int(whole), 1-share, 1-share); share > 0 {
				visit(layer, int(whole)+1, share, share)
			}
		default:
			visit(layer, layer, 1, 1)
		}
	}
}

func (s Schedule) expand(depth int, parameters Angles) Angles {
	if s.isFree() {
		return parameters.clone()
	}
	a := unpack(make([]float64, 2*depth))
	s.eachWeight(depth, len(parameters.Gamma), func(layer, term int, gamma, beta float64) {
		a.Gamma[layer] += gamma * parameters.Gamma[term]
		a.Beta[layer] += beta * parameters.Beta[term]
	})
	return a
}

// pullBack turns derivatives by the angles into those by the parameters.
func (s Schedule) pullBack(byAngles, byParameters Angles) {
	clear(byParameters.Gamma)
	clear(byParameters.Beta)
	s.eachWeight(len(byAngles.Gamma), len(byParameters.Gamma), func(layer, term int, gamma, beta float64) {
		byParameters.Gamma[term] += gamma * byAngles.Gamma[layer]
		byParameters.Beta[term] += beta * byAngles.Beta[layer]
	})
}

// fit returns the list of parameters whose angles are nearest to these, which have at least as many layers.
func (s Schedule) fit(a Angles, terms int) []float64 {
	x, depth := make([]float64, 2*terms), len(a.Gamma)
	if s.pullBack(a, unpack(x)); s == Fourier { // whose waves are orthogonal
		floats.Scale(2/float64(depth), x)
		return x
	}
	gram, before := mat.NewDense(terms, terms, nil), struct {
		layer  int
		weight float64
	}{layer: -1}
	s.eachWeight(depth, terms, func(layer, term int, weight, _ float64) {
		gram.Set(term, term, gram.At(term, term)+weight*weight)
		if layer == before.layer {
			gram.Set(term, term-1, gram.At(term, term-1)+weight*before.weight)
			gram.Set(term-1, term, gram.At(term, term-1))
		}
		before.layer, before.weight = layer, weight
	})
	for _, half := range [][]float64{x[:terms], x[terms:]} {
		v := mat.NewVecDense(terms, half)
		_ = v.SolveVec(gram, v) // each term has a layer near it, so the matrix is well conditioned
	}
	return x
}

func (o *Options) resolveSchedule() error {
	if err := checkSchedule(o.Schedule); err != nil {
		return err
	}
	switch o.Schedule = cmp.Or(o.Schedule, Free); {
	case o.Schedule != Interp && o.Schedule != Fourier:
		if o.Terms != 0 {
			return errors.New("terms need the interp or the fourier schedule")
		}
	case o.Terms < 0 || o.Terms > maxTerms:
		return fmt.Errorf("the number of terms is %d; it must be from 1 to %d", o.Terms, maxTerms)
	default:
		o.Terms = cmp.Or(o.Terms, min(len(o.Start.Gamma), maxTerms), defaultTerms)
	}
	return nil
}

// terms returns the number of parameters for each of γ and β at a depth.
func (o Options) terms(depth int) int {
	switch o.Schedule {
	case Ramp:
		return min(2, depth)
	case Interp, Fourier:
		return min(o.Terms, depth)
	}
	return depth
}

// Transfer carries angles over from the model that they were found for. It keeps the β's, and scales the γ's by
// the ratio of the two [Model.Sigma], so that they spread the phases as widely. A schedule's parameters transfer alike.
func (m *Model) Transfer(angles Angles, from *Model) (Angles, error) {
	if err := cmp.Or(m.checkCall(context.Background(), Angles{}), from.checkCall(context.Background(), angles)); err != nil {
		return Angles{}, err
	}
	switch {
	case m.opts.Mixer != from.opts.Mixer:
		return Angles{}, fmt.Errorf("angles for the %s mixer mean nothing to the %s mixer", from.opts.Mixer, m.opts.Mixer)
	case m.deviation == 0 || from.deviation == 0:
		return Angles{}, errors.New("all of a model's costs are equal, so it has no σ to scale by")
	}
	scaled := angles.clone()
	floats.Scale(from.deviation/m.deviation, scaled.Gamma)
	return scaled, scaled.check(m.spread)
}
