package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/progress"
	"qonvoy/qlib/qaoa"
)

func TestRowsEqualSolve(t *testing.T) {
	p2, small := cvrp.P2(), random(2, 1)
	free := &cvrp.Instance{Capacity: 2, Demands: []int{0, 1, 1}, Distances: [][]float64{{0, 0, 0}, {0, 0, 1}, {0, 1, 0}}}
	start := qaoa.Angles{Gamma: []float64{1, 2}, Beta: []float64{3, 4}}
	for name, c := range map[string]struct {
		inst *cvrp.Instance
		spec Spec
		want []qaoa.Options
	}{
		"defaults": {p2, Spec{}, []qaoa.Options{{}}},
		"order": {p2, Spec{Depths: []int{2, 1}, Seeds: []int{7, -1}},
			[]qaoa.Options{{Depth: 2, Seed: 7}, {Depth: 2, Seed: -1}, {Depth: 1, Seed: 7}, {Depth: 1, Seed: -1}}},
		"mixers": {small, Spec{Mixers: []qaoa.Mixer{qaoa.Ring, qaoa.Grover, qaoa.X}, Base: qaoa.Options{QUBO: encode.QUBOOptions{LoadPenalty: 0.001}}},
			[]qaoa.Options{{Mixer: qaoa.Ring}, {}, {Encoding: qaoa.QUBO, QUBO: encode.QUBOOptions{LoadPenalty: 0.001}}}},
		"optimizers": {p2, Spec{Optimizers: []string{"L-BFGS", "spsa", "NelderMead"}, MaxEvaluations: 40, Seeds: []int{3}},
			[]qaoa.Options{{Seed: 3}, {Seed: 3, Optimizer: optim.SPSA{Seed: 3, MaxEvaluations: 40}}, {Seed: 3, Optimizer: optim.NelderMead{MaxEvaluations: 40}}}},
		"objectives": {p2, Spec{Objectives: []qaoa.Objective{qaoa.Optimality, qaoa.CVaR}, Base: qaoa.Options{Alpha: 0.3}},
			[]qaoa.Options{{Objective: qaoa.Optimality}, {Objective: qaoa.CVaR, Alpha: 0.3}}},
		"named default": {small, Spec{Optimizers: []string{"spsa"}, Base: qaoa.Options{ObjectiveShots: 10, Depth: 6, Schedule: qaoa.Ramp}},
			[]qaoa.Options{{ObjectiveShots: 10, Depth: 6, Schedule: qaoa.Ramp}}},
		"schedules": {p2, Spec{Schedules: []qaoa.Schedule{qaoa.Ramp, qaoa.Fourier}, Base: qaoa.Options{Depth: 3, Terms: 2}},
			[]qaoa.Options{{Depth: 3, Schedule: qaoa.Ramp}, {Depth: 3, Schedule: qaoa.Fourier, Terms: 2}}},
		"estimated":    {small, Spec{Base: qaoa.Options{ObjectiveShots: 10, Seed: 5}}, []qaoa.Options{{ObjectiveShots: 10, Seed: 5}}},
		"start":        {p2, Spec{Base: qaoa.Options{Start: start, GammaUnit: 2}}, []qaoa.Options{{Start: start, GammaUnit: 2}}},
		"binned":       {p2, Spec{Base: qaoa.Options{BinWidth: 0.01, Shots: 3}}, []qaoa.Options{{BinWidth: 0.01, Shots: 3}}},
		"gates":        {small, Spec{Base: qaoa.Options{Engine: qaoa.Sparse}}, []qaoa.Options{{Engine: qaoa.Sparse}}},
		"infinite gap": {free, Spec{Base: qaoa.Options{Mixer: qaoa.Ring}}, []qaoa.Options{{Mixer: qaoa.Ring}}},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.Instances = []*cvrp.Instance{c.inst}
			opts := Options{Dir: t.TempDir()}
			fresh, stored := run(t, c.spec, opts), run(t, c.spec, opts)
			if wantSame(t, stored, fresh); len(fresh.Rows) != len(c.want) || fresh.Reused != 0 || stored.Reused != len(c.want) {
				t.Fatalf("%d rows, of which %d and then %d were reused", len(fresh.Rows), fresh.Reused, stored.Reused)
			}
			for i, r := range stored.Rows {
				for _, options := range []qaoa.Options{c.want[i], r.Options} {
					res := must(qaoa.Solve(t.Context(), c.inst, options))
					got := fmt.Sprintf("%#v", []any{r.Metrics, r.Before, r.Value, r.Angles, r.Parameters, r.Best.Routes, r.Best.Cost, r.Status, r.InstanceHash})
					want := fmt.Sprintf("%#v", []any{res.Metrics, res.Before, res.Value, res.Angles, res.Parameters, res.Best.Routes, res.Best.Cost, res.Status, res.InstanceHash})
					if got != want {
						t.Errorf("row %d is\n%s\nwant\n%s", i, got, want)
					}
				}
			}
		})
	}
}

// A field that is added to one of these must be added to what a sweep stores.
func TestStoredFormsKnowEveryField(t *testing.T) {
	for _, c := range []struct {
		original, stored any
		more             int
	}{
		// Encoding follows from Mixer. Start makes two fields, and the instance and MaxEvaluations one each.
		{qaoa.Options{}, inputs{}, 2},
		{qaoa.Metrics{}, metrics{}, 0},
		{qaoa.Binning{}, binning{}, 0},
	} {
		if got, want := reflect.TypeOf(c.stored).NumField(), reflect.TypeOf(c.original).NumField()+c.more; got != want {
			t.Errorf("%T has %d fields, and %T calls for %d", c.stored, got, c.original, want)
		}
	}
}

func TestTableDoesNotDependOnCoresOrOrder(t *testing.T) {
	want := run(t, manyRuns(), Options{Workers: 1})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	backwards, dir := manyRuns(), t.TempDir()
	slices.Reverse(backwards.Instances)
	slices.Reverse(backwards.Depths)
	slices.Reverse(backwards.Mixers)
	beside := inBackground(t.Context(), backwards, Options{Dir: dir})
	wantSame(t, run(t, manyRuns(), Options{Dir: dir}), want)
	must(beside())
	if n := len(storedRuns(dir)); n != len(want.Rows) {
		t.Errorf("two sweeps stored %d runs, want %d", n, len(want.Rows))
	}
	dir = t.TempDir()
	run(t, backwards, Options{Dir: dir})
	wantSame(t, run(t, manyRuns(), Options{Dir: dir}), want)
}

func TestKilledSweepResumes(t *testing.T) {
	want := run(t, manyRuns(), Options{})
	rng, partial := rand.New(rand.NewPCG(1, 2)), 0
	for range 4 {
		dir := t.TempDir()
		for range 4 {
			goal := min(len(storedRuns(dir))+rng.IntN(12), len(want.Rows))
			child := startChild(t, "local", dir)
			await(t, "stored runs", func() bool { return len(storedRuns(dir)) >= goal })
			time.Sleep(time.Duration(rng.IntN(5000)) * time.Microsecond)
			_ = child.Process.Kill()
			_ = child.Wait()
			if n := len(storedRuns(dir)); n > 0 && n < len(want.Rows) {
				partial++
			}
		}
		kept := len(storedRuns(dir))
		got := run(t, manyRuns(), Options{Dir: dir})
		if wantSame(t, got, want); got.Reused != kept || len(got.Notes) > 0 || saved(t, got) != saved(t, want) {
			t.Errorf("%d of %d stored runs were reused, with the notes %q", got.Reused, kept, got.Notes)
		}
	}
	if partial == 0 {
		t.Error("no kill came in the middle of a sweep")
	}
}

func TestOnlyWhatIsNewRuns(t *testing.T) {
	opts, inst := Options{Dir: t.TempDir()}, cvrp.P2()
	spec := Spec{Instances: []*cvrp.Instance{inst}}
	for _, step := range []struct {
		what          string
		change        func()
		rows, reusing int
	}{
		{"first", func() {}, 1, 0},
		{"spelled-out defaults", func() {
			spec.Depths, spec.Optimizers = []int{1}, []string{"lbfgs"}
			spec.Base = qaoa.Options{Shots: 1024, Mixer: qaoa.Grover, Engine: qaoa.Auto, Encoding: qaoa.Permutation, Objective: qaoa.Energy}
		}, 1, 1},
		{"widened", func() { spec.Depths, spec.Seeds = []int{2, 1}, []int{1, 0} }, 4, 1},
		{"renamed", func() { inst.Name = "other" }, 4, 4},
		{"another optimizer", func() { spec.Optimizers, spec.MaxEvaluations = []string{"lbfgs", "cobyla"}, 9 }, 8, 4},
		{"more evaluations", func() { spec.MaxEvaluations++ }, 8, 4},
		{"other shots", func() { spec.Base.Shots = 2 }, 8, 0},
		{"moved by one bit", func() { inst.Coordinates[1][0] = math.Nextafter(inst.Coordinates[1][0], 1) }, 8, 0},
	} {
		step.change()
		var last progress.Report
		table := must(Run(progress.With(t.Context(), func(r progress.Report) { last = r }), spec, opts))
		if table.Count(Done) != step.rows || table.Reused != step.reusing || last.Done != step.rows-step.reusing || last.Total != last.Done {
			t.Errorf("%s: %d rows, %d reused, progress %+v", step.what, table.Count(Done), table.Reused, last)
		}
	}
}

func TestDamagedFilesAreRunAgain(t *testing.T) {
	opts := Options{Dir: t.TempDir()}
	want, files := run(t, twelveRuns(), opts), storedRuns(opts.Dir)
	text := func(i int) string { return string(must(os.ReadFile(files[i]))) }
	harms := []string{"", text(1)[:300], strings.Replace(text(2), `"gap":0.`, `"gap":1.`, 1), text(11), "{}", "\x00\x00"}
	for i, content := range harms {
		check(t, os.WriteFile(files[i], []byte(content), 0o666))
	}
	got := run(t, twelveRuns(), opts)
	if wantSame(t, got, want); got.Reused != 12-len(harms) || len(got.Notes) != len(harms) {
		t.Errorf("%d reused, with the notes %q", got.Reused, got.Notes)
	}
	wantText(t, got, "note: "+files[2]+" is damaged")

	newer := strings.Replace(text(0), `"version":1`, `"version":2`, 1)
	check(t, os.WriteFile(files[0], []byte(newer), 0o666))
	_, err := Run(t.Context(), twelveRuns(), opts)
	if wantText(t, err, files[0], "version 2", "newer release"); text(0) != newer {
		t.Error("a later release's file was replaced")
	}
}

func TestFailedRunIsRecorded(t *testing.T) {
	opts := Options{Dir: t.TempDir()}
	table := run(t, Spec{Instances: []*cvrp.Instance{random(40, 1), cvrp.P1()}, Seeds: []int{1, 2}}, opts)
	failed := table.Rows[0]
	if table.Count(Failed) != 2 || table.Count(Done) != 2 || !math.IsNaN(failed.Gap) || len(storedRuns(opts.Dir)) != 2 {
		t.Fatal(table)
	}
	wantText(t, table, "4 runs, 2 failed", "failed: random-40-seed-1, depth 1, grover mixer, lbfgs, seed 1", "40 customers")
	wantText(t, saved(t, table), "seed-1,40,1,grover,lbfgs,energy,free,1,failed,,,,")
	wantText(t, string(must(os.ReadFile(filepath.Join(opts.Dir, "runs", failed.Key+failedSuffix)))), "40 customers")
}

func TestStoppedSweepKeepsOnlyFinishedRuns(t *testing.T) {
	opts := Options{Dir: t.TempDir(), Workers: 2}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result := inBackground(ctx, Spec{Instances: []*cvrp.Instance{random(7, 1)}, Depths: []int{2000, 1, 1999}}, opts)
	await(t, "the short run", func() bool { return len(storedRuns(opts.Dir)) == 1 })
	stop()
	table, err := result()
	if files := must(os.ReadDir(filepath.Join(opts.Dir, "runs"))); !errors.Is(err, context.Canceled) || table.Count(Pending) != 2 || len(files) != 1 {
		t.Errorf("the error %v, the files %v, and\n%v", err, files, table)
	}
}

func TestBadOptions(t *testing.T) {
	dir, file := t.TempDir(), filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(file, nil, 0o666))
	for want, opts := range map[string]Options{
		"with a unit":              {Memory: "8"},
		"workers is -1":            {Workers: -1},
		"cannot make":              {Dir: file},
		"needs a Dir":              {Slurm: &Slurm{}},
		"Memory of each task":      {Dir: dir, Memory: "1G", Slurm: &Slurm{}},
		`the memory is "lots"`:     {Dir: dir, Slurm: &Slurm{Memory: "lots"}},
		"must have the form":       {Dir: dir, Slurm: &Slurm{Args: []string{"other.sh"}}},
		"sbatch's option --output": {Dir: dir, Slurm: &Slurm{Args: []string{"--output=x"}}},
	} {
		_, err := Run(t.Context(), twelveRuns(), opts)
		wantText(t, err, want)
	}
}
