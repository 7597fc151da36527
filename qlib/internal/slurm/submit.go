package slurm

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"qonvoy/internal/atomicfile"
)

// FolderVariable gives the program of a task its array's folder.
const FolderVariable = "QONVOY_SWEEP_TASK"

// script holds no name or path, so nothing in it needs quoting. It logs the exit status, which Slurm soon forgets.
const script = `#!/bin/sh
# Its arguments are the program and the array's folder.
exec >>"$2/$SLURM_ARRAY_TASK_ID.log" 2>&1
` + FolderVariable + `="$2" "$1"
status=$?
echo "` + exitWords + `$status"
exit "$status"
`

// An Array is tasks, numbered from 0, that each run Program.
type Array struct {
	Name    string
	Tasks   int
	Folder  string   // an absolute path; it gets the script and the logs
	Program string   // an absolute path
	Options []string // of sbatch; they cannot override what the fields above set
}

// Submit queues the array. If lock is not nil, sbatch holds that file open, so that a lock on it outlasts a killed caller.
func (a Array) Submit(ctx context.Context, lock *os.File) error {
	path := filepath.Join(a.Folder, "job.sh")
	if err := atomicfile.Write(path, strings.NewReader(script), 0o666); err != nil {
		return err
	}
	cmd := command(ctx, "sbatch", slices.Concat(a.Options, []string{
		"--nodes=1", // first, since an option that lacks its value takes the next
		"--ntasks=1", "--job-name=" + a.Name, fmt.Sprintf("--array=0-%d", a.Tasks-1),
		"--chdir=" + a.Folder, "--output=" + outputPattern(a.Folder), "--open-mode=append",
		path, a.Program, a.Folder,
	})...)
	if lock != nil {
		cmd.ExtraFiles = []*os.File{lock}
	}
	_, err := output(ctx, cmd)
	return err
}

// outputPattern sends Slurm's own messages to each task's log. It is absolute because Slurm expands a % in the
// working folder too. A backslash turns all expansion off, so then the tasks' messages share one file.
func outputPattern(folder string) string {
	if strings.Contains(folder, `\`) {
		return strings.ReplaceAll(folder, `\`, `\\`) + "/slurm.log"
	}
	return strings.ReplaceAll(folder, "%", "%%") + "/%a.log"
}

// Log returns the path of a task's log.
func Log(folder string, task int) string { return filepath.Join(folder, strconv.Itoa(task)+".log") }
