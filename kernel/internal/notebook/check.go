package notebook

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"qonvoy/kernel/internal/compare"
)

const uncheckedTag = "skip-check"

var timeMagic = regexp.MustCompile(`(?m)^\s*%%?time`)

// A Baseline is what a notebook's cells held before it was run again.
type Baseline struct {
	book       *Notebook
	outputs    map[*cell][]any
	neverRun   map[*cell]bool
	outOfOrder bool
}

// Baseline keeps the stored outputs for Check. It fails if there are none.
func (n *Notebook) Baseline() (*Baseline, error) {
	b := &Baseline{book: n, outputs: map[*cell][]any{}, neverRun: map[*cell]bool{}}
	stored, runs := 0, 0
	for _, c := range n.cells {
		if !c.isCode() || c.hasTag(skippedTag) {
			continue
		}
		b.outputs[c], _ = c.fields["outputs"].([]any)
		stored += len(b.outputs[c])
		count, wasRun := c.fields["execution_count"].(json.Number)
		b.neverRun[c] = !wasRun && len(b.outputs[c]) == 0
		if wasRun {
			runs++
			b.outOfOrder = b.outOfOrder || string(count) != strconv.Itoa(runs)
		}
	}
	if stored == 0 {
		return nil, fmt.Errorf("%s has no stored outputs to check; save some first, with -o", n.name)
	}
	return b, nil
}

// Check reports to w how the outputs that Run has stored differ from the baseline, and what it has not compared.
// It fails if any differ, or if none could be compared.
func (b *Baseline) Check(w io.Writer, tolerance compare.Tolerance) error {
	comparison := compare.Comparison{Tolerance: tolerance}
	var differing, redrawn, tagged, unreached []string
	for i, c := range b.book.cells {
		number := strconv.Itoa(i + 1)
		stored, known := b.outputs[c]
		switch {
		case c.isCode() && (c.hasTag(uncheckedTag) || c.hasTag(skippedTag)):
			tagged = append(tagged, number)
			continue
		case !known:
			continue
		case c.fields["execution_count"] == nil && strings.TrimSpace(c.source) != "":
			unreached = append(unreached, number)
			continue
		}
		fresh, err := c.outputsAsRead()
		if err != nil {
			return err
		}
		before := comparison.Redrawn
		if differences := comparison.Cell(stored, fresh, timeMagic.MatchString(c.source)); len(differences) > 0 {
			differing = append(differing, number)
			b.describe(w, c, number, differences)
		} else if comparison.Redrawn > before {
			redrawn = append(redrawn, number)
		}
	}

	leftOut := comparison.LeftOut()
	if tagged != nil {
		leftOut = append(leftOut, cellList(tagged)+", tagged to be skipped")
	}
	if unreached != nil {
		leftOut = append(leftOut, cellList(unreached)+", which the run did not reach")
	}
	if leftOut != nil {
		fmt.Fprintf(w, "Not compared: %s.\n", strings.Join(leftOut, "; "))
	}
	if redrawn != nil {
		fmt.Fprintf(w, "A picture has changed in %s, though its text has not; save the run with -o to see it.\n", cellList(redrawn))
	}
	switch {
	case differing != nil:
		if b.outOfOrder {
			fmt.Fprintln(w, "The stored outputs are not from one run from the top, which may be the cause.")
		}
		return fmt.Errorf("%s: the outputs of %s differ from the stored ones", b.book.name, cellList(differing))
	case unreached != nil:
		return errors.New(b.book.name + ": the check is incomplete")
	case comparison.Compared == 0:
		return errors.New(b.book.name + ": no output could be compared")
	}
	_, err := fmt.Fprintf(w, "%s: %s.\n", b.book.name, comparison.Summary())
	return err
}

func (b *Baseline) describe(w io.Writer, c *cell, number string, differences []string) {
	firstLine, _, _ := strings.Cut(strings.TrimSpace(c.source), "\n")
	fmt.Fprintf(w, "Cell %s, %.70q", number, strings.TrimSpace(firstLine))
	if b.neverRun[c] {
		fmt.Fprint(w, ", had not been run when the notebook was saved")
	}
	fmt.Fprintf(w, ":\n  %s\n", strings.ReplaceAll(strings.Join(differences, "\n"), "\n", "\n  "))
}

func cellList(numbers []string) string {
	if len(numbers) == 1 {
		return "cell " + numbers[0]
	}
	return "cells " + strings.Join(numbers, ", ")
}

// outputsAsRead returns the outputs of this run as they would be read back from a file.
func (c *cell) outputsAsRead() (outputs []any, err error) {
	written, err := json.Marshal(c.storedOutputs())
	if err == nil {
		err = newDecoder(string(written)).Decode(&outputs)
	}
	return outputs, err
}
