package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

// Options says where a sweep runs and is stored. None of them changes a result.
type Options struct {
	// Dir is the folder of the stored runs, which is made if need be. Sweeps may share one, even at the same time.
	// Without it nothing is stored.
	Dir string
	// Workers is the most runs at once; default the number of cores. A large run uses several cores by itself.
	Workers int
	// Memory is the budget of all runs together, such as "500M" or "8G"; default what is free. Runs wait for
	// their share, and one that would exceed the budget alone fails.
	Memory string
	// Slurm, if set, runs the sweep on a cluster whose nodes see Dir.
	Slurm *Slurm
}

// Run does those runs of the spec that are not stored yet, and returns the table of all.
//
// A run that fails is no error: its row says why, and the next call tries it again. A mistake in the spec is found
// before anything runs. When ctx ends the sweep, or a result cannot be stored, the table so far comes with the error.
func Run(ctx context.Context, spec Spec, opts Options) (*Table, error) {
	budget, err := parseSize(opts.Memory)
	if err = cmp.Or(work.Err(ctx), err, opts.check()); err != nil {
		return nil, err
	}
	g, err := spec.expand(ctx)
	if err != nil {
		return nil, err
	}
	s, err := openStore(opts.Dir)
	if err != nil {
		return nil, err
	}
	if err := g.load(ctx, s); err != nil {
		return nil, err
	}
	if missing := unsettled(g.jobs); len(missing) > 0 {
		if err := s.checkWritable(); err != nil {
			return nil, err
		}
		task := progress.Start(ctx, "Sweeping", len(missing))
		defer task.Finish()
		if opts.Slurm != nil {
			c := cluster{Slurm: *opts.Slurm, store: s, grid: g, task: task}
			err = c.run(ctx)
		} else {
			p := newPool(s, opts.Workers)
			p.budget, p.task = budget, task
			err = p.run(ctx, missing)
		}
	}
	return g.table(), err
}

func (o Options) check() error {
	switch {
	case o.Workers < 0:
		return fmt.Errorf("the number of workers is %d; it must be at least 1", o.Workers)
	case o.Slurm == nil:
		return nil
	case o.Dir == "":
		return errors.New("a sweep on Slurm needs a Dir that the nodes see")
	case o.Workers != 0 || o.Memory != "":
		return errors.New("on Slurm, set the Cores and the Memory of each task in place of the sweep's Workers and Memory")
	}
	return o.Slurm.check()
}

var sizePattern = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?([KMGT])(?:I?B)?$`)

// parseSize returns the bytes, or 0 for no text. As in Slurm, a K is 1024.
func parseSize(text string) (float64, error) {
	if text == "" {
		return 0, nil
	}
	if match := sizePattern.FindStringSubmatch(strings.ToUpper(text)); match != nil {
		if number, _ := strconv.ParseFloat(match[1], 64); number > 0 && number < 1e12 {
			return number * float64(int64(1024)<<(10*strings.Index("KMGT", match[2]))), nil
		}
	}
	return 0, fmt.Errorf("the memory is %q; it must be a size with a unit, such as 500M or 8G", text)
}

func unsettled(jobs []*job) (missing []*job) {
	for _, j := range jobs {
		if !j.settled() {
			missing = append(missing, j)
		}
	}
	return missing
}

// load takes the stored outcomes, and notes the files that are damaged.
func (g *grid) load(ctx context.Context, s store) error {
	for _, j := range g.jobs {
		outcome, err := s.load(j.key)
		if errors.Is(err, errDamaged) {
			g.notes, err = append(g.notes, err.Error()+", so its run was taken as not done"), s.remove(j.key, doneSuffix)
		}
		if err = cmp.Or(err, work.Err(ctx)); err != nil {
			return err
		}
		j.outcome, j.reused = outcome, outcome != nil
	}
	return nil
}
