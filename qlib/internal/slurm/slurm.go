// Package slurm submits, lists and cancels job arrays through Slurm's own commands. It needs no accounting database.
//
// An array is known by its job name, which the caller chooses before submitting it. So there is no moment at which
// a killed caller would lose track of one.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
)

// dropped starts the variables that would filter what squeue lists or scancel cancels, make sbatch wait or log
// elsewhere, or give the tasks the limits of the machine or the job that submits them.
var dropped = []string{
	"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ERROR=", "SBATCH_CLUSTERS=",
	"SLURM_MEM_PER_", "SLURM_CPUS_", "GOMAXPROCS=", "GOMEMLIMIT=",
}

func command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc(dropped, func(start string) bool { return strings.HasPrefix(variable, start) })
	})
	cmd.WaitDelay = time.Minute
	return cmd
}

func output(ctx context.Context, cmd *exec.Cmd) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Start()
	if err == nil {
		ended := make(chan error, 1)
		go func() { ended <- cmd.Wait() }()
		select {
		case err = <-ended:
		case <-ctx.Done(): // a site's wrapper may leave a child that holds the pipes
			return "", work.Err(ctx)
		}
	}
	switch {
	case err == nil:
		return stdout.String(), nil
	case ctx.Err() != nil:
		return "", work.Err(ctx)
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("cannot find Slurm's command %s on the PATH; run this on a machine that can submit jobs", cmd.Args[0])
	default:
		return "", fmt.Errorf("%s failed (%w): %s", cmd.Args[0], err, words.Line(strings.TrimSpace(stderr.String()), 600))
	}
}

var arrayLimits = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)

// MaxTasks returns the most tasks that the cluster allows in one array.
func MaxTasks(ctx context.Context) (int, error) {
	config, err := output(ctx, command(ctx, "scontrol", "show", "config"))
	if err != nil {
		return 0, err
	}
	var limits []int
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if limit, err := strconv.Atoi(match[1]); err == nil {
			limits = append(limits, limit)
		}
	}
	switch {
	case len(limits) == 0:
		return 0, errors.New("scontrol show config does not give MaxArraySize")
	case slices.Min(limits) == 0:
		return 0, errors.New("this cluster allows no job arrays: its MaxArraySize is 0")
	}
	return slices.Min(limits), nil
}

// Cancel ends the arrays of those names. It is no error if they have ended.
func Cancel(ctx context.Context, names []string) error {
	failures := make(chan error, len(names))
	turns := make(chan struct{}, 8)
	for _, name := range names { // scancel takes one name
		go func() {
			turns <- struct{}{}
			defer func() { <-turns }()
			_, err := output(ctx, command(ctx, "scancel", "--name="+name))
			failures <- err
		}()
	}
	var first error
	for range names {
		if err := <-failures; first == nil {
			first = err
		}
	}
	return first
}
