package sweep

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strings"

	"qonvoy/internal/room"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/qaoa"
)

// A pool does jobs on this machine. One goroutine decides what starts, and alone touches the pool and the jobs.
type pool struct {
	store   store
	workers int
	budget  float64 // 0 leaves it to the machine
	task    *progress.Task
	// Tests watch these two.
	newModel func(context.Context, *cvrp.Instance, qaoa.Options) (*qaoa.Model, error)
	solve    func(*qaoa.Model, context.Context) (*qaoa.Result, error)

	unbuilt []*family
	ready   []*attempt
	crowded []*job // refused for lack of memory that others held
	active  int
	held    float64
	ended   chan func() error // what the pool must do now that a goroutine has ended
}

// A family is the jobs of one instance, whose models share their tables.
type family struct {
	attempts    []*attempt
	tables, run float64 // the bytes of all tables, and of the largest run
	unfinished  int
}

// An attempt is a job on its way. Once its family is built it has a model, or the reason why not.
type attempt struct {
	*job
	family *family
	bytes  float64
	model  *qaoa.Model
	err    error
}

func newPool(s store, workers int) *pool {
	return &pool{store: s, workers: cmp.Or(workers, runtime.GOMAXPROCS(0)), newModel: qaoa.NewModel, solve: (*qaoa.Model).Solve}
}

func (p *pool) run(ctx context.Context, jobs []*job) error {
	ctx = progress.With(ctx, nil) // the runs' own bars would bury the sweep's
	for len(jobs) > 0 {
		if err := p.plan(ctx, jobs); err != nil {
			return err
		}
		if err := p.drain(ctx); err != nil {
			return err
		}
		// Whether a run fits must not depend on what ran beside it.
		jobs, p.crowded, p.workers, p.held = p.crowded, nil, 1, 0
	}
	return nil
}

// plan gathers the jobs in families, and fails those that exceed the budget alone.
func (p *pool) plan(ctx context.Context, jobs []*job) error {
	needs, err := estimate(ctx, jobs)
	if err != nil {
		return err
	}
	families, counted := map[string]*family{}, map[ansatz]float64{}
	for _, j := range jobs {
		a := ansatzOf(j)
		need := needs[a]
		if bytes := need.tables + need.run; p.budget > 0 && bytes > p.budget {
			if err := p.fail(j, fmt.Errorf("the run needs about %s, and the sweep's budget is %s", room.Size(bytes), room.Size(p.budget))); err != nil {
				return err
			}
			continue
		}
		f := families[a.instance]
		if f == nil {
			f = &family{}
			families[a.instance], p.unbuilt = f, append(p.unbuilt, f)
		}
		if a.depth, a.objective = 0, ""; need.tables > counted[a] { // only a mixer adds tables of its own
			f.tables, counted[a] = f.tables+need.tables-counted[a], need.tables
		}
		f.attempts, f.run = append(f.attempts, &attempt{job: j, family: f, bytes: need.run}), max(f.run, need.run)
	}
	return nil
}

// drain keeps the workers busy. It builds only when no run is ready, so few tables are held at once.
func (p *pool) drain(ctx context.Context) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	limit := min(room.Available(), cmp.Or(p.budget, room.Available()))
	admits := func(bytes float64) bool {
		return ctx.Err() == nil && (p.active == 0 || p.active < p.workers && p.held+bytes <= limit)
	}
	p.ended = make(chan func() error, min(p.workers, maxRuns)) // so that none is left waiting if a progress listener panics
	for {
		switch {
		case len(p.ready) > 0 && admits(p.ready[0].bytes):
			p.startRun(ctx, takeFirst(&p.ready))
		case len(p.ready) == 0 && len(p.unbuilt) > 0 && admits(p.unbuilt[0].tables+p.unbuilt[0].run):
			p.startBuilding(ctx, takeFirst(&p.unbuilt))
		case p.active == 0:
			return cmp.Or(err, work.Err(ctx))
		default:
			p.active--
			if err = cmp.Or(err, (<-p.ended)()); err != nil {
				stop()
			}
		}
	}
}

// takeFirst leaves no pointer behind, which would keep a model's tables.
func takeFirst[T any](queue *[]*T) *T {
	first := (*queue)[0]
	(*queue)[0], *queue = nil, (*queue)[1:]
	return first
}

// startBuilding holds room for a run too, so that whatever is built can be solved within the budget.
func (p *pool) startBuilding(ctx context.Context, f *family) {
	p.active, p.held = p.active+1, p.held+f.tables+f.run
	go func() {
		p.build(ctx, f)
		p.ended <- func() error {
			p.held, p.ready = p.held-f.run, append(p.ready, f.attempts...)
			f.unfinished, f.attempts = len(f.attempts), nil
			return nil
		}
	}()
}

func (p *pool) build(ctx context.Context, f *family) {
	var first *qaoa.Model
	refusals := map[string]error{} // one can take long, and no seed changes it
	for _, a := range f.attempts {
		unseeded := a.inputs
		unseeded.Seed = 0
		if a.err = refusals[unseeded.key()]; a.err != nil {
			continue
		}
		a.err = unpanicked(func() (err error) {
			if first != nil {
				a.model, err = first.With(ctx, a.inputs.options())
			} else if a.model, err = p.newModel(ctx, a.inst, a.inputs.options()); err == nil {
				first = a.model
			}
			return err
		})
		refusals[unseeded.key()] = a.err
	}
}

func (p *pool) startRun(ctx context.Context, a *attempt) {
	p.active, p.held = p.active+1, p.held+a.bytes
	go func() {
		var out *outcome
		var unstored error
		if a.err == nil {
			a.err = unpanicked(func() error {
				res, err := p.solve(a.model, ctx)
				if err == nil && !res.Stopped {
					out = newOutcome(res)
				}
				return err
			})
		}
		if out != nil {
			unstored = p.store.save(a.job, out)
		}
		p.ended <- func() error {
			p.held -= a.bytes
			if a.family.unfinished--; a.family.unfinished == 0 {
				p.held -= a.family.tables
			}
			return cmp.Or(unstored, p.settle(ctx, a, out))
		}
	}()
}

func (p *pool) settle(ctx context.Context, a *attempt, out *outcome) error {
	switch {
	case out != nil:
		a.outcome = out
		p.task.Add(1)
	case ctx.Err() != nil || a.err == nil: // stopped
	case p.workers > 1 && strings.Contains(a.err.Error(), "of memory"):
		p.crowded = append(p.crowded, a.job)
	default:
		return p.fail(a.job, a.err)
	}
	return nil
}

func (p *pool) fail(j *job, err error) error {
	j.failure = err.Error()
	p.task.Add(1)
	return p.store.saveFailure(j)
}

func unpanicked(do func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return do()
}
