package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/qaoa"
)

// maxRuns keeps the table in memory, and the stored runs in one folder.
const maxRuns = 1_000_000

// Spec lists what to run: every combination of its lists. An empty list stands for the one value that Base has.
type Spec struct {
	Instances []*cvrp.Instance
	Depths    []int
	Mixers    []qaoa.Mixer // qaoa.X brings the QUBO encoding with it
	// Optimizers are names from optim.Names. As on the command line, "lbfgs" is Solve's own search from many
	// starts, unless Base has a Start. The others make a single run, with the run's seed.
	Optimizers []string
	Objectives []qaoa.Objective
	Schedules  []qaoa.Schedule
	Seeds      []int

	// Base holds the other options. Its Alpha, Terms and QUBO go to the runs that they apply to. It cannot have an Optimizer.
	Base qaoa.Options
	// MaxEvaluations ends each single run; default the optimizer's own.
	MaxEvaluations int
}

// A job is one distinct run. Several rows share it if the spec lists the same problem under several names.
type job struct {
	key    string
	inst   *cvrp.Instance
	inputs inputs

	outcome *outcome // once it is known
	failure string
	reused  bool // it was stored when the sweep began
}

func (j *job) settled() bool { return j.outcome != nil || j.failure != "" }

// A grid is a spec spelled out, with the jobs of one instance side by side.
type grid struct {
	jobs  []*job
	rows  []namedJob
	notes []string
}

type namedJob struct {
	name string
	*job
}

func (s Spec) expand(ctx context.Context) (*grid, error) {
	settings, err := s.settings(ctx)
	if err != nil {
		return nil, err
	}
	names, hashes, err := s.identify(ctx)
	if err != nil {
		return nil, err
	}
	g, known := &grid{}, map[string]*job{}
	for i, inst := range s.Instances {
		inst = inst.Clone()
		for _, in := range settings {
			if err := work.Err(ctx); err != nil {
				return nil, err
			}
			in = in.on(inst, hashes[i])
			key := in.key()
			if known[key] == nil {
				known[key] = &job{key: key, inst: inst, inputs: in}
				g.jobs = append(g.jobs, known[key])
			}
			g.rows = append(g.rows, namedJob{names[i], known[key]})
		}
	}
	return g, nil
}

// identify adds the start of its hash to the name of an instance that the name alone would confuse with another.
func (s Spec) identify(ctx context.Context) (names, hashes []string, err error) {
	problems := map[string][]string{}
	for i, inst := range s.Instances {
		hash, err := inst.Hash()
		if err != nil {
			return nil, nil, fmt.Errorf("instance %d of %d: %w", i+1, len(s.Instances), err)
		}
		if slices.Contains(problems[inst.Name], hash) {
			return nil, nil, fmt.Errorf("the instance %q is listed twice", words.Line(inst.Name, 80))
		}
		if err := work.Err(ctx); err != nil {
			return nil, nil, err
		}
		hashes, problems[inst.Name] = append(hashes, hash), append(problems[inst.Name], hash)
	}
	for i, inst := range s.Instances {
		name := inst.Name
		if name == "" || len(problems[name]) > 1 {
			name += "#" + hashes[i][:8]
		}
		names = append(names, name)
	}
	return names, hashes, nil
}

// A choice is one value from each list but the instances.
type choice struct {
	qaoa.Options
	optimizer string
}

// settings returns the inputs of one instance's runs, in the table's order, or the first mistake in the spec.
func (s Spec) settings(ctx context.Context) ([]inputs, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	choices := []choice{{Options: s.Base}}
	choices = cross(choices, s.Depths, func(c *choice, v int) { c.Depth = v })
	choices = cross(choices, s.Mixers, func(c *choice, v qaoa.Mixer) { c.Mixer = v })
	choices = cross(choices, s.Optimizers, func(c *choice, v string) { c.optimizer = v })
	choices = cross(choices, s.Objectives, func(c *choice, v qaoa.Objective) { c.Objective = v })
	choices = cross(choices, s.Schedules, func(c *choice, v qaoa.Schedule) { c.Schedule = v })
	choices = cross(choices, s.Seeds, func(c *choice, v int) { c.Seed = v })

	var all []inputs
	seen := map[string]bool{}
	for _, c := range choices {
		in, err := newInputs(c.applicable(), c.optimizer, s.MaxEvaluations)
		if err = cmp.Or(err, work.Err(ctx)); err != nil {
			return nil, err
		}
		key := in.key()
		if seen[key] { // it would count twice in a mean
			return nil, fmt.Errorf("a list repeats a value, so the run with %s comes twice", in.describe())
		}
		seen[key], all = true, append(all, in)
	}
	return all, s.checkApplied(all)
}

func cross[T any](choices []choice, values []T, set func(*choice, T)) []choice {
	if len(values) == 0 {
		return choices
	}
	var crossed []choice
	for _, c := range choices {
		for _, value := range values {
			set(&c, value)
			crossed = append(crossed, c)
		}
	}
	return crossed
}

// applicable drops the options that are meant for the sweep's other runs.
func (c choice) applicable() qaoa.Options {
	o := c.Options
	if o.Mixer == qaoa.X {
		o.Encoding = cmp.Or(o.Encoding, qaoa.QUBO)
	}
	if o.Encoding != qaoa.QUBO {
		o.QUBO = encode.QUBOOptions{}
	}
	if o.Objective != qaoa.CVaR {
		o.Alpha = 0
	}
	if o.Schedule != qaoa.Interp && o.Schedule != qaoa.Fourier {
		o.Terms = 0
	}
	return o
}

func (s Spec) check() error {
	switch {
	case len(s.Instances) == 0:
		return errors.New("the sweep has no instances")
	case s.Base.Optimizer != nil:
		return errors.New("a sweep cannot store Base.Optimizer; name the method in Optimizers")
	case s.MaxEvaluations < 0:
		return fmt.Errorf("the most evaluations are %d; they must be at least 1", s.MaxEvaluations)
	case len(s.Depths) > 0 && slices.Min(s.Depths) < 1:
		return fmt.Errorf("the depths include %d; each must be at least 1", slices.Min(s.Depths))
	}
	runs := float64(len(s.Instances)) * float64(max(1, len(s.Optimizers)))
	for _, list := range []struct {
		field  string
		length int
		inBase bool
	}{
		{"Depth", len(s.Depths), s.Base.Depth != 0},
		{"Mixer", len(s.Mixers), s.Base.Mixer != ""},
		{"Objective", len(s.Objectives), s.Base.Objective != ""},
		{"Schedule", len(s.Schedules), s.Base.Schedule != ""},
		{"Seed", len(s.Seeds), s.Base.Seed != 0},
	} {
		if list.length > 0 && list.inBase {
			return fmt.Errorf("the sweep has both %ss and Base.%[1]s; give one of them", list.field)
		}
		runs *= float64(max(1, list.length))
	}
	if runs > maxRuns {
		return fmt.Errorf("the sweep has %.0f runs; it may have at most %d", runs, maxRuns)
	}
	return nil
}

// checkApplied refuses an option that every run would ignore.
func (s Spec) checkApplied(all []inputs) error {
	none := func(has func(inputs) bool) bool { return !slices.ContainsFunc(all, has) }
	switch {
	case s.Base.Alpha != 0 && none(func(in inputs) bool { return in.Objective == qaoa.CVaR }):
		return errors.New("alpha needs the cvar objective")
	case s.Base.Terms != 0 && none(func(in inputs) bool { return in.Terms != 0 }):
		return errors.New("terms need the interp or the fourier schedule")
	case s.Base.QUBO != encode.QUBOOptions{} && none(func(in inputs) bool { return in.Mixer == qaoa.X }):
		return errors.New("vehicles, steps and penalties need the qubo encoding, or its x mixer")
	case s.MaxEvaluations != 0 && none(func(in inputs) bool { return in.Optimizer != "" }):
		return errors.New("a limit on evaluations needs a single run: another optimizer than lbfgs, or a start")
	}
	return nil
}
