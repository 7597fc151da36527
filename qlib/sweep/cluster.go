package sweep

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"qonvoy/qlib/internal/slurm"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

const (
	arrayPrefix = "qonvoy-"
	// endedFile marks the folder of an array that nobody need ask Slurm about again.
	endedFile = "ended"
	// Jupyter interrupts a kernel just before it restarts it or shuts it down. Only a stop leaves the process alive this long.
	stopGrace = 700 * time.Millisecond
	// cancelLimit bounds the wait for scancel.
	cancelLimit = 20 * time.Second
)

// A cluster has Slurm do a grid's jobs. All its state is in the store and in Slurm's queue, so another can take over.
type cluster struct {
	Slurm
	store store
	grid  *grid
	task  *progress.Task

	arrays []*array // those that this sweep waits for
	queue  map[slurm.Task]slurm.Status
}

// An array is a job array, and a folder of the same name with its plan and its logs.
type array struct {
	name, folder string
	awaited      map[int][]*job // by task
	own          bool           // it has no run but this sweep's
}

func (c *cluster) folder() string { return filepath.Join(c.store.dir, "slurm") }

// lock keeps other sweeps in the folder from submitting or cancelling.
func (c *cluster) lock(ctx context.Context) (*os.File, error) {
	return lockFile(ctx, filepath.Join(c.folder(), "lock"))
}

func (c *cluster) run(ctx context.Context) error {
	err := c.enqueue(ctx)
	if err == nil && !c.Detach {
		err = c.wait(ctx)
	}
	switch {
	case err == nil || len(c.arrays) == 0:
		return err
	case ctx.Err() != nil:
		return c.cancel(ctx)
	}
	return fmt.Errorf("%w; the jobs that are in the queue go on, and running the sweep again finds them", err)
}

// enqueue sees to it that every missing run is in the queue, once.
func (c *cluster) enqueue(ctx context.Context) error {
	if err := os.MkdirAll(c.folder(), 0o777); err != nil {
		return err
	}
	lock, err := c.lock(ctx)
	if err != nil {
		return err
	}
	defer unlock(lock)
	missing, err := c.attach(ctx)
	if err != nil || len(missing) == 0 {
		return err
	}
	size, err := slurm.MaxTasks(ctx)
	if err != nil {
		return err
	}
	program, err := c.program(ctx)
	if err != nil {
		return err
	}
	for _, j := range missing {
		if err := c.store.remove(j.key, failedSuffix); err != nil {
			return err
		}
	}
	for tasks := range slices.Chunk(c.spread(missing), size) {
		if err := c.submit(ctx, tasks, program, lock); err != nil {
			return err
		}
	}
	return nil
}

// attach takes over the tasks that earlier calls left in the queue, and returns the jobs that none of them will do.
func (c *cluster) attach(ctx context.Context) (missing []*job, err error) {
	earlier, err := c.openArrays()
	if err != nil {
		return nil, err
	}
	if c.queue, err = slurm.Queue(ctx, names(earlier)); err != nil {
		return nil, err
	}
	// Only now, or a task could end unseen between the two looks.
	for _, j := range unsettled(c.grid.jobs) {
		if j.outcome, err = c.store.load(j.key); cmp.Or(err, work.Err(ctx)) != nil {
			return nil, cmp.Or(err, work.Err(ctx))
		}
		if j.settled() {
			c.task.Add(1)
		}
	}
	jobs, queued := map[string]*job{}, map[*job]bool{}
	for _, j := range c.grid.jobs {
		jobs[j.key] = j
	}
	for _, a := range earlier {
		if err := c.adopt(a, jobs, queued); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(unsettled(c.grid.jobs), func(j *job) bool { return queued[j] }), nil
}

func (c *cluster) openArrays() (open []*array, err error) {
	entries, err := os.ReadDir(c.folder())
	for _, entry := range entries {
		a := c.newArray(entry.Name())
		if _, err := os.Stat(filepath.Join(a.folder, endedFile)); err != nil && entry.IsDir() && strings.HasPrefix(a.name, arrayPrefix) {
			open = append(open, a)
		}
	}
	return open, err
}

func (c *cluster) newArray(name string) *array {
	return &array{name: name, folder: filepath.Join(c.folder(), name), awaited: map[int][]*job{}, own: true}
}

// adopt marks the jobs that an earlier array has queued, and notes those that it lost while nobody watched.
func (c *cluster) adopt(a *array, jobs map[string]*job, queued map[*job]bool) error {
	p, err := readPlan(a.folder)
	switch {
	case errors.Is(err, fs.ErrNotExist): // its maker was killed before submitting it
		return a.close()
	case errors.Is(err, errDamaged): // its tasks will refuse it too
		c.grid.notes = append(c.grid.notes, err.Error()+", so its runs were taken as not submitted")
		return a.close()
	case err != nil:
		return err
	}
	live := false
	for index, runs := range p.Tasks {
		var missing []*job
		for _, run := range runs {
			j := jobs[run.Key]
			if a.own = a.own && j != nil; j != nil && !j.settled() {
				missing = append(missing, j)
			}
		}
		status := c.queue[slurm.Task{Array: a.name, Index: index}]
		switch live = live || status.MayWork(); {
		case len(missing) == 0:
		case status.MayWork():
			a.awaited[index] = missing
			for _, j := range missing {
				queued[j] = true
			}
		default:
			if how, clean := a.end(index, status); !clean {
				c.grid.notes = append(c.grid.notes, "earlier, "+how)
			}
		}
	}
	if len(a.awaited) > 0 {
		c.arrays = append(c.arrays, a)
	}
	if !live && a.own {
		return a.close()
	}
	return nil
}

func (c *cluster) submit(ctx context.Context, tasks [][]*job, program string, lock *os.File) error {
	a := c.newArray(arrayPrefix + strings.ToLower(rand.Text()[:12]))
	if err := cmp.Or(os.Mkdir(a.folder, 0o777), writePlan(a.folder, tasks)); err != nil {
		return err
	}
	for index, jobs := range tasks {
		a.awaited[index] = jobs
	}
	err := slurm.Array{Name: a.name, Tasks: len(tasks), Folder: a.folder, Program: program, Options: c.options()}.Submit(ctx, lock)
	if err != nil && ctx.Err() == nil {
		// sbatch can give up on an answer and yet have submitted. Without their folder such tasks do nothing.
		_ = slurm.Cancel(ctx, []string{a.name})
		return errors.Join(err, os.RemoveAll(a.folder))
	}
	c.arrays = append(c.arrays, a)
	return err
}

// cancel ends the sweep's own arrays, once ctx has ended.
func (c *cluster) cancel(ctx context.Context) error {
	grace, release := context.WithTimeout(context.WithoutCancel(ctx), stopGrace)
	defer release()
	// A stopped cell does not wait for this, and if it is run again it must not attach to jobs that are about to go.
	if lock, err := c.lock(grace); err == nil {
		defer unlock(lock)
	}
	<-grace.Done()
	own := slices.DeleteFunc(slices.Clone(c.arrays), func(a *array) bool { return !a.own })
	limited, release := context.WithTimeout(context.WithoutCancel(ctx), cancelLimit)
	defer release()
	if err := slurm.Cancel(limited, names(own)); err != nil {
		// A stopped cell shows no error of its own. Nor may this one wrap the context's, or it would pass for a plain stop.
		fmt.Fprintln(os.Stderr, "warning: these Slurm jobs could not be cancelled:", strings.Join(names(own), " "))
		return fmt.Errorf("stopped, but the Slurm jobs may go on: %s", err.Error())
	}
	for _, a := range own {
		_ = a.close() // or else the next call asks Slurm
	}
	if len(own) < len(c.arrays) {
		c.grid.notes = append(c.grid.notes, "the Slurm jobs that also serve another sweep were not cancelled")
	}
	return work.Err(ctx)
}

func names(arrays []*array) (list []string) {
	for _, a := range arrays {
		list = append(list, a.name)
	}
	return list
}

func (a *array) close() error { return os.WriteFile(filepath.Join(a.folder, endedFile), nil, 0o666) }

// end words how a task ended.
func (a *array) end(index int, status slurm.Status) (how string, clean bool) {
	log := slurm.Log(a.folder, index)
	how, clean = slurm.End(status, log)
	how = fmt.Sprintf("Slurm's task %s %s", cmp.Or(status.Job, fmt.Sprint(index, " of ", a.name)), how)
	if _, err := os.Stat(log); err == nil {
		how += "; its log is " + log
	}
	return how, clean
}
