//go:build unix

package faulttest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"qonvoy/kernel/internal/testclient"
)

func TestAFailureAmong500QueuedCellsAbortsOnlyThoseBehindIt(t *testing.T) {
	k, c := start(t)
	const failing = 120
	comm := c.slider("")
	ids := []string{c.send(`lab.Await("go")`)}
	var moves []string
	for i := 1; i <= 500; i++ {
		code := "kept++"
		if i == failing {
			code = `panic("here")`
		}
		if ids = append(ids, c.Shell.Request("execute_request", fields{"code": code})); i%50 == 0 {
			moves = append(moves, c.move(comm, i))
		}
	}
	k.awaitRead(c.Shell, "shell")
	k.release()
	published := c.watch(slices.Concat(ids, moves)...)
	for i, id := range ids {
		want := map[bool]string{true: "ok", false: "aborted"}[i < failing]
		if i == failing {
			want = "Panic"
		}
		if got := outcome(c.reply(id)); got != want {
			t.Fatalf("cell %d gave %s, want %s", i, got, want)
		}
	}
	if last := testclient.JSON(published[moves[len(moves)-1]]); !strings.Contains(last, `"text/plain":"500"`) {
		t.Errorf("the last move gave %s", last)
	}
	c.expect("fmt.Print(kept)", fmt.Sprint(42+failing-1))
}

var endless = []string{
	"for {}",
	"for i := 0; ; i++ { fmt.Println(i); time.Sleep(1000) }",
	"for i := 0; ; i++ { lab.Show(ctx, i) }",
	"time.Sleep(time.Hour)",
	"<-ctx.Done(); select {}",
	"{ c := make(chan int); for range 4 { go func() { for { c <- 1 } }() }; for range c {} }",
	"func spin(n int) { defer func() { recover() }(); for n > 0 { spin(n - 1) } }\nspin(50)",
	"{ var word string; for { fmt.Scan(&word) } }",
	"lab.Slider(ctx, func(float64) { for {} })",
	"%timeit for {}",
	"!sleep 600",
}

func TestAHundredInterruptsAtRandomMoments(t *testing.T) {
	k, c := start(t)
	random := rand.New(rand.NewPCG(7, 100))
	pause := func() { time.Sleep(time.Duration(random.Int64N(1 << random.IntN(25)))) } // up to 17 ms
	comm := c.slider("for x > 0 {}")
	worker := c.workerID()
	for round := range 100 {
		switch kind := random.IntN(len(endless) + 4); {
		case kind < len(endless): // a stop counts from the cell's busy status on
			id := c.send(endless[kind])
			c.awaitFrom(id, "status")
			if pause(); round%4 == 0 {
				must(0, k.Process.Signal(os.Interrupt))
			} else {
				c.interrupt()
			}
			c.finish(id, "Interrupted")
		case kind == len(endless):
			id := c.move(comm, 1+round)
			c.awaitFrom(id, "status")
			pause()
			c.interrupt()
			if drawn := testclient.JSON(c.watch(id)); !strings.Contains(drawn, "Interrupted") {
				t.Fatalf("the drawing gave %s", drawn)
			}
		default: // it may come before the cell, in it or after it
			id := c.send("lab.Count(3)")
			pause()
			c.interrupt()
			reply, published := c.Finish(c.Shell, id)
			if got := outcome(reply); got != "Interrupted" && (got != "ok" || testclient.Text(published, "stdout") != counted(3)) {
				t.Fatalf("the short cell gave %v", published)
			}
		}
		c.expectVariablesKept()
	}
	if c.workerID() != worker {
		t.Error("the worker was replaced")
	}
}

func TestAWorkerKilledAtAnyMomentFailsOneRequest(t *testing.T) {
	_, c := start(t)
	random := rand.New(rand.NewPCG(7, 9))
	for _, code := range endless {
		worker := c.workerID()
		running, question, queued := c.send(code), c.Shell.Request("complete_request", fields{"code": "lab.Cou"}), c.send("lab.Count(2)")
		c.awaitFrom(running, "execute_input")
		time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
		must(0, syscall.Kill(worker, syscall.SIGKILL))
		// If it died before the cell reached it, the cell runs in the next worker.
		for message := c.IOPub.Next(); message.Type != "error"; message = c.IOPub.Next() {
			if strings.Contains(fmt.Sprint(message.Content["text"]), "died before this cell") {
				c.interrupt()
			}
		}
		published := c.watch(running, question, queued)
		if reply := c.reply(running); outcome(reply) != "Interrupted" && !strings.Contains(fmt.Sprint(reply["evalue"]), "SIGKILL") {
			t.Fatalf("%s gave %v", code, reply)
		}
		if matches := fmt.Sprint(c.reply(question)["matches"]); matches != "[Count]" || outcome(c.reply(queued)) != "ok" ||
			testclient.Text(published[queued], "stdout") != counted(2) {
			t.Fatalf("after %s came %s and %v", code, matches, published[queued])
		}
	}
}

func TestAWorkerKilledInADrawingClosesItsControls(t *testing.T) {
	k, c := start(t)
	comm := c.slider(`for x > 0 { lab.Await("go") }`)
	worker := c.workerID()
	k.release()
	moved := c.move(comm, 1)
	testclient.Eventually(t, "the drawing", func() bool { _, err := os.Stat(filepath.Join(k.Dir, "go")); return err != nil })
	must(0, syscall.Kill(worker, syscall.SIGKILL))
	c.watch(moved, c.move(comm, 2))
	testclient.Eventually(t, "the comms to close", func() bool {
		reply, _ := c.Ask("comm_info_request", fields{})
		return len(reply["comms"].(fields)) == 0
	})
	if _, published := c.Execute("1"); !strings.Contains(testclient.Text(published, "stderr"), "SIGKILL") {
		t.Errorf("the next cell gave %v", published)
	}
}

func TestAFullDiskLeavesTheEarlierNotebookWhole(t *testing.T) {
	t.Parallel()
	const script, earlier = "lab.Count(20_000)", `{"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}`
	cmd, log := command(t, "ulimit -f 16; ", "run", "in.go", "-o", "out.ipynb")
	out := filepath.Join(cmd.Dir, "out.ipynb")
	must(0, os.WriteFile(filepath.Join(cmd.Dir, "in.go"), []byte(script), 0o600))
	must(0, os.WriteFile(out, []byte(earlier), 0o600))
	if _ = cmd.Run(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(log.String(), "cannot write out.ipynb: file too large") {
		t.Errorf("the run ended with %v", cmd.ProcessState)
	}
	if text, files := must(os.ReadFile(out)), must(os.ReadDir(cmd.Dir)); string(text) != earlier || len(files) != 2 {
		t.Errorf("the notebook has %.100q, and its folder %v", text, files)
	}
}

// A count is a process's goroutines and live bytes.
type count struct{ goroutines, bytes int }

func (k *kernel) census(c *client) (counts [2]count) {
	before := len(k.log.String())
	inWorker := c.finish(c.send("fmt.Print(lab.Census())"), "ok")
	must(0, k.Process.Signal(syscall.SIGUSR1))
	testclient.Eventually(k.t, "the kernel's census", func() bool { return len(k.log.String()) > before })
	for i, line := range []string{k.log.String()[before:], inWorker} {
		must(fmt.Sscanf(line, "census %d %d", &counts[i].goroutines, &counts[i].bytes))
	}
	return counts
}

func TestManyCellsLeaveBothProcessesFlat(t *testing.T) {
	k, c := start(t)
	kinds := [][2]string{
		{"kept + N", "ok"}, {"fmt.Println(N)", "ok"}, {"lab.Show(ctx, N)", "ok"}, {"big := make([]byte, 1<<14+N)", "ok"},
		{"func f() int { return N }", "ok"}, {"panic(N)", "Panic"}, {"N +", "CompileError"}, {"unknownN", "CompileError"},
	}
	run := func(cells int) {
		var ids []string
		for i := range cells {
			if ids = append(ids, c.send(strings.ReplaceAll(kinds[i%len(kinds)][0], "N", fmt.Sprint(i)))); len(ids) < 80 && i < cells-1 {
				continue
			}
			for j, id := range ids {
				c.finish(id, kinds[j%len(kinds)][1])
			}
			ids = nil
		}
	}
	run(2 * len(kinds))
	before := k.census(c)
	run(manyCells)
	// The kernel remembers recent signatures and cells, up to limits that these do not reach.
	const noise = 200_000
	for i, allowed := range []int{noise + 150*manyCells, noise} {
		var after count
		testclient.Eventually(t, "goroutines to end", func() bool {
			after = k.census(c)[i]
			return after.goroutines <= before[i].goroutines
		})
		if t.Logf("%s: %+v, then %+v", []string{"kernel", "worker"}[i], before[i], after); after.bytes-before[i].bytes > allowed {
			t.Errorf("it may grow by %d bytes", allowed)
		}
	}
}
