package testclient

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-zeromq/zmq4"
)

// Key signs the messages of every connection.
const Key = "a key for tests"

const delimiter = "<IDS|MSG>"

// Fields is a JSON object.
type Fields = map[string]any

// A Connection is a connection file.
type Connection struct {
	File   string
	Fields Fields
}

// NewConnection writes a file for "tcp" on free loopback ports, or for "ipc".
func NewConnection(t testing.TB, transport string) Connection {
	t.Helper()
	dir, err := os.MkdirTemp("", "q") //nolint:usetesting // the path of a socket must be short
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	c := Connection{filepath.Join(dir, "kernel.json"), Fields{"transport": transport, "ip": filepath.Join(dir, "k"), "key": Key}}
	for i, channel := range []string{"shell", "control", "stdin", "iopub", "hb"} {
		c.Fields[channel+"_port"] = i + 1
		if transport == "tcp" {
			c.Fields["ip"], c.Fields[channel+"_port"] = "127.0.0.1", reservePort(t)
		}
	}
	c.Save(t)
	return c
}

// reservePort leaves a free port in TIME_WAIT. The system then gives it to no other test, yet the kernel can listen on it.
func reservePort(t testing.TB) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	near := Connect(t, "tcp", listener.Addr().String())
	far, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	_ = far.Close() // the side that closes first is the one that waits
	_, _ = near.Read(make([]byte, 1))
	_, _ = near.Close(), listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

// Save writes the fields to the file.
func (c Connection) Save(t testing.TB) {
	t.Helper()
	if err := os.WriteFile(c.File, []byte(JSON(c.Fields)), 0o600); err != nil {
		t.Fatal(err)
	}
}

// Address returns where a channel listens.
func (c Connection) Address(channel string) (network, address string) {
	if c.Fields["transport"] == "ipc" {
		return "unix", fmt.Sprint(c.Fields["ip"], "-", c.Fields[channel+"_port"])
	}
	return "tcp", fmt.Sprint(c.Fields["ip"], ":", c.Fields[channel+"_port"])
}

// JSON encodes v, with the keys of objects sorted.
func JSON(v any) string {
	data, err := json.Marshal(v)
	if err != nil {
		panic(err)
	}
	return string(data)
}

// A Client is connected to all five channels.
type Client struct {
	Shell, Control, Stdin, IOPub, Heartbeat *Peer
	t                                       testing.TB
}

// NewClient connects, and waits for the kernel's welcome.
func NewClient(t testing.TB, c Connection) *Client {
	t.Helper()
	return NewClientAs(t, c, rand.Text())
}

// NewClientAs is NewClient with an identity of the caller's choice, as a client that comes back has.
func NewClientAs(t testing.TB, c Connection, identity string) *Client {
	t.Helper()
	dial := func(channel string, kind zmq4.SocketType) *Peer {
		network, address := c.Address(channel)
		return Dial(t, network, address, kind, identity)
	}
	client := &Client{
		dial("shell", zmq4.Dealer), dial("control", zmq4.Dealer), dial("stdin", zmq4.Dealer),
		dial("iopub", zmq4.Sub), dial("hb", zmq4.Req), t,
	}
	client.IOPub.Send("\x01")
	if first := client.IOPub.Next(); first.Type != "iopub_welcome" || first.Content["subscription"] != "" {
		t.Fatalf("the first message is %v", first)
	}
	return client
}

// Vanish drops all the connections with no farewell, and with whatever is unread.
func (c *Client) Vanish() {
	for _, peer := range []*Peer{c.Shell, c.Control, c.Stdin, c.IOPub, c.Heartbeat} {
		if tcp, ok := peer.Raw.(*net.TCPConn); ok {
			_ = tcp.SetLinger(0)
		}
		_ = peer.Raw.Close()
	}
}

// Sign returns the signature of a message's four parts.
func Sign(key string, parts []string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(strings.Join(parts, "")))
	return hex.EncodeToString(mac.Sum(nil))
}

// Frames returns a signed message, whose second frame is the signature, and its ID.
func Frames(msgType string, content any) (frames []string, id string) {
	id = rand.Text()
	parts := []string{JSON(Fields{"msg_id": id, "msg_type": msgType, "version": "5.5"}), "{}", "{}", JSON(content)}
	return append([]string{delimiter, Sign(Key, parts)}, parts...), id
}

// Request sends a message and returns its ID.
func (p *Peer) Request(msgType string, content any) string {
	p.t.Helper()
	frames, id := Frames(msgType, content)
	p.Send(frames...)
	return id
}

// A Message came from the kernel.
type Message struct {
	Type, ParentID  string
	Header, Content Fields
}

// Next receives a message and checks its signature.
func (p *Peer) Next() Message {
	p.t.Helper()
	frames := p.Receive()
	frames = frames[slices.Index(frames, delimiter)+1:]
	if len(frames) != 5 || frames[0] != Sign(Key, frames[1:]) {
		p.t.Fatalf("a message is malformed or wrongly signed: %q", frames)
	}
	var parts [4]Fields
	for i := range parts {
		if err := json.Unmarshal([]byte(frames[i+1]), &parts[i]); err != nil || parts[i] == nil {
			p.t.Fatalf("%q is not a JSON object: %v", frames[i+1], err)
		}
	}
	parent, _ := parts[1]["msg_id"].(string)
	return Message{Type: fmt.Sprint(parts[0]["msg_type"]), ParentID: parent, Header: parts[0], Content: parts[3]}
}

// Await skips what is published, up to a message of the given type.
func (c *Client) Await(msgType string) Message {
	c.t.Helper()
	for {
		if message := c.IOPub.Next(); message.Type == msgType {
			return message
		}
	}
}

// Finish returns the reply to a request on channel, and what was published for it, up to and with its idle status.
func (c *Client) Finish(channel *Peer, id string) (reply Fields, published []Message) {
	c.t.Helper()
	for idle := false; !idle; {
		if message := c.IOPub.Next(); message.ParentID == id {
			published, idle = append(published, message), message.Content["execution_state"] == "idle"
		}
	}
	answer := channel.Next()
	if answer.ParentID != id {
		c.t.Fatalf("the next reply is to another request: %v", answer)
	}
	return answer.Content, published
}

// Ask sends a request on the shell, and finishes it.
func (c *Client) Ask(msgType string, content Fields) (reply Fields, published []Message) {
	c.t.Helper()
	return c.Finish(c.Shell, c.Shell.Request(msgType, content))
}

// Execute runs a cell.
func (c *Client) Execute(code string) (reply Fields, published []Message) {
	c.t.Helper()
	return c.Ask("execute_request", Fields{"code": code})
}

// Text joins the text of one stream.
func Text(published []Message, name string) string {
	var text strings.Builder
	for _, message := range published {
		if message.Type == "stream" && message.Content["name"] == name {
			fmt.Fprint(&text, message.Content["text"])
		}
	}
	return text.String()
}
