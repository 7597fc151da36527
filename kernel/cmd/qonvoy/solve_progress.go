package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"qonvoy/qlib/progress"
)

// withTerminalProgress shows qlib's progress on stderr if that is a terminal, so that logs stay clean.
func withTerminalProgress(ctx context.Context, stderr io.Writer) context.Context {
	file, ok := stderr.(*os.File)
	if !ok {
		return ctx
	}
	if info, err := file.Stat(); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return ctx
	}
	return progress.With(ctx, rewriteProgressLine(stderr))
}

// rewriteProgressLine keeps one line up to date, and blanks it when a task ends.
func rewriteProgressLine(w io.Writer) func(progress.Report) {
	shown, plotting := "", false
	return func(r progress.Report) {
		line := r.Label
		switch {
		case r.Finished:
			line = ""
		case r.Total > 0:
			line = fmt.Sprintf("%s %d%%", r.Label, 100*r.Done/r.Total)
		}
		if c := r.Curve; c != nil && !r.Finished {
			line += fmt.Sprintf(": %.6g at %s %g", c.Y[len(c.Y)-1], c.XLabel, c.X[len(c.X)-1])
		}
		if r.Curve != nil {
			plotting = !r.Finished
		} else if plotting && r.Total == 0 {
			return // an optimizer's bare label would only make the line flicker
		}
		if line != shown {
			fmt.Fprint(w, "\r", strings.Repeat(" ", len(shown)), "\r", line)
			shown = line
		}
	}
}
