package slurm

import (
	"context"
	"slices"
	"strconv"
	"strings"
)

// namesPerCall keeps an argument far below the system's limit.
const namesPerCall = 1000

// A Task is one of an array's.
type Task struct {
	Array string
	Index int
}

// Status is what squeue says of a task. It is zero once Slurm has forgotten the task, some minutes after its end.
type Status struct {
	Job    string // as scancel takes it: 1234_5
	State  string
	Reason string // why it waits
}

// States that are not listed here, such as those of later releases of Slurm, may yet lead to work.
var ends = map[string]string{
	"":              "",
	"COMPLETED":     "",
	"FAILED":        "",
	"TIMEOUT":       "reached its time limit",
	"OUT_OF_MEMORY": "ran out of memory",
	"CANCELLED":     "was cancelled",
	"NODE_FAIL":     "lost its node",
	"BOOT_FAIL":     "lost its node",
	"PREEMPTED":     "was preempted",
	"DEADLINE":      "missed its deadline",
}

// Ended reports whether the task's state is final.
func (s Status) Ended() bool {
	_, ended := ends[s.State]
	return ended
}

// MayWork reports whether the task waits or runs, as opposed to being cleared away or ended.
func (s Status) MayWork() bool { return !s.Ended() && s.State != "COMPLETING" }

// Queue returns the status of all tasks that Slurm knows in the arrays of those names.
func Queue(ctx context.Context, names []string) (map[Task]Status, error) {
	queue := map[Task]Status{}
	for some := range slices.Chunk(names, namesPerCall) {
		lines, err := output(ctx, command(ctx, "squeue", "--noheader", "--all", "--array", "--states=all",
			"--name="+strings.Join(some, ","), "--format=%j|%F|%K|%T|%r"))
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(lines) {
			fields := strings.SplitN(strings.TrimSpace(line), "|", 5)
			if len(fields) < 5 {
				continue // a cluster's heading, or a site's banner
			}
			if index, err := strconv.Atoi(fields[2]); err == nil {
				queue[Task{fields[0], index}] = Status{Job: fields[1] + "_" + fields[2], State: fields[3], Reason: fields[4]}
			}
		}
	}
	return queue, nil
}
