//go:build unix

package session

import (
	"context"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// interruptGrace is the time that a stopped command has to tidy up.
const interruptGrace = 250 * time.Millisecond

func shellCommand(ctx context.Context, command string) *exec.Cmd {
	// It names its group to the watcher itself, before it begins: we might be killed before we could.
	return exec.CommandContext(ctx, "/bin/sh", "-c", `echo $$ >&3; exec /bin/sh -c "$1" 3>&-`, "sh", command)
}

// runTethered runs a shellCommand in a process group that is killed when ctx ends first, or when this program ends.
func runTethered(ctx context.Context, cmd *exec.Cmd) error {
	// A program that is killed cannot tidy up, so a watcher does it when its pipe from us closes.
	watcher := exec.Command("/bin/sh", "-c", `read group || exit; read _; kill -s KILL -- "-$group"`)
	watcher.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	watched, tether, err := os.Pipe()
	if err != nil {
		return err
	}
	watcher.Stdin = watched
	err = watcher.Start()
	_ = watched.Close() // the watcher has its own copy
	if err != nil {
		_ = tether.Close()
		return err
	}
	dismiss := func() {
		_ = watcher.Process.Kill() // it can only have gone already
		_ = watcher.Wait()         // which reports the kill
		_ = tether.Close()
	}

	signalGroup := func(signal syscall.Signal) error { return syscall.Kill(-cmd.Process.Pid, signal) }
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return signalGroup(syscall.SIGINT) }
	cmd.WaitDelay = interruptGrace
	cmd.ExtraFiles = []*os.File{tether}
	if err := cmd.Start(); err != nil {
		dismiss()
		return err
	}
	if err = cmd.Wait(); ctx.Err() != nil {
		_ = signalGroup(syscall.SIGKILL) // the group may be empty
	}
	go func() { // jobs in the background outlive the command, and the group's number is ours only while they do
		for signalGroup(0) == nil {
			time.Sleep(time.Second)
		}
		dismiss()
	}()
	return err
}
