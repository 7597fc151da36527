package main

import (
	"context"

	"qonvoy/kernel/display"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/sweep"
	"qonvoy/qlib/viz"
)

// withRichOutput adds qlib's pictures and progress bars to a cell's context.
// showProgress is called from any goroutine, one call at a time; nil takes the bars away.
func withRichOutput(ctx context.Context, showProgress func(display.Bundle)) context.Context {
	board := &progressBoard{cell: ctx, show: showProgress}
	return progress.With(display.WithRenderer(ctx, render), board.report)
}

// render adds what viz cannot know, as sweep imports it. A general table of rows would hide which are approximate.
func render(v any) (map[string]any, error) {
	if rows, ok := v.([]sweep.Row); ok {
		return (&sweep.Table{Rows: rows}).MIMEBundle()
	}
	return viz.Render(v)
}
