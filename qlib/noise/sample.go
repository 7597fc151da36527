package noise

import (
	"context"
	"fmt"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/sim"
)

// Sample returns independent shots of all the qubits, as a noisy device would give them.
// Each shot with an error after a gate takes a trajectory, whatever Options.Trajectories says.
func Sample(ctx context.Context, c *circuit.Circuit, shots int, model Model, opts Options) ([]sim.Bits, error) {
	if shots < 0 {
		return nil, fmt.Errorf("the number of shots is %d; it cannot be negative", shots)
	}
	n, err := newNoisy(ctx, c, model, opts)
	if err != nil {
		return nil, err
	}
	if bytes := float64(shots) * float64(96+n.qubits/4); !memory.Fits(bytes) {
		return nil, fmt.Errorf("a list of %s needs %s", words.Count(shots, "shot"), memory.Shortage(bytes))
	}
	state, err := n.runPerfect(ctx)
	if err != nil {
		return nil, err
	}
	rng := random(opts.Seed, shotStream, 0)
	drawn, err := state.Sample(ctx, shots, int(rng.Int64()))
	if err != nil {
		return nil, err
	}
	type redraw struct{ shot, seed int }
	var harmed []redraw
	for shot := 0; shot < shots && ctx.Err() == nil; shot++ {
		if rng.Float64() < n.harmed {
			harmed = append(harmed, redraw{shot, int(rng.Int64())})
		}
	}
	task := progress.Start(ctx, taskLabel, len(harmed))
	defer task.Finish()
	err = n.eachTrajectory(ctx, len(harmed), task, func(ctx context.Context, i int, state *sim.State) error {
		one, err := state.Sample(ctx, 1, harmed[i].seed)
		if err == nil {
			drawn[harmed[i].shot] = one[0]
		}
		return err
	})
	for shot := 0; shot < shots && err == nil && model.Readout > 0; shot++ {
		for q := range n.qubits {
			if rng.Float64() < model.Readout {
				drawn[shot] = drawn[shot].Flip(q)
			}
		}
		err = work.Err(ctx)
	}
	if err != nil {
		return nil, err
	}
	return drawn, nil
}
