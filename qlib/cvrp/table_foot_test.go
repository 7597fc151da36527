package cvrp_test

import (
	"fmt"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
)

// wantReading checks that the demands and notes, or else the error, hold want.
func wantReading(t *testing.T, text, want string, options ...cvrp.ReadOption) {
	t.Helper()
	inst, err := readText(t, text, options...)
	got := fmt.Sprint(err)
	if err == nil {
		got = fmt.Sprintf("%v/%d %s.", inst.Demands, inst.Capacity, strings.Join(inst.Notes, "; "))
	}
	if !strings.Contains(got, want) {
		t.Errorf("%q:\ngot  %s\nwant %s", text, got, want)
	}
}

const fiveRows = "name;x;y;demand\nyard;10;10;0\na;13;14;200\nb;40;50;400\nc;22;5;100\nd;3;31;300\n"

func TestRowsAtTheFootAreNeverTakenForCustomers(t *testing.T) {
	const five, leftOut = "[0 200 400 100 300]/5000 ", "the row of totals at line 7 was left out"
	for foot, want := range map[string]string{
		";;;1000":                                five + leftOut + ".",
		"Итого;;;1000":                           five + leftOut + ".",
		"Totale;88;110;1.000":                    five + leftOut + ".",
		"Total;88;110;1001":                      five + leftOut + ".",
		"Average;17,6;22;200":                    five + leftOut + ".",
		"Mittelwert;18;22;200":                   five + leftOut + ".",
		"Sum;88;110;1000\nMean;17,6;22;200":      five + leftOut + "; the row of totals at line 8 was left out.",
		"Total;;;1200":                           five + leftOut + ", but its demand of 1200 is not that of the rows above.",
		";;;\nSource: the ledger;;;":             five + "the text at line 8, below the table, is not a node.",
		"Capacity;7;;":                           "the file's capacity of 7 was replaced by 5000",
		"No. of depots;1;;":                      five + "the text at line 7, below the table, is not a node.",
		"Total;5;6;200":                          "[0 200 400 100 300 200]/5000 .",
		";88;110;1000":                           ":7: this row holds the sums of those above it",
		"Max distance;70;;":                      `:7: "Max distance" adds a limit`,
		"Meyer;;;":                               `:7: the column "x" is empty`,
		"\nMeyer;;;20":                           `:8: the column "x" is empty`,
		"Subtotal;;;1000\ne;1;1;1\nTotal;;;1001": `:7: the column "x" is empty`,
	} {
		wantReading(t, fiveRows+foot, want, cvrp.WithCapacity(5000))
	}
	wantReading(t, "x,y,demand\n0,0,0\n1,0,1\n0,1,1\n1,1,2", "[0 1 1 2]/2 .", cvrp.WithCapacity(2))
}

func TestWhatAHeaderOrATitleSaysIsHeeded(t *testing.T) {
	wantRefusals(t, csvText, map[string][]string{
		`:2: the column "X (longitude)" holds degrees`:               {"x,y", "X (longitude),Y (latitude)"},
		`:2: the column "y [°]" holds degrees`:                       {",y", ",y [°]"},
		`:2: the columns "x_km" and "y (m)" are in different units`:  {"x,y", "x_km,y (m)"},
		`:2: the column "Lat (rad)" must be in decimal degrees`:      {"x,y", "Lat (rad),Lon (rad)"},
		`:2: the column "Lon (°W)" must be in decimal degrees`:       {"x,y", "Lat (°N),Lon (°W)"},
		`:2: "Max distance" adds a limit`:                            {"name,", "Max distance: 50 km a day\nname,"},
		`:2: "Depots" adds several depots`:                           {"name,", "Depots,2\nname,"},
		`:2: "Service time" adds service times`:                      {"name,", "Service time,5 min each\nname,"},
		`:4: the column "Zeitfenster" holds times such as "8:00-12:`: {"demand", "demand,Zeitfenster", "20", "20,8:00-12:00"},
		`:5: the column "from" holds times such as "9:30 AM"`:        {"demand", "demand,from", "45", "45,9:30 AM"},
		`:4: this is a second depot`:                                 {"yard", "Hub A", "café", "Hub B", "20", "0"},
		`:4: a quote opens here and closes on a later line`:          {"café", `"`, "mill", `"`},
	})
	wantInstance(t, edit(csvText, "x,y", "x (km),y_km", "café", `12" pipes`), tableFixture())
	want := tableFixture("a node is at latitude 0 and longitude 0, which often stands for an address that was not found")
	want.Metric = cvrp.GreatCircle
	wantInstance(t, edit(csvText, "x,y", "Lat (°N),Lon (°E)", "30,40", "30°,40°", "-1", "−1°"), want)
}
