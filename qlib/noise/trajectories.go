package noise

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"sync"

	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/sim"
)

const taskLabel = "Running trajectories"

// run simulates one draw of errors, or with no rng the perfect circuit.
func (n *noisy) run(ctx context.Context, rng *rand.Rand) (*sim.State, error) {
	c, err := n.draw(ctx, rng)
	if err != nil {
		return nil, err
	}
	return sim.Run(ctx, c, sim.Options{Engine: n.setting.Options.Engine})
}

// runPerfect also settles the engine.
func (n *noisy) runPerfect(ctx context.Context) (*sim.State, error) {
	state, err := n.run(ctx, nil)
	if err == nil {
		n.setting.Options.Engine = state.Engine()
	}
	return state, err
}

// eachTrajectory visits the states of the first trajectories, on all cores. A visit that fails may be repeated.
func (n *noisy) eachTrajectory(ctx context.Context, count int, task *progress.Task, visit func(ctx context.Context, i int, state *sim.State) error) error {
	inner, stop := context.WithCancelCause(progress.With(ctx, nil))
	defer stop(nil)
	try := func(i int, turn sync.Locker) error {
		turn.Lock()
		defer turn.Unlock()
		state, err := n.run(inner, random(n.opts.Seed, errorStream, i))
		if err != nil {
			return err
		}
		return visit(inner, i, state)
	}
	var room sync.RWMutex
	shared := n.fitSideBySide()
	err := work.For(inner, count, func(i int) {
		// How far errors spread a sparse state is not known beforehand, so one that fails in company gets the memory to itself.
		if !shared || try(i, room.RLocker()) != nil {
			if err := try(i, &room); err != nil {
				stop(fmt.Errorf("in trajectory %d, with errors: %w", i+1, err))
			}
		}
		task.Add(1)
	})
	if err != nil && ctx.Err() == nil {
		return context.Cause(inner)
	}
	return err
}

// fitSideBySide reports whether each core may have a trajectory of its own, and as much again in garbage.
func (n *noisy) fitSideBySide() bool {
	bytes := float64(len(n.gates)) * bytesPerGate
	if n.setting.Options.Engine == sim.Dense {
		bytes += math.Ldexp(16, n.qubits)
	}
	return memory.Fits(2 * bytes * float64(runtime.GOMAXPROCS(0)))
}

// reader writes some quantities of a state, the readout's errors included.
type reader func(ctx context.Context, state *sim.State, into []float64) error

// readings are the quantities of the perfect circuit, and of each trajectory.
type readings struct {
	setting Setting
	harmed  float64
	perfect []float64
	drawn   []float64 // a row like perfect for each trajectory
}

// steps is what read adds to its task.
func (n *noisy) steps() int { return 1 + n.setting.Options.Trajectories }

func (n *noisy) read(ctx context.Context, quantities int, task *progress.Task, read reader) (*readings, error) {
	count := n.setting.Options.Trajectories
	if bytes := 8 * float64(count) * float64(quantities+2); !memory.Fits(bytes) {
		return nil, fmt.Errorf("keeping %d numbers from each of %d trajectories needs %s", quantities, count, memory.Shortage(bytes))
	}
	r := &readings{harmed: n.harmed, perfect: make([]float64, quantities)}
	quiet := progress.With(ctx, nil)
	state, err := n.runPerfect(quiet)
	if err != nil {
		return nil, err
	}
	if err := read(quiet, state, r.perfect); err != nil {
		return nil, err
	}
	task.Add(1)
	r.setting = n.setting
	if r.drawn, err = memory.Make[float64](ctx, count*quantities); err != nil {
		return nil, err
	}
	return r, n.eachTrajectory(ctx, count, task, func(ctx context.Context, i int, state *sim.State) error {
		return read(ctx, state, r.drawn[i*quantities:][:quantities])
	})
}
