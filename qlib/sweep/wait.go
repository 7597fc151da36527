package sweep

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"qonvoy/qlib/internal/slurm"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

// patience holds the waits, which tests shorten.
var patience = struct {
	// The pause between two looks grows from the least to the most, to spare the cluster's controller.
	leastPause, mostPause time.Duration
	// outage is how long squeue may fail, as it does while the controller restarts.
	outage time.Duration
	// lag is how long a shared folder may take to show what a node has written.
	lag time.Duration
}{200 * time.Millisecond, 30 * time.Second, 10 * time.Minute, 75 * time.Second}

// wait returns when every job is settled, and the sweep's own tasks have left their nodes.
func (c *cluster) wait(ctx context.Context) error {
	var waiting queueNotice
	defer waiting.show(ctx, "")
	started, answered, endedAt := time.Now(), time.Now(), map[slurm.Task]time.Time{}
	for {
		queue, unanswered := slurm.Queue(ctx, names(c.arrays))
		found, err := c.store.collect(c.grid.jobs) // after the queue, so that an ended task's files are there
		if err = cmp.Or(err, work.Err(ctx)); err != nil {
			return err
		}
		c.task.Add(found)
		if unanswered == nil {
			c.queue, answered = queue, time.Now()
			c.failLost(endedAt)
			waiting.show(ctx, c.holdUp())
		}
		settled := len(unsettled(c.grid.jobs)) == 0
		switch {
		case settled && unanswered != nil:
			return nil
		case settled && !c.anyOwn("RUNNING"):
			return c.closeEnded()
		case time.Since(answered) > patience.outage:
			return unanswered
		}
		pause := min(max(patience.leastPause, time.Since(started)/5), patience.mostPause)
		if settled {
			pause = min(pause, 10*patience.leastPause)
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return work.Err(ctx)
		}
	}
}

// failLost fails the jobs whose tasks have all ended without them.
func (c *cluster) failLost(endedAt map[slurm.Task]time.Time) {
	lost, hoped := map[*job]string{}, map[*job]bool{}
	for _, a := range c.arrays {
		for _, index := range slices.Sorted(maps.Keys(a.awaited)) {
			task, jobs := slurm.Task{Array: a.name, Index: index}, unsettled(a.awaited[index])
			how := ""
			if status := c.queue[task]; len(jobs) > 0 && status.Ended() {
				if endedAt[task].IsZero() {
					endedAt[task] = time.Now()
				}
				var clean bool
				if how, clean = a.end(index, status); clean && time.Since(endedAt[task]) < patience.lag {
					how = ""
				}
			}
			for _, j := range jobs {
				lost[j], hoped[j] = how, hoped[j] || how == ""
			}
		}
	}
	for j, how := range lost {
		if !hoped[j] {
			j.failure = how
			c.task.Add(1)
		}
	}
}

func (c *cluster) anyOwn(state string) bool {
	for task, status := range c.queue {
		if status.State == state && slices.ContainsFunc(c.arrays, func(a *array) bool { return a.own && a.name == task.Array }) {
			return true
		}
	}
	return false
}

func (c *cluster) closeEnded() error {
	live := map[string]bool{}
	for task, status := range c.queue {
		live[task.Array] = live[task.Array] || status.MayWork()
	}
	for _, a := range c.arrays {
		if a.own && !live[a.name] {
			if err := a.close(); err != nil {
				return err
			}
		}
	}
	return nil
}

// holdUp says why no task runs, if none does.
func (c *cluster) holdUp() string {
	var reasons []string
	for _, status := range c.queue {
		switch status.State {
		case "RUNNING":
			return ""
		case "PENDING":
			reasons = append(reasons, status.Reason)
		}
	}
	if len(reasons) == 0 {
		return ""
	}
	return fmt.Sprintf("Waiting in Slurm's queue (%s)", words.Line(slices.Min(reasons), 60))
}

// queueNotice shows a label as progress, until it changes.
type queueNotice struct {
	label string
	task  *progress.Task
}

func (n *queueNotice) show(ctx context.Context, label string) {
	if label == n.label {
		return
	}
	n.task.Finish()
	if n.label = label; label != "" {
		n.task = progress.Start(ctx, label, 0)
	}
}
