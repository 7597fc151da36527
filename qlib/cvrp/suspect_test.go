package cvrp_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

func TestVRPLIBNumberedFromZero(t *testing.T) {
	text := edit(vrplibText, "\n1 ", "\n0 ", "\n2 ", "\n1 ", "\n3 ", "\n2 ", "\n1\n", "\n0\n")
	wantInstance(t, text, fixture(cvrp.RoundNearest))
	wantRefusals(t, text, map[string][]string{
		":15: the depot is node 1, but the nodes are numbered from 0": {"\n0\n", "\n1\n"},
		":14: there is no node 3: this file numbers its nodes from 0": {"2 45", "3 45"},
	})
	wantRefusals(t, vrplibText, map[string][]string{":16: there is no node 0": {"\n1\n", "\n0\n"}})
}

func TestVRPLIBThatIsValidButSuspect(t *testing.T) {
	for format, values := range map[string]string{
		"UPPER_ROW": "12\n13 23\n14 24 34", "LOWER_ROW": "12 13 14\n23 24\n34", "LOWER_COL": "12\n13 23\n14 24 34",
	} {
		wantReading(t, matrixText(format, values), ":5: the lines of EDGE_WEIGHT_SECTION have the shape of the other triangle than "+format)
	}
	wantReading(t, matrixText("UPPER_COL", "12\n13 23\n14 24 34"), "/9 .")
	wantReading(t, matrixText("FULL_MATRIX", "0 1 2 3 0 0 4 5 0 0 0 6 0 0 0 0"), "one triangle of the matrix holds only zeros")
	wantReading(t, `{"capacity": 1, "demands": [0, 1, 1], "distances": [[0, 0, 0], [1, 0, 0], [2, 3, 0]]}`, "one triangle of the matrix")
	wantReading(t, edit(vrplibText, "EUC_2D", "GEO", "30 40", "30.75 40"), "over 60 minutes")
	wantReading(t, edit(vrplibText, "EUC_2D", "GEO", "30 40", "-30.59 40.60"), "/50 .")
	wantReading(t, "AUTHOR : a\n"+vrplibText, `:1: unknown key in "AUTHOR : a"`)
	wantInstance(t, "SERVICE_TIME : 0.0\n"+vrplibText, fixture(cvrp.RoundNearest))
}

func TestASolutionNumberedOtherwiseIsRefused(t *testing.T) {
	inst := qlibtest.Must(readText(t, edit(vrplibText, "1 0\n2 20", "1 20\n2 0", "\n1\n", "\n2\n")))
	for first, want := range map[string]string{"1\nRoute #2: 2": "", "0\nRoute #2: 2": "visits 0", "1\nRoute #2: 3": "visits 3"} {
		path := filepath.Join(t.TempDir(), "a.sol")
		if err := os.WriteFile(path, []byte("Route #1: "+first), 0o600); err != nil {
			t.Fatal(err)
		}
		// From (30, 40) to (0, 0) is 50, and to (-1, 1) is 49.8.
		if solution, err := inst.ReadSolution(path); want != "" {
			qlibtest.WantError(t, err, want)
		} else if err != nil || solution.Cost != 200 {
			t.Errorf("got %v, %v", solution, err)
		}
	}
}

func TestVRPLIBCutInItsLastNumberSaysSo(t *testing.T) {
	text := edit(vrplibText, "DEPOT_SECTION\n1\n-1\nEOF\n", "", "DEMAND_SECTION", "DEPOT_SECTION 1\nDEMAND_SECTION")
	wantInstance(t, text, fixture(cvrp.RoundNearest))
	for end := range len(text) {
		inst, err := readText(t, text[:end])
		if err == nil && !slices.Contains(inst.Notes, "the file ends within line 15, with no EOF, so its last number may be cut short") {
			t.Errorf("%q is read as %#v", text[:end], inst)
		}
	}
}
