package slurm

import (
	"io"
	"os"
	"strconv"
	"strings"

	"qonvoy/qlib/internal/words"
)

const (
	exitWords = "exit status "
	// logTail is how much of a log is read. It holds a Go program's crash.
	logTail = 1 << 20
	// A shell reports a signal as this plus its number, and a program that it cannot run as one of the two below.
	signalled, cannotExecute, notFound = 128, 126, 127
)

// lastWords are what slurmstepd writes to a task's log as it ends the task, the most telling first.
var lastWords = []struct{ text, state string }{
	{"DUE TO TIME LIMIT", "TIMEOUT"},
	{"oom-kill", "OUT_OF_MEMORY"},
	{"oom_kill", "OUT_OF_MEMORY"},
	{"Exceeded job memory limit", "OUT_OF_MEMORY"},
	{"DUE TO NODE FAILURE", "NODE_FAIL"},
	{"DUE TO PREEMPTION", "PREEMPTED"},
	{" CANCELLED AT ", "CANCELLED"},
}

// End words how a task ended, to follow "the task", from its last status and its log. Clean is set if its program succeeded.
func End(status Status, logPath string) (how string, clean bool) {
	log, err := readTail(logPath)
	if how := ends[status.State]; how != "" {
		return how, false
	}
	if err != nil {
		return "left no log: it never started, or its node cannot see the folder", status.State == "COMPLETED"
	}
	said, exit := log, -1
	if at := strings.LastIndex(log, exitWords); at >= 0 {
		if code, err := strconv.Atoi(strings.TrimSpace(log[at+len(exitWords):])); err == nil {
			said, exit = log[:at], code
		}
	}
	if exit == 0 || status.State == "COMPLETED" {
		return "ended without storing its results", true
	}
	for _, last := range lastWords {
		if strings.Contains(log, last.text) {
			return ends[last.state], false
		}
	}
	switch {
	case exit < 0:
		return "was killed", false
	case exit > signalled:
		return "was killed by signal " + strconv.Itoa(exit-signalled), false
	case exit == cannotExecute || exit == notFound:
		return "could not run its program, which the nodes must be able to see and execute (" + gist(said) + ")", false
	}
	return "failed with " + exitWords + strconv.Itoa(exit) + " (" + gist(said) + ")", false
}

// gist returns the line that names a crash, or else the last.
func gist(log string) string {
	var last string
	for line := range strings.Lines(strings.TrimSpace(log)) {
		if last = strings.TrimSpace(line); strings.HasPrefix(line, "fatal error: ") || strings.HasPrefix(line, "panic: ") {
			break
		}
	}
	return words.Line(last, 400)
}

func readTail(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // it is only read
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	tail, err := io.ReadAll(io.NewSectionReader(file, max(0, info.Size()-logTail), logTail))
	return string(tail), err
}
