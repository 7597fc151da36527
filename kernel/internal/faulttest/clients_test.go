//go:build unix

package faulttest

import (
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/go-zeromq/zmq4"

	"qonvoy/kernel/internal/testclient"
)

func TestAMillionLinesArriveWhole(t *testing.T) {
	_, c := start(t)
	id := c.send("lab.Count(1_000_000)")
	first := c.Await("stream")
	c.expectAlive()
	if text := fmt.Sprint(first.Content["text"], c.finish(id, "ok")); text != counted(1_000_000) {
		t.Errorf("%d lines came, or not in order", strings.Count(text, "\n"))
	}
	c.expectVariablesKept()
}

func TestAStalledClientHoldsUpNobodyAndCatchesUp(t *testing.T) {
	k, stalled := start(t)
	other := k.connect("other")
	const displays = 24 // of 256 KiB: more than the system's buffers hold
	id := stalled.send(fmt.Sprintf(`page := "x"; for range 18 { page += page }
		for i := range %d { lab.Show(ctx, map[string]any{"i": i}); lab.Show(ctx, page) }`, displays))
	seen := other.watch(id)[id]
	other.expectVariablesKept()
	reply, late := stalled.Finish(stalled.Shell, id)
	if outcome(reply) != "ok" || len(seen) != 3+2*displays || testclient.JSON(late) != testclient.JSON(seen) {
		t.Errorf("the cell gave %v; one client saw %d messages, and the stalled one %d", reply, len(seen), len(late))
	}
}

func TestTheCellsOfAClientThatVanishesStillRun(t *testing.T) {
	k, gone := start(t)
	other := k.connect("other")
	running, queued := gone.send(`fmt.Println("begun"); lab.Await("go"); lab.Count(1000)`), gone.send("kept++")
	gone.Shell.Request("kernel_info_request", fields{})
	other.awaitFrom(running, "stream")
	k.awaitRead(gone.Shell, "shell")
	gone.Vanish()
	k.release()
	if text := testclient.Text(other.watch(running, queued)[running], "stdout"); text != counted(1000) {
		t.Errorf("the other client saw %q", text)
	}
	other.expect("fmt.Print(kept)", "43")
}

func TestThePromptOfAClientThatVanishesCanBeStopped(t *testing.T) {
	k, gone := start(t)
	other := k.connect("other")
	id := gone.send("var word string; fmt.Scan(&word)")
	gone.Stdin.Next()
	gone.Vanish()
	other.interrupt()
	other.watch(id)
	other.expectVariablesKept()
}

func TestAClientThatComesBackGetsItsReplies(t *testing.T) {
	k, c := start(t)
	id := c.send(`fmt.Println("begun"); lab.Await("go"); var word string; fmt.Scan(&word); fmt.Print(word)`)
	c.awaitFrom(id, "stream")
	for range 5 {
		c.Vanish()
		c = k.connect("first")
	}
	// The kernel knows a connection once it has read from it.
	k.awaitRead(c.Stdin, "stdin")
	k.awaitRead(c.Shell, "shell")
	k.release()
	c.Stdin.Next()
	c.Stdin.Request("input_reply", fields{"value": "back"})
	if text := c.finish(id, "ok"); text != "back" {
		t.Errorf("the cell printed %q", text)
	}
}

func TestTwoClientsShareOneSession(t *testing.T) {
	k, first := start(t)
	clients := []*client{first, k.connect("second")}
	comm := first.slider("")
	var all []string
	var cells [2][]string
	for i := range 50 {
		for who, c := range clients {
			cells[who] = append(cells[who], c.send("kept++; fmt.Print(kept)"))
			all = append(all, cells[who][i], c.move(comm, 2*i+who))
		}
	}
	seen := first.watch(all...)
	if testclient.JSON(seen) != testclient.JSON(clients[1].watch(all...)) {
		t.Error("the clients saw different outputs")
	}
	var counts []float64
	for who, c := range clients {
		for _, id := range cells[who] {
			count := c.reply(id)["execution_count"].(float64)
			if text := testclient.Text(seen[id], "stdout"); text != fmt.Sprint(40+count) {
				t.Fatalf("cell %v printed %q", count, text)
			}
			counts = append(counts, count)
		}
	}
	if slices.Sort(counts); len(slices.Compact(counts)) != 100 {
		t.Errorf("the cells were numbered %v", counts)
	}
}

func TestBadFramesOnAnyChannelCostOnlyTheirConnection(t *testing.T) {
	k, c := start(t)
	id := c.send(`lab.Await("go"); fmt.Print("whole")`)
	expectHangUp := func(conn net.Conn, sent []byte) {
		t.Helper()
		_, _ = conn.Write(sent)
		if _, err := io.Copy(io.Discard, conn); err != nil && err.(net.Error).Timeout() { //nolint:errorlint // not wrapped
			t.Fatalf("the connection outlived %q", sent)
		}
	}
	for channel, kind := range map[string]zmq4.SocketType{
		"shell": zmq4.Dealer, "control": zmq4.Dealer, "stdin": zmq4.Dealer, "iopub": zmq4.Sub, "hb": zmq4.Req,
	} {
		network, address := k.connection.Address(channel)
		expectHangUp(testclient.Connect(t, network, address), []byte(strings.Repeat("GET / HTTP/1.1\r\n", 5)))
		for _, size := range []uint64{64<<20 + 1, 1<<64 - 1} {
			expectHangUp(testclient.Dial(t, network, address, kind, "bad").Raw, binary.BigEndian.AppendUint64([]byte{2}, size))
		}
		_, _ = testclient.Dial(t, network, address, kind, "slow").Raw.Write([]byte("\x00\x09half"))
		c.expectAlive()
	}
	k.log.Await(t, "over the limit of 67108864 bytes")
	k.release()
	if text := c.finish(id, "ok"); text != "whole" {
		t.Errorf("the cell printed %q", text)
	}
}

func TestSignedNonsenseGetsItsReplyAndIdle(t *testing.T) {
	k, c := start(t)
	comm := c.slider("")
	for _, header := range []string{"", "[]", "{}", `{"msg_type":"execute_request","username":"` + "\xff" + `"}`,
		`{"msg_type":"execute_request","username":"` + strings.Repeat("x", 64<<10) + `"}`} {
		parts := []string{header, "{}", "{}", `{"code":"kept++"}`}
		c.Shell.Send(append([]string{"<IDS|MSG>", testclient.Sign(testclient.Key, parts)}, parts...)...)
	}
	contents := []any{
		nil, 7, []int{}, fields{}, fields{"code": 7, "cursor_pos": "x", "hist_access_type": 7, "target_name": 7},
		fields{"code": "\x00(", "cursor_pos": 1 << 62}, fields{"code": strings.Repeat("(", 100_000), "cursor_pos": -1},
		fields{"comm_id": "unknown", "data": fields{}}, fields{"comm_id": comm, "data": nil},
		fields{"comm_id": comm, "data": fields{"method": "update", "state": fields{"value": "far"}}},
		fields{"comm_id": comm, "data": fields{"method": "update", "state": fields{"value": 1e308}}},
	}
	for _, msgType := range []string{
		"execute_request", "complete_request", "inspect_request", "is_complete_request", "history_request",
		"comm_info_request", "debug_request", "input_reply", "comm_open", "comm_msg", "comm_close",
	} {
		for _, content := range contents {
			id := c.Shell.Request(msgType, content)
			if c.watch(id); strings.HasSuffix(msgType, "_request") && c.reply(id)["status"] == nil {
				t.Errorf("the reply to %s with %.100v has no status", msgType, content)
			}
		}
	}
	c.expectVariablesKept()
	if dropped := strings.Count(k.log.String(), "dropped a message"); dropped != 5 {
		t.Errorf("%d messages were dropped", dropped)
	}
}
