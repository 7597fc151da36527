package worker

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/machine"
	"qonvoy/kernel/internal/panel"
)

// An easel keeps, in the child, the function that draws each open panel.
type easel struct {
	draws sync.Map // panel.Draw by the panel's ID
}

// host lets a cell make panels, one at a time, until the call of leave.
func (e *easel) host(call int, tell func(report) error) (host panel.Host, leave func()) {
	var drawing, left atomic.Bool
	return func() func(*panel.Panel, panel.Draw) {
		if left.Load() || !drawing.CompareAndSwap(false, true) {
			return nil
		}
		_ = tell(report{Verb: verbBeginPanel, Call: call})
		return func(p *panel.Panel, draw panel.Draw) {
			defer drawing.Store(false)
			if p != nil && !left.Load() {
				e.draws.Store(p.ID, draw)
			}
			_ = tell(report{Verb: verbEndPanel, Call: call, Panel: p})
		}
	}, func() { left.Store(true) }
}

func (e *easel) forget(ids []string) {
	for _, id := range ids {
		e.draws.Delete(id)
	}
}

// redraw runs as a cell does, so that it has its own ctx, can be stopped, and has its panics traced.
func (e *easel) redraw(ctx context.Context, move backend.Move) *backend.Error {
	stored, _ := e.draws.Load(move.Panel)
	draw, known := stored.(panel.Draw)
	if !known {
		return backend.AsError(errors.New("these controls have lost their function; run their cell again"))
	}
	failure := machine.Execute(ctx, func(ctx context.Context) error { return draw(ctx, move.Values) })
	if failure == nil {
		return nil
	}
	return &backend.Error{Kind: string(failure.Kind), Message: failure.Message, Traceback: failure.Report()}
}
