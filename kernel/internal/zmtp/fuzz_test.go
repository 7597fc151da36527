package zmtp

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
)

// A recording is a connection whose other end has said all that it will.
type recording struct {
	net.Conn
	io.Reader
}

func (r recording) Read(p []byte) (int, error) { return r.Reader.Read(p) }
func (recording) Write(p []byte) (int, error)  { return len(p), nil }
func (recording) SetDeadline(time.Time) error  { return nil }
func (recording) Close() error                 { return nil }

// wholeMessages reads the framing without zmq4. It skips commands, and stops where the bytes end.
func wholeMessages(data []byte) (messages [][][]byte) {
	var frames [][]byte
	for len(data) >= 2 {
		flags, size, body := data[0], uint64(data[1]), data[2:]
		if flags&flagLong != 0 {
			if len(data) < 9 {
				break
			}
			size, body = binary.BigEndian.Uint64(data[1:]), data[9:]
		}
		if size > uint64(len(body)) {
			break
		}
		if data = body[size:]; flags&flagCommand != 0 {
			continue
		}
		if frames = append(frames, body[:size]); flags&flagMore == 0 {
			messages, frames = append(messages, frames), nil
		}
	}
	return messages
}

// FuzzPeer holds that no bytes make a peer panic, and that it delivers only messages that were sent, within the limits.
func FuzzPeer(f *testing.F) {
	const limit = 1000
	greeting := "\xff" + strings.Repeat("\x00", 8) + "\x7f\x03\x00NULL" + strings.Repeat("\x00", 48)
	command := func(body string) string { return string([]byte{flagCommand, byte(len(body))}) + body }
	ready := greeting + command("\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER\x08Identity\x00\x00\x00\x02me")
	for _, seed := range []string{
		"", greeting, ready, greeting + command("\x05ERROR\x02no"), greeting + command(""),
		ready + "\x01\x00\x01\x02ab\x00\x01c" + command("\x04PING\x00\x01echo") + "\x00\x00",
		ready + "\x02\x00\x00\x00\x00\x00\x00\x00\x03abc\x02\xff\xff\xff\xff\xff\xff\xff\xff",
		ready + command("\x04PING") + command("\x09SUBSCRIBE") + command(""),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p := newPeer(recording{Reader: bytes.NewReader(data)}, Limits{MessageBytes: limit, QueueBytes: 1 << 30})
		if p.handshake(zmq4.Router) != nil {
			return
		}
		sent := wholeMessages(data[greetingBytes:])
		for i := 0; ; i++ {
			frames, err := p.receive()
			if err != nil {
				return
			}
			if i >= len(sent) || !slices.EqualFunc(frames, sent[i], bytes.Equal) {
				t.Fatalf("message %d is %q, but these were sent: %q", i, frames, sent)
			}
			if len(frames) == 0 || len(frames) > maxFrames || len(slices.Concat(frames...)) > limit {
				t.Fatalf("a message outside the limits got through: %q", frames)
			}
		}
	})
}
