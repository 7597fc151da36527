//go:build unix

package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"qonvoy/qlib/internal/slurm"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/qaoa"
)

// mockCommand logs its call, and prints the file of its name. sbatch also queues its tasks.
const mockCommand = `#!/bin/sh
cd "$MOCK_SLURM"; name=${0##*/}
printf '%s\n' "$name $* $SQUEUE_STATES$SLURM_MEM_PER_CPU" >>calls
if [ -e "$name.fails" ]; then echo "$name: error: no luck" >&2; exit 1; fi
if [ "$name" = sbatch ]; then
	for arg; do case $arg in --job-name=*) job=${arg#*=};; --array=*) last=${arg##*-};; esac; done
	for task in $(seq 0 "$last"); do echo "$job|7|$task|PENDING|Priority"; done >>squeue.out
fi
[ ! -e "$name.out" ] || cat "$name.out"
`

type mock struct {
	*testing.T
	dir  string
	opts Options
}

func newMock(t *testing.T) mock {
	m := mock{t, t.TempDir(), onCluster(t.TempDir())}
	m.opts.Slurm.Program = "qonvoy"
	for _, name := range []string{"sbatch", "squeue", "scontrol", "scancel"} {
		check(t, os.WriteFile(filepath.Join(m.dir, name), []byte(mockCommand), 0o777))
	}
	m.write("scontrol.out", "MaxArraySize            = 1001\n")
	t.Setenv("MOCK_SLURM", m.dir)
	t.Setenv("PATH", m.dir+":"+os.Getenv("PATH"))
	usual := patience
	patience.leastPause, patience.mostPause = 10*time.Millisecond, 20*time.Millisecond
	t.Cleanup(func() { patience = usual })
	return m
}

func (m mock) write(name, text string) {
	check(m.T, os.WriteFile(filepath.Join(m.dir, "next"), []byte(text), 0o666))
	check(m.T, os.Rename(filepath.Join(m.dir, "next"), filepath.Join(m.dir, name)))
}

func (m mock) calls(name string) []string {
	log, _ := os.ReadFile(filepath.Join(m.dir, "calls"))
	return slices.DeleteFunc(strings.Split(string(log), "\n"), func(call string) bool { return !strings.HasPrefix(call, name+" ") })
}

// array returns the folder of the one array.
func (m mock) array() string {
	return must(filepath.Glob(filepath.Join(m.opts.Dir, "slurm", "qonvoy-*")))[0]
}

func (m mock) setStates(states ...string) {
	lines := "CLUSTER: main\n"
	for task, state := range states {
		if state != "" {
			lines += fmt.Sprintf("%s|7|%d|%s|None\n", filepath.Base(m.array()), task, state)
		}
	}
	m.write("squeue.out", lines)
}

func (m mock) setLog(task int, text string) {
	check(m.T, os.WriteFile(slurm.Log(m.array(), task), []byte(text), 0o666))
}

func (m mock) doTasks(tasks ...int) {
	for _, task := range tasks {
		check(m.T, doTask(m.Context(), m.array(), strconv.Itoa(task)))
	}
}

func (m mock) detached(spec Spec) *Table {
	cluster := *m.opts.Slurm
	cluster.Detach = true
	return run(m.T, spec, Options{Dir: m.opts.Dir, Slurm: &cluster})
}

// startWaiting returns once the sweep waits for the queue.
func startWaiting(t *testing.T, spec Spec, opts Options) (result func() (*Table, error), stop func()) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	waiting, signal := context.WithCancel(t.Context())
	result = inBackground(progress.With(ctx, func(r progress.Report) {
		if strings.HasPrefix(r.Label, "Waiting in Slurm's queue (") {
			signal()
		}
	}), spec, opts)
	go func() {
		_, _ = result()
		signal()
	}()
	<-waiting.Done()
	return result, stop
}

func TestOptionsReachSbatch(t *testing.T) {
	m := newMock(t)
	t.Setenv("SQUEUE_STATES", "leak")
	t.Setenv("SLURM_MEM_PER_CPU", "99999999")
	m.write("scontrol.out", "MaxArraySize = 1001\nSchedulerParameters = bf_continue,max_array_tasks=4\n")
	m.opts.Slurm.Cores, m.opts.Slurm.Args = 2, []string{"--qos=long"}
	if table := m.detached(twelveRuns()); table.Count(Pending) != 12 {
		t.Error(table)
	}
	m.detached(twelveRuns())
	calls := m.calls("sbatch")
	if all := fmt.Sprint(calls, m.calls("squeue")); len(calls) != 2 || strings.Contains(all, "leak") || strings.Contains(all, "99999999") {
		t.Fatal(all)
	}
	wantText(t, calls[0], "--partition=main --account=lab $1 --time=5 --mem=512M --cpus-per-task=2 --qos=long", "--array=0-3 ", "job.sh qonvoy ")
	wantText(t, calls[1], "--array=0-1 ")
}

func TestLostTasksAreExplained(t *testing.T) {
	m := newMock(t)
	m.opts.Slurm.Tasks, patience.lag = 12, 0
	ends := []struct{ state, log, want string }{
		{"TIMEOUT", "Qonvoy", "task 7_0 reached its time limit; its log is"},
		{"OUT_OF_MEMORY", "exit status 137\n", "ran out of memory"},
		{"NODE_FAIL", "", "lost its node"},
		{"CANCELLED", "", "was cancelled"},
		{"FAILED", "Killed\nexit status 137\n", "was killed by signal 9"},
		{"FAILED", "fatal error: out of memory\n\ngoroutine 1\nexit status 2\n", "failed with exit status 2 (fatal error: out of memory)"},
		{"FAILED", "sh: qonvoy: not found\nexit status 127\n", "nodes must be able to see and execute (sh: qonvoy: not found)"},
		{"FAILED", "", "its node cannot see the folder"},
		{"COMPLETED", "exit status 0\n", "ended without storing its results"},
		// Slurm has forgotten these.
		{"", "slurmstepd: error: *** JOB 9 ON n1 CANCELLED AT 2024-01-01T00:00:00 DUE TO TIME LIMIT ***\n", "reached its time limit"},
		{"", "exit status 137\nslurmstepd: error: Detected 1 oom-kill event(s) in StepId=9.batch.\n", "ran out of memory"},
		{"", "Qonvoy\n", "was killed;"},
	}
	result, _ := startWaiting(t, twelveRuns(), m.opts)
	var states []string
	for task, end := range ends {
		if states = append(states, end.state); end.log != "" {
			m.setLog(task, end.log)
		}
	}
	m.setStates(states...)
	for i, r := range must(result()).Rows {
		wantText(t, r.Error, ends[i].want)
	}
}

func TestOnlyWhatIsMissingIsSubmittedAgain(t *testing.T) {
	m := newMock(t)
	m.opts.Slurm.Tasks = 4
	m.detached(twelveRuns())
	m.doTasks(0, 1)
	check(t, os.Remove(storedRuns(m.opts.Dir)[0]))
	m.setStates("TIMEOUT", "TIMEOUT", "RUNNING", "A_LATER_STATE")
	wider := twelveRuns()
	wider.Depths, m.opts.Slurm.Tasks = append(wider.Depths, 4), 100
	table := m.detached(wider)
	if calls := m.calls("sbatch"); len(calls) != 2 || table.Reused != 5 || len(table.Notes) != 1 {
		t.Fatalf("%q\n%v", calls, table)
	}
	wantText(t, m.calls("sbatch")[1], "--array=0-4 ")
	wantText(t, table, "note: earlier, Slurm's task 7_", "reached its time limit")
}

func TestSweepsThatStartTogetherSubmitOnce(t *testing.T) {
	m := newMock(t)
	m.opts.Slurm.Detach = true
	first, second := inBackground(t.Context(), twelveRuns(), m.opts), inBackground(t.Context(), twelveRuns(), m.opts)
	must(first())
	if must(second()); len(m.calls("sbatch")) != 1 {
		t.Error(m.calls("sbatch"))
	}
}

func TestWaitOutlastsAnOutageAndASlowFolder(t *testing.T) {
	m := newMock(t)
	result, _ := startWaiting(t, twelveRuns(), m.opts)
	awaitLooks := func() {
		enough := len(m.calls("squeue")) + 3
		await(t, "squeue", func() bool { return len(m.calls("squeue")) >= enough })
	}
	m.write("squeue.fails", "")
	awaitLooks()
	m.setStates(slices.Repeat([]string{"COMPLETED"}, 6)...)
	check(t, os.Remove(filepath.Join(m.dir, "squeue.fails")))
	awaitLooks()
	m.doTasks(0, 1, 2, 3, 4, 5)
	wantSame(t, must(result()), run(t, twelveRuns(), Options{}))
}

func TestFailedRunComesBackFromItsTask(t *testing.T) {
	m := newMock(t)
	spec := twelveRuns()
	spec.Instances[1], spec.Base.Mixer, m.opts.Slurm.Tasks = random(50, 1), qaoa.Ring, 1
	result, _ := startWaiting(t, spec, m.opts)
	m.doTasks(0)
	m.setStates("COMPLETED")
	wantText(t, must(result()), "12 runs, 6 failed", "50 customers")

	m.write("calls", "")
	if table := m.detached(spec); table.Count(Pending) != 6 || len(m.calls("sbatch")) != 1 || len(must(os.ReadDir(m.opts.Dir+"/runs"))) != 6 {
		t.Error(table)
	}
}

func TestStopSparesAnotherSweepsJobs(t *testing.T) {
	m := newMock(t)
	m.detached(twelveRuns())
	theirs, overlapping := filepath.Base(m.array()), twelveRuns()
	overlapping.Depths = []int{3, 4}
	result, stop := startWaiting(t, overlapping, m.opts)
	stop()
	table, err := result()
	if calls := m.calls("scancel"); !errors.Is(err, context.Canceled) || len(calls) != 1 || strings.Contains(calls[0], theirs) {
		t.Errorf("the error %v, after %q", err, calls)
	}
	wantText(t, table, "were not cancelled")
}

func TestFailingCommands(t *testing.T) {
	m := newMock(t)
	for _, name := range []string{"scontrol", "sbatch", "squeue"} {
		if name == "squeue" {
			m.detached(twelveRuns())
		}
		m.write(name+".fails", "")
		_, err := Run(t.Context(), twelveRuns(), m.opts)
		wantText(t, err, name+": error: no luck")
		check(t, os.Remove(filepath.Join(m.dir, name+".fails")))
	}
	if arrays := must(filepath.Glob(m.opts.Dir + "/slurm/qonvoy-*")); len(arrays) != 1 || len(m.calls("sbatch")) != 2 {
		t.Errorf("the arrays %q, after %q", arrays, m.calls("sbatch"))
	}

	m.write("scancel.fails", "")
	result, stop := startWaiting(t, twelveRuns(), m.opts)
	stop()
	_, err := result()
	wantText(t, err, "may go on: scancel failed")

	t.Setenv("PATH", t.TempDir())
	_, err = Run(t.Context(), twelveRuns(), m.opts)
	wantText(t, err, "cannot find Slurm's command squeue")
}
