package qaoa

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// wideDepth is the depth up to which the search starts from many points.
	// Beyond it, it follows its best solution only.
	wideDepth = 10
	// beamWidth is the number of distinct minima that a beam carries to the next depth.
	beamWidth = 4
	// converged is the loss, in standard deviations for a cost, at which further layers stay idle.
	converged = 1e-13
)

// point is a list of angles, all the γ's and then all the β's, with its loss.
type point struct {
	x      []float64
	excess float64
}

// beam is a line of descent: the best minima at one depth, and the source of its random starts.
type beam struct {
	points []point
	rng    *rand.Rand
	seeded bool
}

// terrain is what a search must know of an ansatz. Its γ's are in units of
// 1/σ, and its costs in units of σ, the costs' standard deviation.
type terrain interface {
	// starts returns the points from which a beam descends at a depth. With none, the beam has ended.
	starts(ctx context.Context, depth int, b *beam) ([][]float64, error)
	// descend returns a minimum near each start, with normalized angles.
	descend(ctx context.Context, starts [][]float64) ([]point, error)
	// guess returns one good start for a depth, without any descent.
	guess(ctx context.Context, depth int) ([]float64, error)
}

// search grows good angles layer by layer. What it does at a depth does not
// depend on how much deeper it will go.
//
// It runs two beams. One never sees the seed, so its quality is a floor for
// every seed; the other explores by the seed, and can only improve on it.
type search struct {
	terrain   terrain
	goal      goal
	deviation float64
	depth     int
	beams     []*beam
	best      point
}

// newSearch may use the engine, which must be the cheapest for the model.
func (m *Model) newSearch(ctx context.Context, e structured) (*search, error) {
	s, mean := &search{goal: m.goal(), deviation: m.deviation}, m.mean
	if m.deviation == 0 {
		return s, nil
	}
	unit := s.goal.unit(m.deviation)
	if m.opts.Mixer == Grover {
		condensed, err := m.searchLevels(ctx, 1)
		if err != nil {
			return nil, err
		}
		if _, mean, s.deviation, _ = condensed.moments(); s.deviation == 0 {
			return s, nil
		}
		scaled := m.withProbe(condensed.inUnitsOf(s.deviation), s.deviation)
		s.terrain, e, unit = groverTerrain{scaled, s.goal}, newGrover(scaled), 1
	} else {
		s.terrain = stateTerrain{m, s.goal, e}
	}
	s.best = point{excess: mean / s.deviation}
	if !s.goal.isEnergy() {
		found, err := s.goal.evaluate(ctx, e, Angles{})
		if err != nil {
			return nil, err
		}
		s.best.excess = found.loss / unit
	}
	s.beams = []*beam{
		{points: []point{s.best}, rng: stream(fixedStarts, 0, 0)},
		{points: []point{s.best}, rng: stream(seededStarts, m.opts.Seed, 0), seeded: true},
	}
	return s, nil
}

// searchLevels condenses the spectrum for a depth, or a sample of it if the model has none.
func (m *Model) searchLevels(ctx context.Context, depth int) (l levels, err error) {
	if l = m.levels; m.function != nil {
		if l, err = m.sampledLevels(ctx); err != nil {
			return levels{}, err
		}
	}
	if m.opts.Objective == Optimality { // the other costs matter to it only in bulk
		depth = 1
	}
	return l.resolving(ctx, depth, m.deviation)
}

// watch has the states of long descents shown to seen.
func (s *search) watch(seen func(e engine, a Angles, found reading)) {
	if t, ok := s.terrain.(stateTerrain); ok {
		t.goal.seen = seen
		s.terrain = t
	}
}

// done reports whether nothing is left to gain.
func (s *search) done() bool { return s.best.excess < converged }

// deepen adds a layer, and returns the best angles in the instance's units.
func (s *search) deepen(ctx context.Context) (Angles, error) {
	if s.depth++; s.depth > wideDepth {
		s.beams = []*beam{{points: []point{s.best}}}
	}
	var leaders []point
	for _, b := range s.beams {
		starts, err := s.terrain.starts(ctx, s.depth, b)
		if err != nil {
			return Angles{}, err
		}
		minima, err := s.terrain.descend(ctx, starts)
		if err != nil {
			return Angles{}, err
		}
		b.points = bestDistinct(minima, beamWidth)
		leaders = append(leaders, b.points...)
	}
	s.best = bestDistinct(leaders, 1)[0]

	angles := unpack(slices.Clone(s.best.x))
	for layer := range angles.Gamma {
		angles.Gamma[layer] /= s.deviation
	}
	return angles, nil
}

// bestDistinct returns up to n of the lowest points, passing over those that found the same minimum.
func bestDistinct(points []point, n int) []point {
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.excess, b.excess) })
	points = slices.CompactFunc(points, func(a, b point) bool { return math.Abs(a.excess-b.excess) <= 1e-6*math.Abs(a.excess) })
	return points[:min(n, len(points))]
}
