package main

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/sweep"
)

func TestSweepWritesItsTableEvenIfARunFails(t *testing.T) {
	dir := t.TempDir()
	large, err := cvrp.Random(cvrp.RandomOptions{Customers: 30})
	if err != nil {
		t.Fatal(err)
	}
	for name, inst := range map[string]*cvrp.Instance{"p2.json": cvrp.P2(), "large.json": large} {
		if err := inst.Save(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
	spec, out := filepath.Join(dir, "spec.json"), filepath.Join(dir, "new", "out")
	for _, c := range []struct {
		instances, tally, failure string
		lines                     int
	}{
		{`"p2.json"`, "2 of 2 runs are stored, 0 of them from before", "", 3},
		{`"large.json", "p2.json"`, "2 of 4 runs are stored, 2 of them from before", "2 of 4 runs failed", 5},
	} {
		if err := os.WriteFile(spec, []byte(`{"instances": [`+c.instances+`], "mixers": ["ring"], "seeds": [1, 2]}`), 0o666); err != nil {
			t.Fatal(err)
		}
		var stdout, stderr bytes.Buffer
		err := sweepCommand(t.Context(), []string{spec, "--out", out}, &stdout, &stderr)
		if (err != nil) != (c.failure != "") || err != nil && !strings.Contains(err.Error(), c.failure) {
			t.Errorf("the error is %v, want %q", err, c.failure)
		}
		results, _ := os.ReadFile(filepath.Join(out, "results.csv"))
		if !strings.Contains(stderr.String(), c.tally) || !strings.Contains(stdout.String(), "4.20042") || bytes.Count(results, []byte("\n")) != c.lines {
			t.Errorf("%s\n%s\n%s", &stdout, &stderr, results)
		}
	}
}

func TestSweepFlags(t *testing.T) {
	for line, want := range map[string]any{
		"s --out d --memory 2G --cores 3": sweep.Options{Dir: "d", Memory: "2G", Workers: 3},
		"s --out d --slurm --memory 2G --cores 3 --partition p --account a --time 5 --tasks 7 --sbatch=--qos=x --sbatch --nice --program q --detach": sweep.Options{
			Dir: "d", Slurm: &sweep.Slurm{
				Memory: "2G", Cores: 3, Partition: "p", Account: "a", Time: "5", Tasks: 7, Args: []string{"--qos=x", "--nice"}, Program: "q", Detach: true,
			}},
		"s --out d --time 5": "--time needs --slurm",
		"s":                  "sweep needs a folder for its results, as in --out results",
		"--out d":            "sweep takes one spec file, but got 0",
	} {
		_, opts, err := parseSweepFlags(strings.Fields(line), new(bytes.Buffer))
		var got any = opts
		if err != nil {
			got = err.Error()
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", line, got, want)
		}
	}
}
