package worker

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"time"

	"qonvoy/kernel/internal/backend"
)

const (
	// queueLength is more than can be outstanding, unless the child has been deaf for many calls.
	queueLength = 64
	// lastWords is how long a dead child's pipes are waited on. They close with it, unless it gave them away.
	lastWords = time.Second
)

// A process is one child.
type process struct {
	cmd      *exec.Cmd
	capture  *capture
	requests chan request
	answers  chan report // and prompts

	exited atomic.Bool
	done   chan struct{} // closed once the child and all that it started are dead, and their output is passed on
	death  *backend.Error
}

// A pipeSet opens pipes until one fails.
type pipeSet struct {
	parents, childs []*os.File
	err             error
}

func (s *pipeSet) open(toChild bool) (parent, child *os.File) {
	if s.err != nil {
		return nil, nil
	}
	if parent, child, s.err = os.Pipe(); toChild {
		parent, child = child, parent
	}
	s.parents, s.childs = append(s.parents, parent), append(s.childs, child)
	return parent, child
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

func startProcess(dir string, stream func(name, text string), show func(report)) (*process, error) {
	program, err := executable()
	if err != nil {
		return nil, err
	}
	var pipes pipeSet
	requests, childRequests := pipes.open(true)
	reports, childReports := pipes.open(false)
	crashes, childCrashes := pipes.open(false)
	stdout, childStdout := pipes.open(false)
	stderr, childStderr := pipes.open(false)
	cmd := &exec.Cmd{Path: program, Args: []string{os.Args[0], "worker"}, Dir: dir, Stdout: childStdout, Stderr: childStderr}
	if pipes.err == nil {
		cmd.Env = append(cmd.Environ(), pipesVariable+"="+passPipes(cmd, childRequests, childReports, childCrashes))
		pipes.err = cmd.Start()
	}
	if pipes.err != nil {
		closeAll(append(pipes.parents, pipes.childs...)...)
		return nil, pipes.err
	}
	closeAll(childRequests, childReports, childCrashes)

	p := &process{
		cmd:      cmd,
		capture:  newCapture([2]*os.File{stdout, stderr}, [2]*os.File{childStdout, childStderr}, stream),
		requests: make(chan request, queueLength),
		answers:  make(chan report, queueLength),
		done:     make(chan struct{}),
	}
	var readers sync.WaitGroup
	readers.Go(func() { p.readReports(reports, show) })
	readers.Go(func() { p.watchForCrash(crashes) })
	go p.writeRequests(requests)
	go func() {
		_ = cmd.Wait()
		p.exited.Store(true)
		killSession(cmd.Process.Pid)
		giveUp := time.AfterFunc(lastWords, func() { closeAll(reports, crashes) })
		readers.Wait()
		giveUp.Stop()
		p.death = explainDeath(cmd.ProcessState, p.capture.close())
		closeAll(requests, reports, crashes)
		close(p.done)
	}()
	return p, nil
}

// executable finds this very program, even if an upgrade has replaced its file, where the system allows.
func executable() (string, error) {
	const self = "/proc/self/exe" // second best, since top would call the child "exe"
	path, err := os.Executable()
	if running, selfErr := os.Stat(self); selfErr == nil {
		if installed, err := os.Stat(path); err != nil || !os.SameFile(running, installed) {
			return self, nil
		}
	}
	return path, err
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	<-p.done
}

func (p *process) send(req request) {
	select {
	case p.requests <- req:
	default:
		_ = p.cmd.Process.Kill()
	}
}

func (p *process) writeRequests(pipe io.Writer) {
	encoder := json.NewEncoder(pipe)
	for {
		select {
		case req := <-p.requests:
			_ = encoder.Encode(req) // if the child is dead, the caller hears of it
		case <-p.done:
			return
		}
	}
}

func (p *process) readReports(pipe io.Reader, show func(report)) {
	decoder := json.NewDecoder(pipe)
	decoder.UseNumber() // a float64 would round large integers in a JSON display
	for {
		var r report
		if err := decoder.Decode(&r); err != nil {
			if !errors.Is(err, io.EOF) {
				_ = p.cmd.Process.Kill() // a cell has written to the pipe
			}
			return
		}
		p.capture.catchUp(r.Verb == verbAnswer)
		r.lost = p.done
		switch {
		case r.holdsUpChild():
			show(r)
			p.send(request{Verb: verbResume})
		case r.Verb == verbProgress:
			show(r)
		default:
			select {
			case p.answers <- r:
			default: // only calls that were given up can have filled the queue
			}
		}
	}
}

// watchForCrash listens to the runtime's copy of its dump, which proves that the one on stderr is the child's own.
func (p *process) watchForCrash(pipe io.Reader) {
	if _, err := pipe.Read(make([]byte, 1)); err == nil {
		p.capture.crashed()
		_, _ = io.Copy(io.Discard, pipe)
	}
}
