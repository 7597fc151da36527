package cvrp_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

const csvText = `Capacity: 50
name,x,y,demand
yard,0,0,0
café,30,40,20
mill,-1,1,45
`

func tableFixture(notes ...string) *cvrp.Instance {
	inst := fixture(cvrp.Unrounded)
	inst.Name, inst.Notes = "sample", notes
	return inst
}

func TestTablesAsSpreadsheetsSaveThem(t *testing.T) {
	for _, text := range []string{
		csvText,
		"\uFEFF" + edit(csvText, "\n", "\r\n"),
		edit(csvText, ",", ";"), edit(csvText, ",", "\t"), edit(csvText, ",", " | "), edit(csvText, ",", "   "),
		edit(csvText, ",", " , ", "\n", " \t\n\n"),
		edit(csvText, "\n", ",,\n,,,,,\n"),
		edit(csvText, ",", `" , "`, "\n", "\" \n\"", "Capacity", `"Capacity`) + `"`,
		"sep=!\n" + edit(csvText, ",", "!"),
		"[Draft] 5\" pipes; x, y and demand by shop\nName: March 2024\n\n" + csvText + "# checked\n",
		edit(csvText, ": 50", ",50,,", ",0\n", ",\n"),
		edit(csvText, "Capacity: 50", "# Vehicle capacity (kg) = 50 kg", "café", "\"a, \"\"b\"\"\nc\"", "-1", "−1"),
		",Demand (kg),Y_COORD,xCoord,Capacity\n0,0,0,0,50\n1,20.0,40,3e1,50.0\n2,45,+1,-1,\n",
		qlibtest.Must(charmap.Windows1252.NewEncoder().String(csvText)),
		qlibtest.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(edit(csvText, ",", "\t"))),
		edit(csvText, "mill", "Total"), edit(csvText, "café", "Total"), edit(csvText, "café", "Home Depot"), "Depots and pickups 2024\n" + csvText,
	} {
		wantInstance(t, text, tableFixture())
	}
	wantInstance(t, edit(csvText, "café", "#1", "mill", "#2"), tableFixture("rows of numbers that start with #, as at line 4, were read as nodes"))
	wantInstance(t, csvText+"Total,,,65\n", tableFixture("the row of totals at line 6 was left out"))
	wantInstance(t, csvText+"Total,29,41,65\n", tableFixture("the row of totals at line 6 was left out"))
	wantInstance(t, edit(csvText, "demand", "demand,Phone", "50", "50,Vehicles,2"), tableFixture("the stated fleet of 2 is not enforced", `columns not used: "Phone"`))
}

func TestHowATableTellsItsDepot(t *testing.T) {
	const moved = "the depot, at line 3, was moved first"
	for _, text := range []string{
		"x,y,demand\n30,40,20\n0,0,0\n-1,1,45\n",
		"x,y,demand,type\n30,40,20,shop\n0,0,,Depot\n-1,1,45,shop\n",
		"x,y,demand,is_depot\n30,40,20,FALSE\n0,0,0,TRUE\n-1,1,45,\n",
	} {
		wantInstance(t, text, tableFixture(moved), cvrp.WithCapacity(50))
	}
	want := tableFixture("the depot is at line 3, so the row at line 2 is a customer, though it has no demand", moved)
	want.Demands[1] = 0
	wantInstance(t, "x,y,demand,name\n30,40,0,a\n0,0,0,Main depot\n-1,1,45,b\n", want, cvrp.WithCapacity(50))
	want.Notes = []string{"several rows have no demand, and the first was taken as the depot"}
	wantInstance(t, edit(csvText, "20", "0"), want)
}

func TestDecimalMarksAreNeverGuessed(t *testing.T) {
	// Each row is a customer's x, y and demand.
	for row, want := range map[string]string{
		"1,5;2;3":           "[1.5 2] 3/5000",
		"1.5;2;3":           "[1.5 2] 3/5000",
		"1,250;2,5;3":       "[1.25 2.5] 3/5000",
		"0,125;2;1,500":     "[0.125 2] 3/10000",
		"1.250,2,1.500":     "[1.25 2] 3/10000",
		`"1,5",2,3`:         "[1.5 2] 3/5000",
		"1.250\t2.5\t3":     "[1.25 2.5] 3/5000",
		"1;2;1.250":         `:3: "1.250" may have a thousands separator or a decimal mark; write 1250 or 1.2500`,
		"1;2;1,250":         `:3: "1,250" may have`,
		"1,5;2;1.250":       `:3: "1.250" may have`,
		"1.5;2;1.250":       `:3: "1.250" may have`,
		"1.5\t2\t1,250":     `:3: "1,250" may have`,
		`1.5,2,"1,250"`:     `:3: "1,250" may have`,
		`"1,5",2,1.250`:     `:3: "1.250" may have`,
		"1,5;2.5;3":         `:3: "2.5" and "1,5", at line 3, have different decimal marks`,
		"1.234,5;2;3":       `:3: "1.234,5" has a thousands separator`,
		"1;2;1\u00a0250":    "has a thousands separator",
		"1;2;1'250":         "has a thousands separator",
		"1,5,2,3":           ":3: the row has 4 cells, but the header names 3",
		"1;2;3 kg":          `:3: a demand is "3 kg"`,
		"#N/A;#N/A;#DIV/0!": `:3: a coordinate is "#N/A"`,
	} {
		separator := ","
		if i := strings.IndexAny(row, ";\t"); i >= 0 {
			separator = row[i : i+1]
		}
		inst, err := readText(t, edit("x,y,demand\n0,0,0\n", ",", separator)+row, cvrp.WithCapacity(5000))
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%v %d/%d", inst.Coordinates[1], inst.Demands[1], inst.Capacity)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", row, got, want)
		}
	}
}

func TestLatitudeAndLongitudeGiveGreatCircles(t *testing.T) {
	// The date line, the pole, the antipode, and a point 1 m away.
	const text = "Longitude;Latitude;Demand\n179,500;0;0\n-179,500;0;1\n12;90;1\n-0,5;0;1\n179,5;0,00001;1\n"
	inst := qlibtest.Must(readText(t, text, cvrp.WithCapacity(9)))
	for to, got := range qlibtest.Must(inst.DistancesFrom(0)) {
		if want := []float64{0, 1, 90, 180, 1e-5}[to] * 6371 * math.Pi / 180; !qlibtest.Near(got, want, 1e-12) {
			t.Errorf("to node %d: got %v, want %v", to, got, want)
		}
	}
	// London to New York, from the angle between their unit vectors in Python.
	inst.Coordinates[0], inst.Coordinates[1] = [2]float64{51.5074, -0.1278}, [2]float64{40.7128, -74.006}
	if got := qlibtest.Must(inst.DistancesFrom(0))[1]; !qlibtest.Near(got, 5570.222179737957, 1e-14) || !strings.Contains(inst.String(), "great-circle") {
		t.Errorf("got %v from %v", got, inst)
	}
	wantRefusals(t, text, map[string][]string{":2: latitude 179.5, longitude 0 is not on the globe": {"Longitude", "lat", "Latitude", "lng"}})
}

func TestTableRefusalsGiveTheLineAndTheCause(t *testing.T) {
	wantRefusals(t, csvText, map[string][]string{
		`:2: the column "Ready Time" adds time windows`:          {"name", "Ready Time"},
		`:2: the column "tw_end" adds time windows`:              {"name", "tw_end"},
		`:2: the column "serviceTime" adds service times`:        {"name", "serviceTime"},
		`:1: the capacity is in "kg" but the demands are in "t"`: {"50", "50 kg", "demand", "demand (t)"},
		`:2: the capacity is in "kg" but the demands are in "t"`: {"demand", "demand_t,capacity [kg]"},
		`:2: the column "z" adds a third dimension`:              {"name", "z"},
		`:2: "Max route length" adds a limit on a route's`:       {"name,", "Max route length,200\nname,"},
		`:2: the columns "weight" and "demand" could both`:       {"name", "weight"},
		`:2: the columns x and y, and latitude and`:              {"demand", "demand,lat,lon"},
		`:2: the header needs the columns x and y`:               {",y,", ",why,"},
		`:2: the header has no column named demand`:              {"demand", "wish"},
		`:2: the header must be followed by a depot and`:         {"café,30,40,20\nmill,-1,1,45\n", ""},
		`:2: this row looks like a node`:                         {"name,", "a,1,2,3\nname,"},
		`:3: there is no depot`:                                  {"0,0,0", "0,0,5"},
		`:3: the depot (which comes first) has demand 5`:         {"yard,0,0,0", "depot,0,0,5"},
		`:3: the column "depot" holds "yard"`:                    {"name", "depot"},
		`:4: this is a second depot, after line 3`:               {"yard", "Depot 1", "café", "Depot 2", "20", "0"},
		`:4: the column "y" is empty`:                            {"40", ""},
		`:4: a demand is missing`:                                {"20", "", "yard", "depot"},
		`:4: extraneous or missing " in quoted-field`:            {"café", `"café`},
		`:4: the row has 5 cells`:                                {"30", "30,5"},
		`:5: this row and line 4 both have no demand`:            {"0,0,0", "0,0,5", "20", "0", "45", "0"},
		`:5: customer 2 has demand 51, above the capacity`:       {"45", "51"},
		`:6: the column "x" is empty`:                            {"45\n", "45\nSource: the ledger\n"},
		`:4: the capacity is "60" here but "50" at line 1`:       {"demand", "demand,capacity", "20", "20,60"},
		`:1: "1 500" has a thousands separator`:                  {": 50", ": 1,500"},
	})
}
