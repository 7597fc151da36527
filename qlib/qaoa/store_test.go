package qaoa

import (
	"bytes"
	"context"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
	"qonvoy/qlib/optim"
)

func savedAndLoaded(t *testing.T, res *Result) *Result {
	t.Helper()
	path := filepath.Join(t.TempDir(), "result.json")
	if err := res.Save(path); err != nil {
		t.Fatal(err)
	}
	return qlibtest.Must(Load(path))
}

func TestAResultLoadsBackWhole(t *testing.T) {
	results := []*Result{{}, qlibtest.Must(SolveProblem(t.Context(), knapsack(), Options{}))}
	for _, name := range optim.Names() {
		method := qlibtest.Must(optim.Named(name, optim.Settings{MaxEvaluations: 60, Step: 0.3, Seed: 4}))
		results = append(results, solve(t, cvrp.P1(), Options{Optimizer: optim.MultiStart{Method: method, Starts: 2}}))
	}
	for _, opts := range []Options{
		{Depth: 3, Seed: math.MinInt}, {Mixer: Ring}, {BinWidth: 0.1}, {Encoding: QUBO, Shots: 1},
		{Objective: CVaR, ObjectiveShots: 10, Optimizer: optim.SPSA{MaxEvaluations: 30}}, {Depth: 9, Schedule: Fourier},
	} {
		results = append(results, solve(t, twoCustomers(), opts))
	}
	for _, want := range results {
		if got := savedAndLoaded(t, want); !reflect.DeepEqual(got, want) {
			t.Errorf("got\n%#v\nwant\n%#v", got, want)
		}
	}
}

func TestEveryFloatLoadsBackToTheBit(t *testing.T) {
	want := []float64{math.Inf(1), math.Inf(-1), math.NaN(), math.Copysign(0, -1), 5e-324, math.MaxFloat64, 0.30000000000000004}
	got := savedAndLoaded(t, &Result{Angles: Angles{Gamma: want}}).Angles.Gamma
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

type homeMade struct{ optim.COBYLA }

func TestAnOptimizerOfOnesOwnIsNotMistakenForAnother(t *testing.T) {
	loaded := savedAndLoaded(t, savedAndLoaded(t, solve(t, cvrp.P1(), Options{Optimizer: homeMade{}})))
	qlibtest.WantError(t, qlibtest.Failure(Solve(context.Background(), loaded.Instance, loaded.Options)), "qaoa.homeMade", "not built in")
}

// The fixtures are what releases stored. They never change.
func TestVersion1Opens(t *testing.T) {
	res := qlibtest.Must(Load("testdata/result-v1.json"))
	wantMethod := optim.MultiStart{Method: optim.COBYLA{MaxEvaluations: 4}, Starts: 1}
	if res.InstanceHash != qlibtest.Must(cvrp.P2().Hash()) || !reflect.DeepEqual(res.Instance, cvrp.P2()) || res.Options.Seed != 7 ||
		res.Options.Optimizer != wantMethod || len(res.History) != 4 || res.Status != optim.Exhausted || res.Version != "devel" {
		t.Errorf("got %#v", res)
	}
	again := qlibtest.Must(newModel(t, res.Instance).Evaluate(t.Context(), res.Angles))
	if !qlibtest.Near(again.Energy, res.Energy, 1e-12) || !qlibtest.Near(again.OptimalityRatio, res.Distribution.After[0], 1e-12) ||
		!qlibtest.Near(qlibtest.Must(res.Instance.Cost(res.Best.Routes)), res.Best.Cost, 1e-12) {
		t.Errorf("the stored angles give\n%v\nbut the result is\n%v", again, res)
	}
}

func TestADamagedResultIsRefusedByItsCause(t *testing.T) {
	whole := string(qlibtest.Must(os.ReadFile("testdata/result-v1.json")))
	edit := func(old, new string) string { return strings.Replace(whole, old, new, 1) }
	for cause, text := range map[string]string{
		"not whole JSON":                    whole[:len(whole)/2],
		"line 1":                            "",
		"not what Result.Save writes":       `{"capacity": 3}`,
		"a stored instance, not a result":   `{"format": "qonvoy-instance"}`,
		`its "format" is "other"`:           `{"format": "other"}`,
		"version 2 of its format":           edit(`"version": 1`, `"version": 2`),
		`needs a "version"`:                 edit(`"version": 1`, `"version": "1"`),
		`metrics: the key "gap" is missing`: edit(`"gap"`, `"gape"`),
		`the key "more" is unknown`:         edit(`"stopped"`, `"more": 1, "stopped"`),
		"options: seed: it is null":         edit(`"seed": 7`, `"seed": null`),
		"7.5 is not of type int":            edit(`"seed": 7`, `"seed": 7.5`),
		`"x" is not a number`:               edit(`"pruned": 0`, `"pruned": "x"`),
		`the method "newton" is unknown`:    edit(`"cobyla"`, `"newton"`),
	} {
		path := filepath.Join(t.TempDir(), "damaged.json")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		qlibtest.WantError(t, qlibtest.Failure(Load(path)), "damaged.json", cause)
	}
	qlibtest.WantError(t, qlibtest.Failure(Load(t.TempDir())), "not a regular file")
	if _, err := parseResult([]byte("\uFEFF" + strings.ReplaceAll(whole, "\n", "\r\n"))); err != nil {
		t.Errorf("as Windows saves it: %v", err)
	}
}

func TestAResultOfManyShortValuesIsRefusedBeforeItIsParsed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "zeros.json")
	if err := os.WriteFile(path, bytes.Repeat([]byte("0,"), 1<<20), 0o600); err != nil {
		t.Fatal(err)
	}
	qlibtest.LimitMemory(t, 48<<20)
	qlibtest.WantError(t, qlibtest.Failure(Load(path)), "loading", "of memory")
}

func TestAFailedSaveKeepsTheEarlierFile(t *testing.T) {
	path, res := filepath.Join(t.TempDir(), "result.json"), solve(t, cvrp.P1(), Options{})
	if err := res.Save(path); err != nil {
		t.Fatal(err)
	}
	earlier := qlibtest.Must(os.ReadFile(path))
	res.Instance.Capacity = -1
	qlibtest.WantError(t, res.Save(path), "saving", "capacity")
	if !bytes.Equal(qlibtest.Must(os.ReadFile(path)), earlier) {
		t.Error("the earlier file changed")
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(qlibtest.Must(os.ReadFile("testdata/result-v1.json")))
	f.Fuzz(func(t *testing.T, data []byte) {
		res, err := parseResult(data)
		if err != nil {
			return
		}
		if got, want := savedAndLoaded(t, res).String(), res.String(); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	})
}
