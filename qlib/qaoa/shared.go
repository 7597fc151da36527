package qaoa

import (
	"context"

	"qonvoy/qlib/internal/work"
)

// shared holds the tables of all the models that [Model.With] made from one [NewModel].
type shared struct {
	plan, spectrum, bins, function, encodings, qubo slot
	subspaces                                       map[Mixer]slot
	// forSolve is set if they are built for a Solve, which had better be refused before that than after.
	forSolve bool
}

func newShared() *shared {
	return &shared{
		plan: newSlot(), spectrum: newSlot(), bins: newSlot(), function: newSlot(), encodings: newSlot(), qubo: newSlot(),
		subspaces: map[Mixer]slot{Grover: newSlot(), Ring: newSlot(), Complete: newSlot()},
	}
}

// slot keeps the tables that were last built for one purpose. As a channel it is also a lock that a context can give up on.
type slot chan built

// built is a copy of a model, made just after it built tables for the key.
type built struct {
	key   any
	model *Model
}

func newSlot() slot {
	s := make(slot, 1)
	s <- built{}
	return s
}

// fill gives m its tables: it adopts those built for the same key, or else builds them.
func (s slot) fill(ctx context.Context, m *Model, key any, build func() error, adopt func(from *Model)) error {
	var held built
	select {
	case held = <-s:
	case <-ctx.Done():
		return work.Err(ctx)
	}
	defer func() { s <- held }()
	if held.model != nil && held.key == key {
		adopt(held.model)
		return nil
	}
	held = built{}
	if err := build(); err != nil {
		return err
	}
	snapshot := *m
	held = built{key, &snapshot}
	return nil
}

// adoptLevels takes all that follows from a spectrum.
func (m *Model) adoptLevels(from *Model) {
	m.costSummary, m.spectrum, m.levels, m.bins, m.basis = from.costSummary, from.spectrum, from.levels, from.bins, levelBasis{m}
}

func (m *Model) adoptFunction(from *Model) {
	m.costSummary, m.function, m.sample = from.costSummary, from.function, from.sample
}

func (m *Model) adoptQUBO(from *Model) {
	m.costSummary, m.basis, m.system, m.ising = from.costSummary, from.basis, from.system, from.ising
}
