package cvrp_test

import (
	"reflect"
	"testing"

	"qonvoy/internal/testenv"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

func TestVRPLIBInAnyOrderAndCase(t *testing.T) {
	wantInstance(t, `# a comment
demand_section
3 45
1 0
2 20
Depot_Section 1 -1
node_coord_section :
2 3e1 40.0
1 0 0
3 -1 +1
name: "café"
capacity 50
dimension:3
edge_weight_type : euc_2d`, fixture(cvrp.RoundNearest))
	wantInstance(t, edit(vrplibText, "EUC_2D", "CEIL_2D"), fixture(cvrp.RoundUp))
	wantInstance(t, vrplibText, fixture(cvrp.Unrounded), cvrp.WithRounding(cvrp.Unrounded))
}

func matrixText(format, values string) string {
	return "DIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: " + format +
		"\nEDGE_WEIGHT_SECTION\n" + values + "\nDEMAND_SECTION\n1 0\n2 2\n3 3\n4 4\nDEPOT_SECTION\n1\n"
}

func TestVRPLIBMatrixLayouts(t *testing.T) {
	want := [][]float64{{0, 12, 13, 14}, {12, 0, 23, 24}, {13, 23, 0, 34}, {14, 24, 34, 0}}
	for format, values := range map[string]string{
		"FULL_MATRIX":    "999 12 13 14 12 999\n23 24 13 23 999 34 14 24 34 0",
		"UPPER_ROW":      "12 13 14\n23 24\n34",
		"LOWER_ROW":      "12\n13 23\n14 24 34",
		"UPPER_DIAG_ROW": "0 12 13 14\n0 23 24\n0 34\n0",
		"LOWER_DIAG_ROW": "0\n12 0\n13 23 0\n14 24 34 0",
		"UPPER_COL":      "12 13 23 14 24 34",
		"LOWER_COL":      "12 13 14 23 24 34",
		"UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0",
		"LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
	} {
		if got := qlibtest.Must(qlibtest.Must(readText(t, matrixText(format, values))).Matrix()); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v", format, got)
		}
	}
	wantRefusals(t, matrixText("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"), map[string][]string{
		":5: EDGE_WEIGHT_SECTION has 10 values, but LOWER_ROW with DIMENSION 4 needs 6": {"LOWER_DIAG", "LOWER"},
		":5: read as UPPER_DIAG_ROW, the diagonal holds":                                {"LOWER", "UPPER"},
		`:4: EDGE_WEIGHT_FORMAT "SIDEWAYS_DIAG_ROW" is not supported`:                   {"LOWER", "SIDEWAYS"},
		`:6: the distance "-23" is negative`:                                            {"23", "-23"},
		":3: EDGE_WEIGHT_TYPE EXPLICIT needs an EDGE_WEIGHT_FORMAT":                     {"EDGE_WEIGHT_FORMAT", "COMMENT"},
	})
}

func TestVRPLIBMovesTheDepotFirst(t *testing.T) {
	text := matrixText("FULL_MATRIX", "0 12 13 14\n21 0 23 24\n31 32 0 34\n41 42 43 0")
	text = edit(text, "1 0\n2 2\n3 3\n", "1 1\n2 2\n3 0\n", "DEPOT_SECTION\n1", "DEPOT_SECTION\n3")
	wantInstance(t, text+"TYPE: ACVRP\nVEHICLES: 2\nDISPLAY_DATA_SECTION\n1 1 1\n2 2 2\n3 3 3\n4 4 4\n", &cvrp.Instance{
		Name: "sample", Capacity: 9, Demands: []int{0, 1, 2, 4},
		Coordinates: [][2]float64{{3, 3}, {1, 1}, {2, 2}, {4, 4}},
		Distances:   [][]float64{{0, 31, 32, 34}, {13, 0, 12, 14}, {23, 21, 0, 24}, {43, 41, 42, 0}},
		Notes:       []string{"the depot, node 3 in the file, was moved first", "the stated fleet of 2 is not enforced"},
	})
}

func TestVRPLIBGeo(t *testing.T) {
	// Along the equator: 30 minutes west and 1 degree 30 minutes east, at 111.32 km a degree.
	text := edit(vrplibText, "EUC_2D", "GEO", "30 40", "0 -0.30", "-1 1", "0 1.30")
	if got := qlibtest.Must(qlibtest.Must(readText(t, text)).Matrix()); !reflect.DeepEqual(got, [][]float64{{0, 56, 167}, {56, 0, 223}, {167, 223, 0}}) {
		t.Errorf("got %v", got)
	}
	qlibtest.WantError(t, qlibtest.Failure(readText(t, text, cvrp.WithRounding(cvrp.Unrounded))), "rounding cannot be chosen")
}

func TestVRPLIBMetrics(t *testing.T) {
	// From the depot to (30, 40) and (-1.25, 1.25), and between those. tsplib95 gives the same.
	for kind, want := range map[string][3]float64{
		"EUC_2D": {50, 2, 50}, "CEIL_2D": {50, 2, 50}, "MAN_2D": {70, 3, 70}, "MAX_2D": {40, 1, 39}, "ATT": {16, 1, 16},
	} {
		w := qlibtest.Must(qlibtest.Must(readText(t, edit(vrplibText, "EUC_2D", kind, "-1 1", "-1.25 1.25"))).Matrix())
		if got := [3]float64{w[0][1], w[0][2], w[1][2]}; got != want {
			t.Errorf("%s: got %v, want %v", kind, got, want)
		}
	}
	// 1000/10 is a square, which must not be rounded up.
	att := qlibtest.Must(readText(t, edit(vrplibText, "EUC_2D", "ATT", "30 40", "30 10")))
	if got := qlibtest.Must(att.DistancesFrom(1)); !reflect.DeepEqual(got, []float64{10, 0, 11}) {
		t.Errorf("ATT: got %v", got)
	}
}

func TestVRPLIBCommentsAndNotes(t *testing.T) {
	want := fixture(cvrp.RoundNearest)
	wantInstance(t, edit(vrplibText, ": 50", ": 50 # tonnes", "2 20\n", "2 20 # a shop\nCOMMENT: more\n", "EOF", "EOF # done"), want)
	want.Notes = []string{"the stated fleet of 2 is not enforced"}
	wantInstance(t, edit(vrplibText, "ratio 1:2", "a\nCOMMENT: (Min no of trucks: 2, Best value: 9)\nCOMMENT: b"), want)
	want.Notes = []string{"there is no DEPOT_SECTION, so the depot is node 1, the only one without demand"}
	wantInstance(t, edit(vrplibText, "DEPOT_SECTION\n1\n-1\n", ""), want)
}

func TestVRPLIBRefusalsGiveTheLineAndTheCause(t *testing.T) {
	wantRefusals(t, vrplibText, map[string][]string{
		`:2: DISTANCE adds a limit on a route's length`:        {"COMMENT", "DISTANCE"},
		`:2: unknown key in "SCALE`:                            {"COMMENT", "SCALE"},
		`:3: TYPE "VRPTW" is not supported`:                    {"CVRP", "VRPTW"},
		`:4: DIMENSION is 1`:                                   {"DIMENSION : 3", "DIMENSION : 1"},
		`:5: EDGE_WEIGHT_TYPE "EUC_3D" is not supported`:       {"EUC_2D", "EUC_3D"},
		`:5: EUC_2D rounds distances to integers, which would`: {"30 40", "0.3 0.4"},
		`:6: CAPACITY is given twice, first at line 2`:         {"COMMENT", "CAPACITY"},
		`:6: the capacity is "5,0"`:                            {"50", "5,0"},
		`:9: a coordinate is "NaN"`:                            {"30", "NaN"},
		`:9: a coordinate is "0x1p4"`:                          {"30", "0x1p4"},
		`:9: a row of NODE_COORD_SECTION needs 3 values`:       {"30 40", "30 40 50"},
		`:11: DEMAND_SECTION has 3 rows, but DIMENSION is 9`:   {"DIMENSION : 3", "DIMENSION : 9999999"},
		`:4: DIMENSION is 999999999999, above the limit`:       {"DIMENSION : 3", "DIMENSION : 999999999999"},
		`:12: there is no node 0`:                              {"1 0\n2 20\n3", "0 0\n1 20\n2"},
		`:13: a demand is "20,5"`:                              {"20", "20,5"},
		`:14: node 2 is in DEMAND_SECTION twice`:               {"3 45", "2 45"},
		`:14: customer 2 has demand 51, above the capacity 50`: {"45", "51"},
		`:15: DEPOT_SECTION lists 2 depots`:                    {"\n-1\n", "\n2\n-1\n"},
		`:18: EDGE_WEIGHT_SECTION contradicts`:                 {"EOF", "EDGE_WEIGHT_SECTION 1 2 3"},
		`:19: "NAME : more" follows EOF`:                       {"EOF", "EOF\nNAME : more"},
		`: CAPACITY is missing`:                                {"CAPACITY", "COMMENT"},
		`: DEPOT_SECTION is missing`:                           {"DEPOT_SECTION\n1\n-1\nEOF\n", ""},
		`add the line "DEPOT_SECTION 1 -1"`:                    {"DEPOT_SECTION\n1\n-1\n", "", "2 20", "2 0"},
		`:2: TIME_WINDOW_SECTION adds time windows`:            {"COMMENT", "TIME_WINDOW_SECTION"},
		`:2: SERVICE_TIME adds service times`:                  {"COMMENT", "SERVICE_TIME"},
		`:2: VEHICLES_MAX_DISTANCE adds a limit`:               {"COMMENT", "VEHICLES_MAX_DISTANCE"},
		`:5: MAN_2D rounds distances to integers, which would`: {"30 40", "0.3 0.4", "EUC", "MAN"},
		`:5: ATT rounds distances to integers, which would`:    {"30 40", "20.5 20", "EUC_2D", "ATT"},
	})
}

func TestPublicOptima(t *testing.T) {
	for want, inst := range map[float64]*cvrp.Instance{
		247:     qlibtest.Public(t, "E-n13-k4.vrp"),
		450:     qlibtest.Public(t, "P-n16-k8.vrp"),
		451.335: qlibtest.Public(t, "P-n16-k8.vrp", cvrp.WithRounding(cvrp.Unrounded)),
		8077:    qlibtest.Public(t, "ulysses-n16-k3.vrp"),
	} {
		if got := qlibtest.Must(cvrp.SolveExact(t.Context(), inst)); !qlibtest.Near(got.Cost, want, 1e-6) {
			t.Errorf("%v: got %v, want %v", inst, got, want)
		}
	}
}

func TestPublicFilesOfOtherProblemsAreRefused(t *testing.T) {
	for file, want := range map[string]string{
		"CMT6.vrp": "a limit on a route's length", "C101.txt": "a Solomon file, with time windows", "eil7.vrp": "has 21 values", "eil13.vrp": "has 78 values",
	} {
		qlibtest.WantError(t, qlibtest.Failure(cvrp.Read(testenv.Shared(t, "vrp", file))), file, want)
	}
}
