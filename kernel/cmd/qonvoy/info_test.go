package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const depotLastVRPLIB = `NAME: a "quoted" \ name
DIMENSION: 3
CAPACITY: 7
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 2.5
2 0 -20
3 0 0
DEMAND_SECTION
1 4
2 5
3 0
DEPOT_SECTION
3
`

func TestInfoShowsHowTheFileWasRead(t *testing.T) {
	const text = depotLastVRPLIB
	want := jsonFields{
		"name": `a "quoted" \ name`, "customers": 2, "capacity": 7, "qubits": 12, "metric": "euclidean", "rounding": "nearest",
		"notes":       []string{"the depot, node 3 in the file, was moved first"},
		"demands":     []int{0, 4, 5},
		"coordinates": [][]float64{{0, 0}, {0, 2.5}, {0, -20}},
		"distances":   [][]float64{{0, 3, 20}, {3, 0, 23}, {20, 23, 0}},
	}
	wantJSONFields(t, text, "info FILE --json", want)
	want["rounding"], want["distances"] = "none", [][]float64{{0, 2.5, 20}, {2.5, 0, 22.5}, {20, 22.5, 0}}
	wantJSONFields(t, text, "info FILE --json --rounding none", want)
	wantPhrases(t, text, "info FILE", "2 customers, capacity 7", "rounded to the nearest", "12 qubits", "     1       4   3   0  23\n")
}

func TestInfoCutsALargeTableAndSaysSo(t *testing.T) {
	text := fmt.Sprintf(`{"capacity": 1, "demands": [0%s], "coordinates": [[0, 0]%s]}`, strings.Repeat(", 1", 9999), strings.Repeat(", [0, 1234567]", 9999))
	wantPhrases(t, text, "info FILE", "9999 customers", "first 20 of 10000 nodes", " 1234567")
}

func TestCapacityFlag(t *testing.T) {
	const table = "x;y;demand\n0;0;0\n3;4;1,5\n0;4;2\n"
	for _, command := range []string{"info", "solve", "eval --gammas=1 --betas=1"} {
		wantPhrases(t, table, command+" FILE --capacity 3.5", "capacity 7", "multiplied by 2")
	}
	for flags, want := range map[string]string{"": "give it with --capacity", "--capacity 3,5": "a positive number", "--capacity NaN": "a positive number"} {
		if _, err := runOnInstance(t.Context(), t, table, "info FILE "+flags); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", flags, err, want)
		}
	}
}

func TestInfoRecostsASolution(t *testing.T) {
	path := filepath.Join(t.TempDir(), "routes.sol")
	if err := os.WriteFile(path, []byte("Route #1: 2\nRoute #2: 1\nCost 46\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	line := "info FILE --solution " + path
	wantPhrases(t, depotLastVRPLIB, line, "0→2→0, 0→1→0 (cost 46)")
	wantPhrases(t, depotLastVRPLIB, line+" --json", `"solution":{"routes":[[2],[1]],"cost":46}`)
	if _, err := runOnInstance(t.Context(), t, depotLastVRPLIB, line+" --rounding none"); err == nil || !strings.Contains(err.Error(), "the routes cost 45") {
		t.Errorf("got %v", err)
	}
}
