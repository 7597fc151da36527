package jupyter

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
)

// A cell can fail sooner than the rest of a "Run All" arrives. So the failure is reported only once no cell has
// come for abortQuiet, or after abortLimit: all that came before it is aborted, and nothing sent in answer to it.
const (
	abortQuiet = 50 * time.Millisecond
	abortLimit = 5 * time.Second
)

func (k *kernel) execute(ctx context.Context, req *request) (any, error) {
	reply := executeReply{Status: "aborted", ExecutionCount: k.count, UserExpressions: map[string]expressionResult{}}
	if req.aborted {
		return reply, nil
	}
	content := executeRequest{StoreHistory: true, StopOnError: true}
	if err := req.parse(&content); err != nil {
		reply.Status, reply.Error = "error", backend.AsError(err)
		return reply, nil
	}

	cell := backend.Cell{Code: content.Code, Stop: req.stop, ClosedPanels: k.closeOldPanels(req)}
	stored := content.StoreHistory && !content.Silent
	if stored {
		k.count++
		reply.ExecutionCount = k.count
		cell.Name = fmt.Sprintf("In[%d]", k.count)
	}
	out := &stage{output: k.newOutput(req), kernel: k, cause: req}
	limited := backend.Limit(out)
	if !content.Silent {
		cell.Output = limited
		if content.AllowStdin { // a client that takes no input, such as nbconvert, has nobody to move a control either
			cell.Stage = out
		}
		k.publish(req, "execute_input", executeInput{content.Code, k.count})
	}
	if content.AllowStdin {
		cell.ReadLine = func(ctx context.Context) (string, error) {
			out.beforePrompt()
			return k.readLine(ctx, req)
		}
	}

	result, err := k.Backend.Execute(ctx, cell)
	out.EndPanel(nil, nil) // of a cell that ended in the middle of a drawing
	limited.Finish()
	out.finish()
	if stored {
		k.history.add(k.count, content.Code, result)
	}
	if err != nil {
		reply.Status, reply.Error = "error", backend.AsError(err)
		if content.Silent {
			return reply, nil
		}
		if content.StopOnError {
			k.abortWaiting(ctx)
		}
		k.publish(req, "error", reply.Error)
		return reply, nil
	}
	if result != nil && !content.Silent {
		k.publish(req, "execute_result", executeResult{k.count, newRichData(result)})
	}
	reply.Status = "ok"
	for _, name := range slices.Sorted(maps.Keys(content.UserExpressions)) {
		reply.UserExpressions[name] = newExpressionResult(
			k.Backend.Execute(ctx, backend.Cell{Code: content.UserExpressions[name], Stop: cell.Stop}))
	}
	return reply, nil
}

func newExpressionResult(result display.Bundle, err error) expressionResult {
	if err != nil {
		return expressionResult{Status: "error", Error: backend.AsError(err)}
	}
	return expressionResult{Status: "ok", richData: new(newRichData(result))}
}

// newStop gives each request its own channel, so that a stop that comes too late cannot reach the next cell.
func (k *kernel) newStop() <-chan struct{} {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.stop = make(chan struct{}, 2)
	return k.stop
}

func (k *kernel) stopCell() {
	k.mu.Lock()
	defer k.mu.Unlock()
	select {
	case k.stop <- struct{}{}:
	default:
	}
}

// abortWaiting moves the waiting requests to the backlog, where the cells among them will not be run.
func (k *kernel) abortWaiting(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, abortLimit)
	defer cancel()
	quiet := time.NewTimer(abortQuiet)
	defer quiet.Stop()
	for {
		select {
		case req := <-k.shellRequests:
			req.aborted = true
			k.backlog = append(k.backlog, req)
			quiet.Reset(abortQuiet)
		case <-quiet.C:
			if len(k.shellRequests) == 0 {
				return
			}
		case <-ctx.Done():
			return
		}
	}
}

// peek returns the request that will be handled next, or nil if none is waiting.
func (k *kernel) peek() *request {
	if len(k.backlog) == 0 {
		select {
		case req := <-k.shellRequests:
			k.backlog = append(k.backlog, req)
		default:
			return nil
		}
	}
	return k.backlog[0]
}
