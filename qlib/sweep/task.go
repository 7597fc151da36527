package sweep

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"qonvoy/internal/room"
	"qonvoy/internal/version"
	"qonvoy/qlib/internal/slurm"
)

// A task is done here, and not in a command, so that a lab's kernel or a plain program needs no
// code to be its own worker, and never runs its main on a node, where that would submit the sweep again.
func init() {
	folder := os.Getenv(slurm.FolderVariable)
	if folder == "" {
		return
	}
	room.Heed()
	// Not every cluster confines a task to its cores.
	if cores, err := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE")); err == nil && cores > 0 {
		runtime.GOMAXPROCS(min(cores, runtime.GOMAXPROCS(0)))
	}
	host, _ := os.Hostname()
	fmt.Printf("Qonvoy %s on %s, job %s\n", version.String(), host, os.Getenv("SLURM_JOB_ID"))
	if err := doTask(context.Background(), folder, os.Getenv("SLURM_ARRAY_TASK_ID")); err != nil {
		fmt.Fprintf(os.Stderr, "as a task of a sweep, since %s is set: %v\n", slurm.FolderVariable, err)
		os.Exit(1)
	}
	os.Exit(0)
}

// doTask does one task of the array in folder. A signal simply kills it: what it has finished is stored.
func doTask(ctx context.Context, folder, index string) error {
	p, err := readPlan(folder)
	if err != nil {
		return err
	}
	i, err := strconv.Atoi(index)
	if err != nil || i < 0 || i >= len(p.Tasks) {
		return fmt.Errorf("the plan in %s has no task %q", folder, index)
	}
	var g grid
	if g.jobs, err = p.jobs(i); err != nil {
		return err
	}
	s := store{filepath.Dir(filepath.Dir(folder))}
	if err := g.load(ctx, s); err != nil {
		return err
	}
	return newPool(s, 0).run(ctx, unsettled(g.jobs))
}
