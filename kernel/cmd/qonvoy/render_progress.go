package main

import (
	"context"
	"fmt"
	"html"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"qonvoy/kernel/display"
	"qonvoy/qlib/progress"
)

const (
	// barPause is both the age at which a task gets its bar, and the least time between two drawings.
	barPause = 200 * time.Millisecond
	maxBars  = 4
	// barCells is the width of a bar in plain text.
	barCells = 20
)

// A progressBoard shows one bar for each of a cell's tasks that takes a while.
type progressBoard struct {
	cell context.Context
	show func(display.Bundle)

	mu        sync.Mutex
	tasks     []openTask // oldest first, so that a task stands above those nested in it
	shown     string     // the text of the bars on display
	scheduled bool
}

type openTask struct {
	progress.Report
	started time.Time
}

func (b *progressBoard) report(r progress.Report) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch i := b.find(r); {
	case r.Finished && i >= 0:
		b.tasks = slices.Delete(b.tasks, i, i+1)
	case i >= 0:
		b.tasks[i].Report = r
	case !r.Finished:
		b.tasks = append(b.tasks, openTask{r, time.Now()})
	}
	if len(b.tasks) == 0 {
		b.draw(nil) // at once, so that the bar is gone before whatever the cell prints next
		return
	}
	b.schedule()
}

// find returns the index of the task that r continues, or -1. Reports do not tell like tasks apart. Taking
// the nearest one behind means that no bar runs backwards, and that none is left when all have finished.
func (b *progressBoard) find(r progress.Report) int {
	nearest := -1
	for i, task := range b.tasks {
		if task.Label == r.Label && task.Total == r.Total && task.Done <= r.Done &&
			(nearest < 0 || task.Done > b.tasks[nearest].Done) {
			nearest = i
		}
	}
	return nearest
}

func (b *progressBoard) schedule() {
	if !b.scheduled {
		b.scheduled = true
		time.AfterFunc(barPause, b.refresh)
	}
}

func (b *progressBoard) refresh() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.scheduled = false
	if b.cell.Err() != nil {
		b.draw(nil)
		return
	}
	slow := b.tasks
	if young := slices.IndexFunc(slow, func(t openTask) bool { return time.Since(t.started) < barPause }); young >= 0 {
		slow = slow[:young]
		b.schedule()
	}
	b.draw(slow)
}

func (b *progressBoard) draw(tasks []openTask) {
	var lines, rows []string
	plotted := false
	for _, task := range tasks[:min(len(tasks), maxBars)] {
		if task.Curve == nil || task.Done != 0 || task.Total != 0 { // a task that counts nothing has only its curve to show
			line, row := task.bar()
			lines, rows = append(lines, line), append(rows, row)
		}
		if task.Curve != nil && !plotted { // one is enough, and keeps the updates small
			line, picture := drawCurve(task.Curve)
			lines, rows, plotted = append(lines, line), append(rows, picture), true
		}
	}
	if hidden := len(tasks) - maxBars; hidden > 0 {
		more := fmt.Sprintf("and %d more", hidden)
		lines, rows = append(lines, more), append(rows, "<div>"+more+"</div>")
	}
	text := strings.Join(lines, "\n")
	if text == b.shown {
		return
	}
	b.shown = text
	if len(tasks) == 0 {
		b.show(nil)
		return
	}
	b.show(display.Bundle{"text/plain": text, "text/html": strings.Join(rows, "")})
}

func oneLine(label string) string {
	return strings.Join(strings.FieldsFunc(label, unicode.IsControl), " ")
}

// bar draws the task as a line of text, and as HTML that takes the theme's text colour.
// The label is in a code element, where MathJax leaves dollar signs alone.
func (t openTask) bar() (line, row string) {
	label := oneLine(t.Label)
	percent, status := 0, fmt.Sprintf("%d done", t.Done)
	if t.Total > 0 {
		percent = int(max(0, min(100, 100*float64(t.Done)/float64(t.Total))))
		status = fmt.Sprintf("%d%%", percent)
	}
	filled := percent * barCells / 100
	line = fmt.Sprintf("[%s%s] %s: %s", strings.Repeat("#", filled), strings.Repeat("-", barCells-filled), label, status)
	row = fmt.Sprintf(`<div style="margin:2px 0">`+
		`<span style="display:inline-block;width:240px;height:10px;margin-right:10px;background-color:rgba(128,128,128,0.3)">`+
		`<span style="display:block;width:%d%%;height:10px;background-color:#2288cc"></span></span>`+
		`<code style="font-family:inherit;background-color:transparent">%s: %s</code></div>`,
		percent, html.EscapeString(label), status)
	return line, row
}
