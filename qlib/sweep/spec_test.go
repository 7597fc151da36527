package sweep

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

func TestMistakesAreFoundBeforeAnythingRuns(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	for want, spec := range map[string]Spec{
		"no instances":                 {Instances: []*cvrp.Instance{}},
		"instance 2 of 2":              {Instances: []*cvrp.Instance{cvrp.P1(), nil}},
		`"P1" is listed twice`:         {Instances: []*cvrp.Instance{cvrp.P1(), cvrp.P1()}},
		"depths include 0":             {Depths: []int{0, 2}},
		"depth is 9000":                {Depths: []int{1, 9000}},
		`unknown mixer "rng"`:          {Mixers: []qaoa.Mixer{"grover", "rng"}},
		`unknown optimizer "adam"`:     {Optimizers: []string{"adam"}},
		"seed 4 comes twice":           {Seeds: []int{4, 5, 4}},
		"nelder-mead, seed 0 comes":    {Optimizers: []string{"nelder-mead", "NelderMead"}},
		"both Seeds and Base.Seed":     {Seeds: []int{1}, Base: qaoa.Options{Seed: 2}},
		"cannot store Base.Optimizer":  {Base: qaoa.Options{Optimizer: optim.COBYLA{}}},
		"needs the cvar objective":     {Base: qaoa.Options{Alpha: 0.5}},
		"need the interp or":           {Base: qaoa.Options{Terms: 2}},
		"need the qubo encoding":       {Base: qaoa.Options{QUBO: encode.QUBOOptions{Steps: 2}}},
		"must be finite":               {Base: qaoa.Options{Mixer: qaoa.X, QUBO: encode.QUBOOptions{LoadPenalty: math.NaN()}}},
		"needs a single run":           {MaxEvaluations: 5},
		"needs the grover mixer":       {Mixers: []qaoa.Mixer{qaoa.Grover, qaoa.Ring}, Base: qaoa.Options{BinWidth: 1}},
		"has 4000000 runs; it may hav": {Seeds: make([]int, 2000), Mixers: make([]qaoa.Mixer, 2000)},
	} {
		if spec.Instances == nil {
			spec.Instances = []*cvrp.Instance{cvrp.P1()}
		}
		_, err := Run(t.Context(), spec, Options{Dir: dir})
		wantText(t, err, want)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("a refused sweep made its folder")
	}
}

func TestNamesakesAreToldApart(t *testing.T) {
	a, b, unnamed := random(2, 1), random(2, 2), random(2, 3)
	a.Name, b.Name, unnamed.Name = "town", "town", ""
	for i, r := range run(t, Spec{Instances: []*cvrp.Instance{a, b, unnamed}}, Options{}).Rows {
		if want := []string{"town#", "town#", "#"}[i] + r.InstanceHash[:8]; r.Instance != want {
			t.Errorf("the name is %q, want %q", r.Instance, want)
		}
	}
}

func writeSpec(t *testing.T, text string) string {
	t.Helper()
	dir := t.TempDir()
	check(t, os.Mkdir(filepath.Join(dir, "specs"), 0o777))
	check(t, cvrp.P2().Save(filepath.Join(dir, "p2.json")))
	path := filepath.Join(dir, "specs", "spec.json")
	check(t, os.WriteFile(path, []byte(strings.ReplaceAll(text, "P2,", `"instances": ["../p2.json"],`)), 0o666))
	return path
}

func TestReadSpec(t *testing.T) {
	got, err := ReadSpec(writeSpec(t, "\ufeff"+`{P2, "rounding": "up", "capacity": 5, "depths": [1], "seeds": [9007199254740993],
		"mixers": ["ring", "x"], "optimizers": ["spsa"], "objectives": ["cvar"], "schedules": ["free"], "shots": 7, "engine": "sparse",
		"alpha": 0.5, "objective_shots": 8, "max_evaluations": 9, "gammas": [1], "betas": [2], "gamma_unit": 3,
		"vehicles": 2, "steps": 3, "visit_penalty": 4, "step_penalty": 5, "load_penalty": 6}`))
	check(t, err)
	if inst := got.Instances[0]; inst.Name != "P2" || inst.Capacity != 5 || inst.Rounding != cvrp.RoundUp {
		t.Errorf("the instance is %v", inst)
	}
	want := Spec{
		Instances: got.Instances, Depths: []int{1}, Seeds: []int{9007199254740993}, Mixers: []qaoa.Mixer{qaoa.Ring, qaoa.X}, MaxEvaluations: 9,
		Optimizers: []string{"spsa"}, Objectives: []qaoa.Objective{qaoa.CVaR}, Schedules: []qaoa.Schedule{qaoa.Free},
		Base: qaoa.Options{
			Shots: 7, Engine: qaoa.Sparse, Alpha: 0.5, ObjectiveShots: 8, Start: qaoa.Angles{Gamma: []float64{1}, Beta: []float64{2}}, GammaUnit: 3,
			QUBO: encode.QUBOOptions{Vehicles: 2, Steps: 3, VisitPenalty: 4, StepPenalty: 5, LoadPenalty: 6},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestReadSpecRefusals(t *testing.T) {
	for text, want := range map[string]string{
		``:                               "line 1",
		"{P2,\n\"depths\": [1,]}":        "line 2",
		`{P2, "depths": [1]} {}`:         "after top-level value",
		`[]`:                             "a spec is an object",
		`{}`:                             "no instances",
		`{P2, "depth": 2}`:               `unknown key "depth" (available: alpha,`,
		`{P2, "Depths": [2]}`:            `unknown key "Depths"`,
		`{P2, "seeds":[1], "seeds":[2]}`: `"seeds" comes twice`,
		`{P2, "seeds": [1, null]}`:       "no null",
		`{P2, "seeds": []}`:              "must hold a value",
		`{P2, "shots": null}`:            "no null",
		`{P2, "depths": 2}`:              `"depths" is 2: it must be a list of whole numbers`,
		`{P2, "depths": [1.5]}`:          "a list of whole numbers",
		`{P2, "mixers": "ring"}`:         "a list of texts",
		`{P2, "mixers": [["ring"]]}`:     "a list of texts",
		`{P2, "rounding": "down"}`:       `"rounding" is "down"`,
		`{P2, "objectives": ["luck"]}`:   `unknown objective "luck"`,
		`{"instances": ["absent.vrp"]}`:  "absent.vrp",
	} {
		_, err := ReadSpec(writeSpec(t, text))
		wantText(t, err, "spec.json: ", want)
	}
}
