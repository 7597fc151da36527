package sweep

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/qaoa"
)

// childVariable makes the test program a plain program that runs a sweep.
const childVariable = "SWEEP_TEST_CHILD"

func TestMain(m *testing.M) {
	var err error
	switch os.Getenv(childVariable) {
	case "":
		os.Exit(m.Run())
	case "local":
		_, err = Run(context.Background(), manyRuns(), Options{Dir: os.Args[1], Workers: 3})
	case "slurm":
		_, err = Run(context.Background(), twelveRuns(), onCluster(os.Args[1]))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func startChild(t *testing.T, kind, dir string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), must(os.Executable()), dir)
	cmd.Env, cmd.Stderr = append(os.Environ(), childVariable+"="+kind), os.Stderr
	check(t, cmd.Start())
	return cmd
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, got any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(got), part) {
			t.Errorf("%q is missing from:\n%v", part, got)
		}
	}
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func random(customers, seed int) *cvrp.Instance {
	return must(cvrp.Random(cvrp.RandomOptions{Customers: customers, Seed: seed}))
}

func twelveRuns() Spec {
	awkward := random(3, 1)
	awkward.Name = "=1+1 \"a\" 'b' $(touch hacked) <i>\n#SBATCH --wait"
	return Spec{Instances: []*cvrp.Instance{cvrp.P2(), awkward}, Depths: []int{1, 2, 3}, Seeds: []int{1, 2}}
}

func manyRuns() Spec {
	return Spec{
		Instances: []*cvrp.Instance{random(3, 1), random(3, 2), random(4, 3)}, Depths: []int{1, 2},
		Mixers: []qaoa.Mixer{qaoa.Grover, qaoa.Ring}, Optimizers: []string{"cobyla", "spsa"}, Seeds: []int{1, 2, 3}, MaxEvaluations: 60,
	}
}

func run(t *testing.T, spec Spec, opts Options) *Table {
	t.Helper()
	table, err := Run(t.Context(), spec, opts)
	check(t, err)
	return table
}

func saved(t *testing.T, table interface{ Save(string) error }) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	check(t, table.Save(path))
	return string(must(os.ReadFile(path)))
}

// wantSame compares every field of every row, to the last bit.
func wantSame(t *testing.T, got, want *Table) {
	t.Helper()
	if got.Count(Done) != len(want.Rows) || len(got.Rows) != len(want.Rows) {
		t.Fatalf("got\n%v\nwant\n%v", got, want)
	}
	for i := range want.Rows {
		if a, b := fmt.Sprintf("%#v", got.Rows[i]), fmt.Sprintf("%#v", want.Rows[i]); a != b {
			t.Fatalf("row %d is\n%s\nwant\n%s", i, a, b)
		}
	}
}

func storedRuns(dir string) (paths []string) {
	entries, _ := os.ReadDir(filepath.Join(dir, "runs"))
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, doneSuffix) && !strings.HasSuffix(name, failedSuffix) {
			paths = append(paths, filepath.Join(dir, "runs", name))
		}
	}
	return paths
}

func onCluster(dir string) Options {
	return Options{Dir: dir, Slurm: &Slurm{Partition: "main", Account: "lab $1", Time: "5", Memory: "0.5G", Tasks: 6}}
}

func inBackground(ctx context.Context, spec Spec, opts Options) (result func() (*Table, error)) {
	var table *Table
	var err error
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		table, err = Run(ctx, spec, opts)
	}()
	return func() (*Table, error) {
		<-ended
		return table, err
	}
}
