package main

import (
	"path/filepath"
	"strings"
	"testing"

	"qonvoy/qlib/qaoa"
)

func TestSolveStoresWhatItPrints(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	report := reportOf(t, "solve FILE --json --depth 2 --save "+path)
	res, err := qaoa.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	got, want := report["baselines"].(jsonFields), res.Baselines()
	if report["energy"] != res.Energy || got["gain"] != want.Gain || got["gain_bound"] != 25.0 || got["shots_99"] != want.Shots99 ||
		got["uniform_shots_99"] != want.UniformShots99 || got["savings"].(jsonFields)["cost"] != want.Savings.Cost {
		t.Errorf("printed %v\nstored %v", report, res)
	}
	if ring := reportOf(t, "solve FILE --json --mixer ring")["baselines"].(jsonFields); ring["gain_bound"] != nil {
		t.Errorf("the ring mixer has no bound: %v", ring)
	}
}

func TestSolveRefusesAPlaceToSaveBeforeItSearches(t *testing.T) {
	for path, cause := range map[string]string{"FILE": "would replace the instance", "FILE/below": "instance/below"} {
		if _, err := runOnInstance(t.Context(), t, p2JSON, "solve FILE --save "+path); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("--save %s: got %v", path, err)
		}
	}
}
