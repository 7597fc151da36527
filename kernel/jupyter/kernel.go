// Package jupyter is the kernel's side of the Jupyter messaging protocol, version 5.5, for the Go language.
//
// Serve owns the sockets, the signatures and the order of messages. It is exported for package host, which
// supplies what runs the cells; a program that wants to be a kernel calls host.Main.
package jupyter

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"sync"

	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/zmtp"
)

// shellQueue has room for any "Run All". A client that cannot hand its cells over may be too stuck to send a stop.
const shellQueue = 1 << 14

// Config describes a kernel.
type Config struct {
	// ConnectionFile is the path of the file in which the client gave the addresses and the key.
	ConnectionFile string
	// Backend runs the cells.
	Backend backend.Backend
	// Name and Version identify the kernel to clients.
	Name, Version string
	// Interrupts, if not nil, stops the running cell as an interrupt_request does.
	Interrupts <-chan os.Signal
	// Log records dropped messages and connections. The default is slog.Default().
	Log *slog.Logger
}

type kernel struct {
	Config
	codec    *codec
	iopub    *zmtp.Publisher
	stdin    *zmtp.Router
	shutdown context.CancelFunc

	shellRequests chan *request
	inputReplies  chan *request

	// Only the shell's goroutine uses these.
	backlog []*request
	count   int
	history history

	comms comms

	mu   sync.Mutex
	stop chan struct{} // of the running cell
}

// Serve answers clients until one asks it to shut down or ctx is cancelled. Neither is an error.
func Serve(ctx context.Context, config Config) error {
	if config.Backend == nil {
		return errors.New("jupyter: Config has no Backend")
	}
	conn, err := readConnection(config.ConnectionFile)
	if err != nil {
		return err
	}
	all, err := conn.listen()
	if err != nil {
		return err
	}
	serve(ctx, config, conn, all)
	return nil
}

func serve(ctx context.Context, config Config, conn connection, all listeners) {
	if config.Log == nil {
		config.Log = slog.Default()
	}
	if conn.Key == "" {
		config.Log.Warn("the connection file has no key, so anyone who can connect can run code")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	k := &kernel{
		Config:        config,
		codec:         newCodec(conn),
		shutdown:      cancel,
		shellRequests: make(chan *request, shellQueue),
		inputReplies:  make(chan *request, 1),
		comms:         comms{models: map[string]*model{}, controls: map[string]bool{}},
	}

	limits := zmtp.DefaultLimits()
	shell := zmtp.NewRouter(all.shell, limits, k.Log.With("channel", "shell"))
	control := zmtp.NewRouter(all.control, limits, k.Log.With("channel", "control"))
	heartbeat := zmtp.NewRouter(all.heartbeat, limits, k.Log.With("channel", "heartbeat"))
	k.stdin = zmtp.NewRouter(all.stdin, limits, k.Log.With("channel", "stdin"))
	k.iopub = zmtp.NewPublisher(all.iopub, limits, k.Log.With("channel", "iopub"), k.welcome)

	var loops sync.WaitGroup
	loops.Go(func() {
		each(ctx, heartbeat.Messages(), func(ping zmtp.Message) { _ = heartbeat.Send(ping.Identity, ping.Frames) })
	})
	loops.Go(func() { each(ctx, k.Interrupts, func(os.Signal) { k.stopCell() }) })
	loops.Go(func() { k.receive(ctx, "control", control, func(req *request) { k.handle(ctx, req, controlHandlers) }) })
	loops.Go(func() { k.receive(ctx, "stdin", k.stdin, k.acceptInput) })
	loops.Go(func() {
		k.receive(ctx, "shell", shell, func(req *request) {
			select {
			case k.shellRequests <- req:
			case <-ctx.Done():
			}
		})
	})
	each(ctx, k.shellRequests, func(req *request) {
		for k.backlog = append(k.backlog, req); len(k.backlog) > 0 && ctx.Err() == nil; {
			req, k.backlog = k.backlog[0], k.backlog[1:]
			req.stop = k.newStop() // before the busy status, which tells a client that there is something to stop
			k.handle(ctx, req, shellHandlers)
		}
	})
	loops.Wait()

	for _, closeSocket := range []func(){shell.Close, control.Close, heartbeat.Close, k.stdin.Close, k.iopub.Close} {
		loops.Go(closeSocket)
	}
	loops.Wait()
}

func each[T any](ctx context.Context, values <-chan T, do func(T)) {
	for ctx.Err() == nil {
		select {
		case value := <-values:
			do(value)
		case <-ctx.Done():
		}
	}
}

func (k *kernel) receive(ctx context.Context, channel string, socket *zmtp.Router, accept func(*request)) {
	each(ctx, socket.Messages(), func(message zmtp.Message) {
		req, err := k.codec.decode(message)
		if err != nil {
			k.Log.Warn("dropped a message", "channel", channel, "reason", err)
			return
		}
		req.socket = socket
		accept(req)
	})
}

// A handler returns the content of a request's reply.
type handler func(k *kernel, ctx context.Context, req *request) (any, error)

var controlHandlers = map[string]handler{
	"kernel_info_request": (*kernel).kernelInfo,
	"interrupt_request":   (*kernel).interrupt,
	"shutdown_request":    (*kernel).shutDown,
}

var shellHandlers = map[string]handler{
	"kernel_info_request": (*kernel).kernelInfo,
	"execute_request":     (*kernel).execute,
	"complete_request":    (*kernel).complete,
	"inspect_request":     (*kernel).inspect,
	"is_complete_request": (*kernel).isComplete,
	"history_request":     (*kernel).searchHistory,
	"comm_info_request":   (*kernel).commInfo,
	"comm_open":           (*kernel).openComm,
	"comm_msg":            (*kernel).commMessage,
	"comm_close":          (*kernel).closeComm,
	"shutdown_request":    (*kernel).shutDown, // where clients sent it before version 5.4
}

// handle gives every message its busy and idle, and every request a reply, even one that it cannot serve.
func (k *kernel) handle(ctx context.Context, req *request, handlers map[string]handler) {
	k.publish(req, "status", status{"busy"})
	defer k.publish(req, "status", status{"idle"})

	var content any
	err := errors.New("this kernel does not support " + req.header.Type + " on this channel")
	if handle := handlers[req.header.Type]; handle != nil {
		content, err = handle(k, ctx, req)
	}
	if err != nil {
		k.Log.Warn("cannot serve a message", "type", req.header.Type, "error", err)
		content = errorReply{"error", backend.AsError(err)}
	}
	if name, wantsReply := strings.CutSuffix(req.header.Type, "_request"); wantsReply {
		if _, err := k.send(req.socket, req, name+"_reply", content); err != nil {
			k.Log.Warn("cannot reply", "type", req.header.Type, "error", err)
		}
	}
}

func (req *request) parse(content any) error {
	if err := json.Unmarshal(req.content, content); err != nil {
		return fmt.Errorf("malformed %s: %w", req.header.Type, err)
	}
	return nil
}

// send addresses a message to the client that made req.
func (k *kernel) send(socket *zmtp.Router, req *request, msgType string, content any) (id string, err error) {
	frames, id, err := k.codec.encode(req.envelope, msgType, req.rawHeader, content)
	if err != nil {
		return "", err
	}
	return id, socket.Send(req.identity, frames)
}

func (k *kernel) publish(cause *request, msgType string, content any) {
	k.iopub.Publish(k.broadcast(cause, msgType, content))
}

// broadcast encodes a message for iopub, or returns no frames.
func (k *kernel) broadcast(cause *request, msgType string, content any) [][]byte {
	topic := []byte("kernel." + k.codec.session + "." + msgType)
	frames, _, err := k.codec.encode([][]byte{topic}, msgType, cause.rawHeader, content)
	if err != nil {
		k.Log.Warn("cannot publish", "error", err)
	}
	return frames
}

func (k *kernel) welcome(topic string) [][]byte {
	frames, _, _ := k.codec.encode([][]byte{[]byte(topic)}, "iopub_welcome", nil, welcome{topic}) // a string always encodes
	return frames
}
