package sweep

import (
	"context"

	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/qaoa"
)

// beyondAll stands for any larger need, an infinite one too, so that sums of needs can be undone.
const beyondAll = 1 << 50

// An ansatz is what decides the memory that a job of a sweep takes.
type ansatz struct {
	instance  string
	mixer     qaoa.Mixer
	depth     int
	objective qaoa.Objective
}

func ansatzOf(j *job) ansatz {
	return ansatz{j.inputs.Instance, j.inputs.Mixer, j.inputs.Depth, j.inputs.Objective}
}

// need is in bytes.
type need struct{ tables, run float64 }

// estimate sizes the jobs. One that cannot be sized needs nothing, for its model will be refused as well.
func estimate(ctx context.Context, jobs []*job) (map[ansatz]need, error) {
	needs := map[ansatz]need{}
	var examples []*job
	for _, j := range jobs {
		if _, known := needs[ansatzOf(j)]; !known {
			needs[ansatzOf(j)], examples = need{}, append(examples, j)
		}
	}
	sized := make([]need, len(examples))
	err := work.For(ctx, len(examples), func(i int) {
		_ = unpanicked(func() error {
			tables, run, err := qaoa.EstimateMemory(ctx, examples[i].inst, examples[i].inputs.options())
			sized[i] = need{min(tables, beyondAll), min(run, beyondAll)}
			return err
		})
	})
	for i, j := range examples {
		needs[ansatzOf(j)] = sized[i]
	}
	return needs, err
}
