package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/qaoa"
)

func reportOf(t *testing.T, line string) (report jsonFields) {
	t.Helper()
	output, err := runOnInstance(t.Context(), t, p2JSON, line+" --json")
	if err = errors.Join(err, json.Unmarshal([]byte(output), &report)); err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return report
}

func commaList(numbers any) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ",")
}

func TestSolveTakesEachObjective(t *testing.T) {
	if r := reportOf(t, "solve FILE --objective optimality"); r["objective"] != "optimality" || r["value"] != r["optimality_ratio"] || r["value"].(float64) < 0.346 {
		t.Errorf("got %v", r)
	}
	r := reportOf(t, "solve FILE --objective cvar --objective-shots 50 --max-evaluations 12")
	if run := r["run"].(jsonFields); r["optimizer"] != "spsa" || r["alpha"] != 0.1 || r["value_is_estimate"] != true || len(run["values"].([]any)) != 12 {
		t.Errorf("got %v", r)
	}
}

func TestNamingSPSAKeepsTheStepsThatSolveFits(t *testing.T) {
	want, err := qaoa.Solve(t.Context(), cvrp.P2(), qaoa.Options{ObjectiveShots: 20})
	for _, flags := range []string{"", "--optimizer spsa", "--max-evaluations 2000"} {
		if got := reportOf(t, "solve FILE --objective-shots 20 "+flags)["energy"]; err != nil || got != want.Energy {
			t.Errorf("%q: got %v; want %v, %v", flags, got, want, err)
		}
	}
}

func TestEvalRepeatsAScheduledSolve(t *testing.T) {
	solved := reportOf(t, "solve FILE --depth 5 --schedule fourier --terms 2 --objective cvar --alpha 0.95")
	state := fmt.Sprintf("FILE --depth 5 --schedule fourier --alpha 0.95 --gammas=%s --betas=%s", commaList(solved["gamma_parameters"]), commaList(solved["beta_parameters"]))
	if r := reportOf(t, "eval "+state); r["energy"] != solved["energy"] || r["cvar"].(jsonFields)["value"] != solved["value"] || r["terms"] != 2.0 || r["depth"] != 5.0 {
		t.Errorf("got %v\nafter %v", r, solved)
	}
	if r := reportOf(t, "solve --objective cvar "+state); r["value"].(float64) > solved["value"].(float64)+1e-12 || r["depth"] != 5.0 {
		t.Errorf("got %v\nafter %v", r, solved)
	}
	wantPhrases(t, p2JSON, "eval "+state, fmt.Sprintf("CVaR at α = 0.95: %.6g", solved["value"]))
}

func TestObjectiveFlagsMustFitTogether(t *testing.T) {
	for line, want := range map[string]string{
		"solve FILE --alpha 0.5":                         "--alpha needs --objective cvar",
		"solve FILE --objective cvar --alpha 2":          "at most 1",
		"solve FILE --schedule ramp --terms 3":           "--terms needs",
		"eval FILE --gammas=1 --betas=1 --schedule ramp": "needs a --depth",
		"eval FILE --gammas=1 --betas=1 --depth 3":       "as many free angles as layers",
	} {
		if _, err := runOnInstance(t.Context(), t, p2JSON, line); !errors.As(err, new(usageError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

func TestAnInterruptedSolvePrintsItsBest(t *testing.T) {
	for flags, want := range map[string]string{"": "warning: stopped early", "--json": `"stopped":true`} {
		ctx, stop := context.WithCancel(t.Context())
		ctx = progress.With(ctx, func(r progress.Report) {
			if r.Label == "Optimizing angles" {
				stop()
			}
		})
		if output, err := runOnInstance(ctx, t, p2JSON, "solve FILE --depth 9 "+flags); !errors.Is(err, context.Canceled) || !strings.Contains(output, want) {
			t.Errorf("got %v and\n%s", err, output)
		}
		stop()
	}
}
