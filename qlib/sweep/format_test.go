package sweep

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/qaoa"
)

// firstSpecs were stored in testdata/v1 by the first release that had sweeps. Between them they set every option.
func firstSpecs() []Spec {
	line := &cvrp.Instance{Name: "line", Capacity: 3, Demands: []int{0, 1, 2}, Distances: [][]float64{{0, 1, 2.5}, {1, 0, 1.5}, {2.5, 1.5, 0}}}
	specs := []Spec{
		{},
		{Base: qaoa.Options{BinWidth: 0.4, Shots: 5, Seed: -3}},
		{Base: qaoa.Options{Mixer: qaoa.X, Start: qaoa.Angles{Gamma: []float64{0.5}, Beta: []float64{0.25}}, GammaUnit: 2, Shots: 1}, MaxEvaluations: 1},
		{Base: qaoa.Options{Depth: 3, Mixer: qaoa.Ring, Engine: qaoa.Sparse, Objective: qaoa.CVaR, ObjectiveShots: 9, Schedule: qaoa.Fourier}, MaxEvaluations: 20},
	}
	for i := range specs {
		specs[i].Instances = []*cvrp.Instance{line}
	}
	return specs
}

func copyOfFirstFolder(t *testing.T) string {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata/v1")))
	return dir
}

// If this fails, a key or a format has changed, and users' stored sweeps would be lost. Never renew the files.
func TestFirstRunsAreStillFound(t *testing.T) {
	dir, got := copyOfFirstFolder(t), ""
	for _, spec := range firstSpecs() {
		table := run(t, spec, Options{Dir: dir})
		if table.Reused != 1 {
			t.Errorf("not found:\n%v", table)
		}
		r := table.Rows[0]
		got += fmt.Sprintln(r.Key, r.Version, r.Energy, r.Optimum, r.Gap, r.OptimalityRatio, r.FeasibilityRatio, r.Qubits, r.Engine, r.Warnings(), r.Before.Gap,
			r.Value, r.Angles.Gamma, r.Angles.Beta, r.Parameters.Gamma, r.Parameters.Beta, [][]int(r.Best.Routes), r.Best.Cost, string(r.Status), r.Evaluations)
	}
	if want := string(must(os.ReadFile("testdata/v1/rows.txt"))); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestFirstPlanIsStillDone(t *testing.T) {
	dir := copyOfFirstFolder(t)
	check(t, os.RemoveAll(filepath.Join(dir, "runs")))
	must(openStore(dir))
	array := filepath.Join(dir, "slurm", "qonvoy-first")
	check(t, doTask(t.Context(), array, "0"))
	check(t, doTask(t.Context(), array, "1"))
	for _, spec := range firstSpecs() {
		table := run(t, spec, Options{Dir: dir})
		if wantSame(t, table, run(t, spec, Options{})); table.Reused != 1 {
			t.Errorf("not found:\n%v", table)
		}
	}
	wantText(t, doTask(t.Context(), array, "2"), `no task "2"`)
}

func TestTaskRefusesOptionsThatItDoesNotKnow(t *testing.T) {
	p := must(readPlan("testdata/v1/slurm/qonvoy-first"))
	p.Tasks[0][0].Key = "that of a run with one more option"
	_, err := p.jobs(0)
	wantText(t, err, "this release does not know")
}
