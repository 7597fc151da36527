package cvrp_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

// storedFixtures are files as released versions wrote them. Never change one; add another.
var storedFixtures = map[string]*cvrp.Instance{
	"v1-globe.json": {
		Name: " Zürich \"north\"\n", Notes: []string{"the stated fleet of 2 is not enforced", "caf\xe9"},
		Capacity: 1e12, Demands: []int{0, 1e12 - 1, 0}, Metric: cvrp.GreatCircle, Rounding: cvrp.RoundUp,
		Coordinates: [][2]float64{{47.3769, 8.5417}, {math.Copysign(0, -1), 0.30000000000000004}, {5e-324, -179.99999999999997}},
	},
	"v1-matrix.json": {Capacity: 5, Demands: []int{0, 2, 3}, Distances: [][]float64{{math.Inf(1), 1.5, 1e100}, {2, math.NaN(), 0}, {0.1, 7, -1e300}}},
}

// wantSame tells -0 from 0 and takes NaN for NaN, where reflect.DeepEqual does neither.
func wantSame(t *testing.T, got, want *cvrp.Instance) {
	t.Helper()
	if fmt.Sprintf("%#v", got) != fmt.Sprintf("%#v", want) {
		t.Errorf("got  %#v\nwant %#v", got, want)
	}
}

func TestStoredFixtures(t *testing.T) {
	for name, want := range storedFixtures {
		path := filepath.Join("testdata", name)
		wantSame(t, qlibtest.Must(cvrp.Read(path)), want)
		var text strings.Builder
		if err := want.WriteJSON(&text); err != nil || text.String() != string(qlibtest.Must(os.ReadFile(path))) {
			t.Errorf("%s is now written as %s, %v", name, &text, err)
		}
		wantSame(t, qlibtest.Must(cvrp.Parse([]byte(edit(text.String(), `"version": 1`, `"version": 1.0`)))), want)
		// Other programs sort the keys, which puts the version last.
		var fields map[string]json.RawMessage
		if err := json.Unmarshal([]byte(text.String()), &fields); err != nil {
			t.Fatal(err)
		}
		wantSame(t, qlibtest.Must(cvrp.Parse(qlibtest.Must(json.MarshalIndent(fields, "", " ")))), want)
	}
}

func TestSavedInstancesComeBackWhole(t *testing.T) {
	path := filepath.Join(t.TempDir(), "saved.json")
	names := []string{"", " ", "\x00\r\n\x1a", "\uFEFF<\u2028>\uFFFD", "\xff\xfe", "DEMAND_SECTION\nx,y,demand", `"format"`}
	for seed := range 42 {
		want := qlibtest.Varied(4, seed)
		want.Name, want.Notes, want.Rounding = names[seed/6], names[:1+seed%5], cvrp.Rounding(seed%3)
		if want.Distances == nil {
			want.Metric = cvrp.Metric(seed % 6)
		}
		if err := want.Save(path); err != nil {
			t.Fatal(err)
		}
		wantSame(t, qlibtest.Must(cvrp.Read(path)), want)
	}
}

func TestAFailedSaveKeepsTheEarlierFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "saved.json")
	if err := cvrp.P1().Save(path); err != nil {
		t.Fatal(err)
	}
	qlibtest.WantError(t, (&cvrp.Instance{}).Save(path), "saved.json", "no customers")
	qlibtest.WantError(t, cvrp.P2().Save(filepath.Join(path, "below")), "cannot write")
	wantSame(t, qlibtest.Must(cvrp.Read(path)), cvrp.P1())
}

func TestStoredRefusals(t *testing.T) {
	wantRefusals(t, string(qlibtest.Must(os.ReadFile("testdata/v1-globe.json"))), map[string][]string{
		":3: the instance is stored in version 2":      {`"version": 1`, `"fleet": [], "version": 2`},
		`:2: a stored instance needs a "version"`:      {`"version": 1,`, ""},
		`:2: this is a stored result, not an instance`: {"-instance", "-result"},
		`:7: unknown metric "taxi"`:                    {"great-circle", "taxi"},
		`:5: a note must be a string, or {"base64"`:    {"Y2F", "!"},
		":10: node 0: latitude 147.3769":               {"47.3", "147.3"},
		":7: the instance has both a distance matrix":  {`"demands"`, `"distances": [[0]], "demands"`},
		"the JSON ends before the instance does":       {"\n}", ""},
	})
}

func TestPlainMarshallingIsUnchanged(t *testing.T) {
	const want = `{"Name":"café","Capacity":50,"Demands":[0,20,45],"Coordinates":[[0,0],[30,40],[-1,1]],"Distances":null,"Metric":0,"Rounding":"up","Notes":null}`
	if got := string(qlibtest.Must(json.Marshal(fixture(cvrp.RoundUp)))); got != want {
		t.Errorf("got %s", got)
	}
}
