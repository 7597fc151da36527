package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"qonvoy/internal/version"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/qaoa"
)

const (
	p2JSON = `{"name": "P2", "capacity": 4, "demands": [0, 1, 3, 1, 2],
		"coordinates": [[0.05, 0.68], [0.8, 0.8], [0.97, 0.44], [0.83, 0.25], [0.05, 0.49]]}`
	// freeRouteJSON has the optimum 0.
	freeRouteJSON = `{"capacity": 2, "demands": [0, 1, 1], "distances": [[0, 0, 1], [1, 0, 0], [0, 1, 0]]}`
)

// runOnInstance runs solve, eval or info on a file with the given text. Nothing may go to a stderr that is no terminal.
func runOnInstance(ctx context.Context, t *testing.T, text, line string) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "instance")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	args := strings.Fields(line)
	for i, arg := range args {
		args[i] = strings.ReplaceAll(arg, "FILE", path)
	}
	commands := map[string]func(context.Context, []string, io.Writer, io.Writer) error{"solve": solveCommand, "eval": evalCommand, "info": infoCommand}
	var stdout, stderr bytes.Buffer
	err := commands[args[0]](ctx, args[1:], &stdout, &stderr)
	if stderr.Len() > 0 || err != nil && ctx.Err() == nil && stdout.Len() > 0 {
		t.Errorf("%s: got the error %v, stdout %q and stderr %q", line, err, &stdout, &stderr)
	}
	return stdout.String(), err
}

type jsonFields = map[string]any

func hashOf(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "instance")
	writeErr := os.WriteFile(path, []byte(text), 0o600)
	inst, readErr := cvrp.Read(path)
	hash, err := inst.Hash()
	if err := errors.Join(writeErr, readErr, err); err != nil {
		t.Fatal(err)
	}
	return hash
}

// wantJSONFields compares every field of a command's JSON, to the last digit.
func wantJSONFields(t *testing.T, text, line string, want jsonFields) {
	t.Helper()
	output, err := runOnInstance(t.Context(), t, text, line)
	if !strings.HasPrefix(line, "info") {
		want["version"], want["instance_hash"] = version.String(), hashOf(t, text)
	}
	wantText, wantErr := json.Marshal(want)
	var got, wanted any
	if err := errors.Join(err, wantErr, json.Unmarshal([]byte(output), &got), json.Unmarshal(wantText, &wanted)); err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	if !reflect.DeepEqual(got, wanted) || strings.Count(output, "\n") != 1 {
		t.Errorf("%s\ngot  %swant %s", line, output, wantText)
	}
}

func wantPhrases(t *testing.T, text, line string, phrases ...string) {
	t.Helper()
	output, err := runOnInstance(t.Context(), t, text, line)
	for _, phrase := range phrases {
		if err != nil || !strings.Contains(output, phrase) {
			t.Errorf("%s: got %v and\n%swant %q", line, err, output, phrase)
		}
	}
}

func TestSolvePrintsWhatTheLibraryFinds(t *testing.T) {
	res, err := qaoa.Solve(t.Context(), cvrp.P2(), qaoa.Options{Depth: 2, Seed: 10, Shots: 3})
	if err != nil {
		t.Fatal(err)
	}
	const line = "solve --depth 2 FILE --seed=010 --shots 3 --mixer grover --encoding permutation --engine spectrum --objective energy --optimizer lbfgs"
	wantPhrases(t, p2JSON, line, res.String()+"\n")
	wantJSONFields(t, p2JSON, line+" --json", jsonFields{
		"name": "P2", "rounding": "none", "encoding": "permutation", "mixer": "grover", "engine": "spectrum", "qubits": 33,
		"depth": 2, "seed": 10, "shots": 3, "objective": "energy", "value": res.Energy, "optimizer": "lbfgs", "gammas": res.Angles.Gamma, "betas": res.Angles.Beta,
		"energy": res.Energy, "optimum": res.Optimum, "gap": res.Gap, "optimality_ratio": res.OptimalityRatio, "feasibility_ratio": 1,
		"best":   jsonFields{"cost": res.Best.Cost, "routes": res.Best.Routes},
		"before": jsonFields{"energy": res.Before.Energy, "gap": res.Before.Gap, "optimality_ratio": 14.0 / 192, "feasibility_ratio": 1},
		"baselines": jsonFields{
			"uniform_optimality_ratio": 14.0 / 192, "gain": res.OptimalityRatio / (14.0 / 192), "gain_bound": 25, "shots_99": 13, "uniform_shots_99": 61,
			"savings": jsonFields{"cost": res.Baselines().Savings.Cost, "routes": res.Baselines().Savings.Routes},
		},
	})
	wantPhrases(t, p2JSON, "solve FILE", "depth 1, grover mixer, seed 0", "best of 1024 shots")
}

func TestEvalPrintsTheMetrics(t *testing.T) {
	wantPhrases(t, p2JSON, "eval FILE --gammas -5.281121751,-5.995848248 --betas=-3.467536813,-4.877675694", "depth 2", "0.0570297", "0.4315")
}

func TestAnInfiniteGapIsNullInJSON(t *testing.T) {
	wantJSONFields(t, freeRouteJSON, "eval FILE --gammas=0 --betas=0 --json", jsonFields{
		"name": "instance", "rounding": "none", "encoding": "permutation", "mixer": "grover", "engine": "spectrum", "qubits": 10,
		"depth": 1, "gammas": []int{0}, "betas": []int{0},
		"energy": 1.75, "optimum": 0, "gap": nil, "optimality_ratio": 0.25, "feasibility_ratio": 1,
	})
	wantPhrases(t, freeRouteJSON, "solve FILE --json", `"before":{"energy":1.75,"gap":null`)
}

func TestRoutingCommandsRefuseBadUsage(t *testing.T) {
	for line, want := range map[string]string{
		"solve":                                     "needs an instance file",
		"info FILE FILE":                            "takes one instance file",
		"solve FILE --depth 0":                      "--depth is 0",
		"solve FILE --shots 0":                      "--shots is 0",
		"solve FILE --seed 1.5":                     "whole number",
		"solve FILE --mixer whisk":                  "available: grover",
		"solve FILE --encoding morse":               "available: permutation",
		"solve FILE --objective fame":               "available: energy",
		"solve FILE --optimizer luck":               "available: lbfgs, cobyla",
		"eval FILE --encoding qubo --mixer grover":  "--mixer grover needs --encoding permutation",
		"eval FILE --mixer x":                       "needs --encoding qubo",
		"solve FILE --steps 3":                      "need --encoding qubo",
		"solve FILE --vehicles 0":                   "at least 1",
		"solve FILE --load-penalty 0":               "above 0",
		"solve FILE --step-penalty inf":             "a finite number",
		"solve FILE --betas=1":                      "needs both --gammas and --betas",
		"solve FILE --gammas=1 --betas=1 --depth 2": "--depth is 2, but",
		"solve FILE --max-evaluations 9":            "needs a single run",
		"solve FILE --bin-width 0":                  "a finite number above 0",
		"solve FILE --bin-width 1 --mixer ring":     "needs the grover mixer",
		"solve FILE --bin-width 1 --encoding qubo":  "needs the grover mixer",
		"solve FILE --bin-width 1 --engine sparse":  "and the spectrum engine",
		"eval FILE --engine steam":                  "available: auto, spectrum",
		"info FILE --rounding down":                 "available: none, nearest, up",
		"eval FILE --gammas=1":                      "needs both --gammas and --betas",
		"eval FILE --gammas=1,2 --betas=1":          "--gammas has 2 and --betas has 1",
		"eval FILE --gammas=1,,2 --betas=1,2":       `"" is not a finite number`,
		"eval FILE --gammas=1 --betas=NaN":          `"NaN" is not a finite number`,
		"eval FILE --gammas=1 --gammas=2":           "given twice",
	} {
		_, err := runOnInstance(t.Context(), t, p2JSON, line)
		if _, isUsage := errors.AsType[usageError](err); !isUsage || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a usage error with %q", line, err, want)
		}
	}
}

func TestRoutingCommandsFailWithTheCause(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, line := range []string{"solve FILE", "eval --gammas=1 --betas=1 FILE", "info --json FILE"} {
		if _, err := runOnInstance(t.Context(), t, p2JSON, line+".absent"); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("%s: a missing file gives %v", line, err)
		}
		_, err := runOnInstance(t.Context(), t, strings.Replace(p2JSON, "4,", "2,", 1), line)
		if err == nil || !strings.HasSuffix(err.Error(), "instance:1: customer 2 has demand 3, above the capacity 2") {
			t.Errorf("%s: a heavy customer gives %v", line, err)
		}
		if _, err := runOnInstance(stopped, t, p2JSON, line); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: stopping gives %v", line, err)
		}
	}
}

func TestTheProgressLineIsRewrittenAndThenBlanked(t *testing.T) {
	var terminal strings.Builder
	report := rewriteProgressLine(&terminal)
	for _, done := range []int{0, 1, 500} {
		report(progress.Report{Label: "Go", Done: done, Total: 1000})
	}
	report(progress.Report{Label: "Go", Finished: true})
	if got, want := terminal.String(), "\r\rGo 0%"+"\r     \rGo 50%"+"\r      \r"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
