//go:build unix

package faulttest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"qonvoy/kernel/internal/testclient"
)

type fields = testclient.Fields

// command prepares to run this binary as the program, in a folder of its own. Any race in it fails the test.
func command(t *testing.T, shell string, args ...string) (*exec.Cmd, *testclient.Log) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-c", shell + `exec "$0" "$@"`, must(os.Executable())}, args...)...)
	log, races := &testclient.Log{}, filepath.Join(t.TempDir(), "race")
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGTERM) }, testclient.Patience
	cmd.Dir, cmd.Stderr = t.TempDir(), log
	cmd.Env = append(os.Environ(), "JPY_PARENT_PID=", "GORACE=atexit_sleep_ms=0 log_path="+races,
		tablesVariable+"="+must(filepath.Abs("../../../stdlib/internal/gostd/tables.zip")))
	t.Cleanup(func() {
		_ = cmd.Wait()
		for _, report := range must(filepath.Glob(races + "*")) {
			t.Errorf("%s", must(os.ReadFile(report)))
		}
		if t.Failed() {
			t.Logf("the program said:\n%.5000s", log)
		}
	})
	return cmd, log
}

type kernel struct {
	*exec.Cmd
	t          *testing.T
	log        *testclient.Log
	connection testclient.Connection
}

// start returns a kernel whose variable kept is 42, and a client of it.
func start(t *testing.T) (*kernel, *client) {
	t.Helper()
	t.Parallel()
	k := &kernel{t: t, connection: testclient.NewConnection(t, "tcp")}
	k.Cmd, k.log = command(t, "", "kernel", "-f", k.connection.File)
	if err := k.Start(); err != nil {
		t.Fatal(err)
	}
	c := k.connect("first")
	c.expect("kept := 42", "")
	return k, c
}

// release lets a cell go on from lab.Await("go").
func (k *kernel) release() { must(0, os.WriteFile(filepath.Join(k.Dir, "go"), nil, 0o600)) }

// awaitRead waits until the kernel has read all that was sent on a channel. It serves once for each channel.
func (k *kernel) awaitRead(peer *testclient.Peer, channel string) {
	k.t.Helper()
	peer.Send("not a message")
	k.log.Await(k.t, "channel="+channel+" reason")
}

type client struct {
	*testclient.Client
	t *testing.T
}

func (k *kernel) connect(identity string) *client {
	k.t.Helper()
	return &client{testclient.NewClientAs(k.t, k.connection, identity), k.t}
}

// send queues a cell whose failure aborts no other.
func (c *client) send(code string) (id string) {
	c.t.Helper()
	return c.Shell.Request("execute_request", fields{"code": code, "allow_stdin": true, "stop_on_error": false})
}

// watch reads what is published until each request has been idle. Each must be so once, with nothing after.
func (c *client) watch(ids ...string) map[string][]testclient.Message {
	c.t.Helper()
	published, idle := map[string][]testclient.Message{}, map[string]bool{}
	for _, id := range ids {
		published[id] = nil
	}
	for len(idle) < len(ids) {
		message := c.IOPub.Next()
		id := message.ParentID
		if _, wanted := published[id]; !wanted {
			continue
		}
		if idle[id] {
			c.t.Fatalf("after its request's idle came %v", message)
		}
		if published[id] = append(published[id], message); message.Content["execution_state"] == "idle" {
			idle[id] = true
		}
	}
	return published
}

// reply returns the shell's next reply, which must be to that request.
func (c *client) reply(id string) fields {
	c.t.Helper()
	message := c.Shell.Next()
	if message.ParentID != id {
		c.t.Fatalf("the next reply is to another request: %v", message)
	}
	return message.Content
}

// outcome is "ok", "aborted", or the kind of error.
func outcome(reply fields) string {
	if reply["status"] == "error" {
		return fmt.Sprint(reply["ename"])
	}
	return fmt.Sprint(reply["status"])
}

func (c *client) finish(id, want string) (stdout string) {
	c.t.Helper()
	reply, published := c.Finish(c.Shell, id)
	if outcome(reply) != want {
		c.t.Fatalf("the cell gave %.500v, want %s", reply, want)
	}
	return testclient.Text(published, "stdout")
}

func (c *client) expect(code, stdout string) {
	c.t.Helper()
	if got := c.finish(c.send(code), "ok"); got != stdout {
		c.t.Fatalf("%s printed %q, want %q", code, got, stdout)
	}
}

func (c *client) expectVariablesKept() {
	c.t.Helper()
	c.expect("fmt.Print(kept)", "42")
}

// expectAlive asks on the channels that are served even while a cell runs.
func (c *client) expectAlive() {
	c.t.Helper()
	c.Heartbeat.Send("", "ping")
	id := c.Control.Request("kernel_info_request", fields{})
	if echo, reply := c.Heartbeat.Receive(), c.Control.Next(); echo[1] != "ping" || reply.ParentID != id {
		c.t.Fatalf("the heartbeat gave %q, and control %v", echo, reply)
	}
}

func (c *client) interrupt() {
	c.t.Helper()
	if id, reply := c.Control.Request("interrupt_request", fields{}), c.Control.Next(); reply.ParentID != id || outcome(reply.Content) != "ok" {
		c.t.Fatalf("the interrupt gave %v", reply)
	}
}

// awaitFrom skips what is published, up to a message of that type which the request has caused.
func (c *client) awaitFrom(id, msgType string) {
	c.t.Helper()
	for c.Await(msgType).ParentID != id {
		continue
	}
}

func (c *client) workerID() int {
	c.t.Helper()
	return must(strconv.Atoi(c.finish(c.send("fmt.Print(os.Getpid())"), "ok")))
}

// slider makes a panel whose drawing runs code with the slider's x, and returns the slider's comm.
func (c *client) slider(code string) (comm string) {
	c.t.Helper()
	_, published := c.Finish(c.Shell, c.send("lab.Slider(ctx, func(x float64) { "+code+" })"))
	for _, message := range published {
		if message.Type == "comm_open" && strings.Contains(testclient.JSON(message.Content), "FloatSliderModel") {
			return fmt.Sprint(message.Content["comm_id"])
		}
	}
	c.t.Fatalf("there is no slider in %v", published)
	return ""
}

func (c *client) move(comm string, x int) (id string) {
	c.t.Helper()
	return c.Shell.Request("comm_msg", fields{"comm_id": comm, "data": fields{"method": "update", "state": fields{"value": x}}})
}

// counted is what lab.Count prints.
func counted(n int) string {
	var text []byte
	for i := range n {
		text = append(strconv.AppendInt(text, int64(i), 10), '\n')
	}
	return string(text)
}
