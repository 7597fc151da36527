package cvrp_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

const (
	vrplibText = `NAME : café
COMMENT : ratio 1:2
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 50
NODE_COORD_SECTION
1 0 0
2 30 40
3 -1 1
DEMAND_SECTION
1 0
2 20
3 45
DEPOT_SECTION
1
-1
EOF
`
	jsonText = `{
 "name": "café",
 "capacity": 50,
 "demands": [0, 20, 45],
 "coordinates": [[0, 0], [30, 40], [-1, 1]]
}
`
)

// fixture is the instance that both texts describe.
func fixture(rounding cvrp.Rounding) *cvrp.Instance {
	return &cvrp.Instance{Name: "café", Capacity: 50, Demands: []int{0, 20, 45}, Coordinates: [][2]float64{{0, 0}, {30, 40}, {-1, 1}}, Rounding: rounding}
}

func readText(t *testing.T, text string, options ...cvrp.ReadOption) (*cvrp.Instance, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sample.txt")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return cvrp.Read(path, options...)
}

func wantInstance(t *testing.T, text string, want *cvrp.Instance, options ...cvrp.ReadOption) {
	t.Helper()
	if got, err := readText(t, text, options...); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%q\ngot  %#v, %v\nwant %#v", text, got, err, want)
	}
}

// edit replaces each old piece by the new one after it.
func edit(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func wantRefusals(t *testing.T, text string, edits map[string][]string) {
	t.Helper()
	for want, pairs := range edits {
		inst, err := readText(t, edit(text, pairs...))
		if qlibtest.WantError(t, err, "sample.txt", want); inst != nil {
			t.Errorf("got an instance with the error %v", err)
		}
	}
}

func TestReadTakesTextAsPeopleSaveIt(t *testing.T) {
	for text, rounding := range map[string]cvrp.Rounding{vrplibText: cvrp.RoundNearest, jsonText: cvrp.Unrounded} {
		want := fixture(rounding)
		for _, saved := range []string{text, "\uFEFF" + text, "\n\n" + text + "\x1A", strings.TrimSpace(text),
			edit(text, "\n", "\r\n"), edit(text, "\n", "\r"), edit(text, "\n", " \t\n\n", " ", "\t")} {
			wantInstance(t, saved, want)
		}
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
				wantInstance(t, qlibtest.Must(unicode.UTF16(order, mark).NewEncoder().String(text)), want)
			}
		}
		wantInstance(t, text, fixture(cvrp.RoundUp), cvrp.WithRounding(cvrp.RoundUp), cvrp.ReadOption{})
		want.Notes = []string{"the file is not UTF-8, so its name was read as Windows-1252"}
		wantInstance(t, qlibtest.Must(charmap.Windows1252.NewEncoder().String(text)), want)
	}
	wantInstance(t, edit(vrplibText, "ratio", "stray \xff"), fixture(cvrp.RoundNearest))
}

func TestReadRefusesWhatIsNoInstance(t *testing.T) {
	for want, text := range map[string]string{
		"the file is empty":             " \n",
		"zero bytes":                    "\x7FELF\x00\x00",
		"save the sheet as CSV":         "PK\x03\x04\x00\x00",
		"not a VRPLIB or JSON instance": "Route #1: 1 2\n",
		"time windows":                  "R1\nVEHICLE\nCUST NO. READY TIME DUE DATE\n",
		"one instance, as a JSON":       "[" + jsonText + "]",
	} {
		qlibtest.WantError(t, qlibtest.Failure(readText(t, text)), want)
	}
	qlibtest.WantError(t, qlibtest.Failure(cvrp.Read(t.TempDir())), "is a directory")
	if _, err := cvrp.Read(filepath.Join(t.TempDir(), "absent.vrp")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
	if inst, err := readText(t, jsonText, cvrp.WithRounding(7)); inst != nil || err == nil {
		t.Errorf("an unknown rounding gives %v, %v", inst, err)
	}
}

func TestAFileCutShortIsNeverMisread(t *testing.T) {
	for _, text := range []string{vrplibText, jsonText} {
		whole := qlibtest.Must(readText(t, text))
		for end := range len(text) {
			if got, err := readText(t, text[:end]); err == nil && !reflect.DeepEqual(got, whole) {
				t.Errorf("%q is read as %#v", text[:end], got)
			}
		}
	}
}

func TestReadJSON(t *testing.T) {
	want := fixture(cvrp.Unrounded)
	wantInstance(t, edit(jsonText, `"capacity": 50`, `"Capacity": 5e1, "distances": null, "comment": "by hand"`, "45", "45.0", "café", " café "), want)
	want.Name, want.Distances = "sample", [][]float64{{0, 1.5, 2}, {3, 0, 4}, {5, 6, 0}}
	wantInstance(t, edit(jsonText, `"café"`, `null, "distances": [[0, 1.5, 2], [3, 0, 4], [5, 6, 0]]`), want)

	wantRefusals(t, jsonText, map[string][]string{
		`:6: the key "capacity" is missing`:                   {`"capacity": 50,`, ""},
		`:3: the key "CAPACITY" is given twice`:               {"50,", `50, "CAPACITY": 60,`},
		`:3: the key "time_windows" adds time windows`:        {"50,", `50, "time_windows": [],`},
		`:3: the capacity must be a number, not null`:         {"50", "null"},
		`:3: the capacity must be a number, not the string`:   {"50", `"50"`},
		`:4: a demand must be a number, not null`:             {"20", "null"},
		`:4: "20.000000000001" has too many decimals`:         {"20", "20.000000000001"},
		`:3: unknown key "colour"`:                            {"50,", `50, "colour": 1,`},
		`:4: customer 2 has demand 51, above the capacity 50`: {"45", "51"},
		`:5: invalid JSON at "NaN`:                            {"30", "NaN"},
		`:5: a coordinate is "1e999"`:                         {"30", "1e999"},
		`:5: node 1 has 3 coordinates`:                        {"40", "40, 7"},
		`:5: there are 2 coordinates but 3 demands`:           {", [-1, 1]", ""},
		`:5: the distance "-1" is negative`:                   {"coordinates", "distances"},
		`:5: row 0 of the distances has 2 values`:             {"coordinates", "distances", "-1", "1"},
		`: the instance has neither coordinates nor`:          {"[[0, 0], [30, 40], [-1, 1]]", "null"},
		`:8: more text follows`:                               {"}", "}\n\n{}"},
	})
}
