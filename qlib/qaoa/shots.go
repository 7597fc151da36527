package qaoa

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"sort"

	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

// purpose tells apart the random streams that one seed gives.
type purpose byte

const (
	fixedStarts purpose = iota
	seededStarts
	shotCosts
	shotEncodings
	uniformSample
	adaptiveTrials
)

const drawingLabel = "Drawing shots"

// stream returns a generator that is independent of that for any other arguments.
func stream(p purpose, seed, index int) *rand.Rand {
	key := [32]byte{byte(p)}
	binary.LittleEndian.PutUint64(key[8:], uint64(seed))
	binary.LittleEndian.PutUint64(key[16:], uint64(index))
	return rand.New(rand.NewChaCha8(key))
}

// Sample measures the state Options.Shots times. The same angles, engine and
// Options.Seed give the same shots. With Options.BinWidth their costs are the true
// ones, but their law is approximate, within the Binning.ProbabilityError of [Model.Evaluate].
func (m *Model) Sample(ctx context.Context, angles Angles) ([]Shot, error) {
	e, _, err := m.prepare(ctx, angles)
	if err != nil {
		return nil, err
	}
	defer release(e)
	perShot := float64(192 + 64*m.inst.Customers())
	if bytes := perShot * float64(m.opts.Shots); !memory.Fits(bytes) {
		return nil, fmt.Errorf("%d shots need %s; %.0f would fit", m.opts.Shots, memory.Shortage(bytes), memory.Available()/perShot)
	}
	if w, ok := e.(*waves); ok {
		return m.sampleWaves(ctx, w)
	}
	task := progress.Start(ctx, drawingLabel, m.opts.Shots)
	defer task.Finish()
	drawn := make([]int, m.opts.Shots)
	if err := m.draw(ctx, e, func(index, outcome int) { drawn[index] = outcome }); err != nil {
		return nil, err
	}
	shots, failures := make([]Shot, len(drawn)), make([]error, len(drawn))
	err = work.For(ctx, len(shots), func(i int) {
		shots[i], failures[i] = m.basis.shot(drawn[i], i)
		task.Add(1)
	})
	return allShots(shots, failures, err)
}

func allShots(shots []Shot, failures []error, err error) ([]Shot, error) {
	if err = cmp.Or(err, cmp.Or(failures...)); err != nil {
		return nil, err
	}
	return shots, nil
}

// bestShot returns the first best of the shots that Sample gives, and decodes only that one.
func (m *Model) bestShot(ctx context.Context, e engine) (Shot, error) {
	if w, ok := e.(*waves); ok {
		return m.bestOfWaves(ctx, w)
	}
	if m.bins != nil {
		return m.bestOfBins(ctx, e)
	}
	bestIndex, bestOutcome, bestLevel, bestEnergy := 0, 0, math.MaxInt, 0.0
	err := m.draw(ctx, e, func(index, outcome int) {
		if level, energy := m.basis.rank(outcome); level < bestLevel || level == bestLevel && energy < bestEnergy {
			bestIndex, bestOutcome, bestLevel, bestEnergy = index, outcome, level, energy
		}
	})
	if err != nil {
		return Shot{}, err
	}
	return m.basis.shot(bestOutcome, bestIndex)
}

// draw keeps the running total of probability only where a block of outcomes starts, to save memory.
func (m *Model) draw(ctx context.Context, e engine, drawn func(index, outcome int)) error {
	const block = 16
	size := m.basis.size()
	starts, total := make([]float64, (size+block-1)/block), 0.0
	for outcome := range size {
		if outcome%chunk == 0 && ctx.Err() != nil {
			return work.Err(ctx)
		}
		if outcome%block == 0 {
			starts[outcome/block] = total
		}
		total += e.probability(outcome)
	}
	rng := stream(shotCosts, m.opts.Seed, 0)
	for index := range m.opts.Shots {
		if err := work.Err(ctx); err != nil {
			return err
		}
		ticket := rng.Float64() * total
		b := sort.Search(len(starts)-1, func(b int) bool { return starts[b+1] > ticket })
		outcome, running := b*block, starts[b]
		for ; outcome < size-1; outcome++ {
			if running += e.probability(outcome); running > ticket {
				break
			}
		}
		drawn(index, outcome)
	}
	return nil
}
