// Package testclient is a Jupyter client for tests. It shares no code with the kernel's side of the protocol.
package testclient

import (
	"bytes"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// Patience bounds each wait. It is only there to end a test that hangs.
const Patience = time.Minute

// Eventually waits until done returns true.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > Patience {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A Peer is one ZeroMQ connection, which reads only when it is told to.
type Peer struct {
	Raw  net.Conn
	ZMTP *zmq4.Conn
	t    testing.TB
}

// Connect waits for the address to listen, and connects without a handshake.
func Connect(t testing.TB, network, address string) (conn net.Conn) {
	t.Helper()
	Eventually(t, address+" to listen", func() bool {
		var err error
		conn, err = net.Dial(network, address)
		return err == nil
	})
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(Patience))
	return conn
}

// Dial connects and shakes hands.
func Dial(t testing.TB, network, address string, kind zmq4.SocketType, identity string) *Peer {
	t.Helper()
	raw := Connect(t, network, address)
	conn, err := zmq4.Open(raw, null.Security(), kind, zmq4.SocketIdentity(identity), false, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &Peer{raw, conn, t}
}

// Send sends one message.
func (p *Peer) Send(frames ...string) {
	p.t.Helper()
	var message zmq4.Msg
	for _, frame := range frames {
		message.Frames = append(message.Frames, []byte(frame))
	}
	_ = p.Raw.SetDeadline(time.Now().Add(Patience))
	if err := p.ZMTP.SendMsg(message); err != nil {
		p.t.Fatal(err)
	}
}

// Receive returns the next message.
func (p *Peer) Receive() (frames []string) {
	p.t.Helper()
	_ = p.Raw.SetDeadline(time.Now().Add(Patience))
	message, err := p.ZMTP.RecvMsg()
	if err != nil {
		p.t.Fatal(err)
	}
	for _, frame := range message.Frames {
		frames = append(frames, string(frame))
	}
	return frames
}

// A Log collects text from any goroutine.
type Log struct {
	mu   sync.Mutex
	text bytes.Buffer
}

// Write adds to the text.
func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

// String returns the text so far.
func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// Await waits for text to be written.
func (l *Log) Await(t testing.TB, text string) {
	t.Helper()
	Eventually(t, "the log to say "+text, func() bool { return strings.Contains(l.String(), text) })
}
