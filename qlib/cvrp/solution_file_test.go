package cvrp_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"qonvoy/internal/testenv"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

// solutionText solves the fixture: unrounded, it costs 100 + 2√2 = 102.828.
const solutionText = "Route #1: 2\nRoute #2: 1\nCost 102\n"

func readSolution(t *testing.T, rounding cvrp.Rounding, text string) (cvrp.Solution, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sample.sol")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return fixture(rounding).ReadSolution(path)
}

func TestReadSolution(t *testing.T) {
	want := cvrp.Solution{Routes: cvrp.Routes{{2}, {1}}, Cost: 102}
	for _, text := range []string{
		solutionText,
		"\uFEFF" + edit(solutionText, "\n", " \t\r\n\r\n", " ", "\t"),
		qlibtest.Must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(solutionText)),
		"# caf\xe9\nCOST: 1.02e2\nroute 1: 0 2 0\nRoute #2:\nRoute #3 : 1 # far\nTime 1.5\nRoutes: 2",
		edit(solutionText, "Cost 102\n", ""),
	} {
		if got, err := readSolution(t, cvrp.RoundNearest, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for want, pairs := range map[string][]string{
		":1: route 1 carries 65, above the capacity 50": {": 2", ": 2 1"},
		":1: route 1 visits 3, but the customers are":   {": 2", ": 3"},
		":2: customer 2 is visited twice":               {": 1", ": 2"},
		`:2: a customer is "1,"`:                        {": 1", ": 1,"},
		`:2: "1" is neither a route`:                    {"Route #2: ", ""},
		`:2: "Route #2 1" is neither a route`:           {"#2:", "#2"},
		`:3: the cost is "102,0"`:                       {"102", "102,0"},
		`:3: the cost is "NaN"`:                         {"102", "NaN"},
		":4: the cost is given twice":                   {"102", "102\nCost 102"},
		": customer 1 is not visited":                   {": 1", ":"},
		": there are no routes":                         {"Route", "Tour"},
	} {
		got, err := readSolution(t, cvrp.RoundNearest, edit(solutionText, pairs...))
		if qlibtest.WantError(t, err, "sample.sol"+want); got.Routes != nil || errors.Is(err, cvrp.ErrStatedCost) {
			t.Errorf("%s: got %v, %v", want, got, err)
		}
	}
}

func TestAStatedCostMustAgreeToItsLastDigit(t *testing.T) {
	for stated, agrees := range map[string]bool{
		"103": true, "102.8": true, "102.828": true, "1.0283e2": true, "102.82842712474619": true,
		"102": false, "103.0": false, "102.829": false, "1e2": false, "-103": false, "0e9": false,
	} {
		got, err := readSolution(t, cvrp.Unrounded, edit(solutionText, "102", stated))
		if (err == nil) != agrees || errors.Is(err, cvrp.ErrStatedCost) == agrees || !qlibtest.Near(got.Cost, 102.82842712474619, 1e-15) {
			t.Errorf("%s: got %v, %v", stated, got, err)
		}
	}
	qlibtest.WantError(t, qlibtest.Failure(readSolution(t, cvrp.RoundUp, solutionText)), "sample.sol:3: ", "says 102", "cost 104", `rounding "nearest"`)
}

func TestSaveSolution(t *testing.T) {
	path := filepath.Join(t.TempDir(), "best.sol")
	for seed := range 7 {
		inst := qlibtest.Varied(6, seed)
		want := qlibtest.Must(cvrp.SolveSavings(t.Context(), inst))
		err := inst.SaveSolution(path, want.Routes)
		if got := qlibtest.Must(inst.ReadSolution(path)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
	inst := fixture(cvrp.RoundNearest)
	err := inst.SaveSolution(path, cvrp.Routes{{2}, {1}})
	qlibtest.WantError(t, inst.SaveSolution(path, cvrp.Routes{{2}}), "best.sol", "customer 1 is not visited")
	if got := string(qlibtest.Must(os.ReadFile(path))); got != solutionText || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestPublishedSolutionsHaveTheirPublishedCosts(t *testing.T) {
	for file, want := range map[string]float64{
		"A-n32-k5.sol": 784, "E-n13-k4.sol": 247, "E-n22-k4.sol": 375, "P-n16-k8.sol": 450, "P-n19-k2.sol": 212,
		"X-n101-k25.sol": 27591, "XSH-n20-k4-01.sol": 646, "bayg-n29-k4.opt": 2050, "gr-n17-k3.opt": 2685,
		"ulysses-n16-k3.opt": 9517, "CMT1.sol": 521,
	} {
		name, _, _ := strings.Cut(file, ".")
		got, err := qlibtest.Public(t, name+".vrp").ReadSolution(testenv.Shared(t, "vrp", file))
		if complaint := map[string]string{"ulysses-n16-k3": "says 30492", "CMT1": `with the rounding "none"`}[name]; complaint != "" {
			qlibtest.WantError(t, err, complaint)
			err = nil
		}
		if got.Cost != want || err != nil {
			t.Errorf("%s: got %v, %v; want %v", file, got.Cost, err, want)
		}
	}
	got, err := qlibtest.Public(t, "CMT1.vrp", cvrp.WithRounding(cvrp.Unrounded)).ReadSolution(testenv.Shared(t, "vrp", "CMT1.sol"))
	if !qlibtest.Near(got.Cost, 524.611, 1e-6) || err != nil {
		t.Errorf("CMT1 unrounded: got %v, %v", got, err)
	}
	if bays := qlibtest.Public(t, "bays-n29-k5.vrp"); qlibtest.Must(bays.DistancesFrom(0))[1] != 107 || len(bays.Coordinates) != 29 {
		t.Errorf("got %v", bays)
	}
}
