package cvrp_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

// wantPrintable keeps a file's text from driving the terminal that shows an error.
func wantPrintable(t *testing.T, text string) {
	t.Helper()
	if !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		t.Errorf("%q is not one printable line", text)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		vrplibText, jsonText, csvText, edit(vrplibText, "EUC_2D", "GEO"), edit(vrplibText, "EUC_2D", "ATT", "20", "0.25"),
		matrixText("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"), matrixText("UPPER_COL", "12 13 23 14 24 34") + "VEHICLES: 2",
		"sep=;\r\nShops\r\n;;\r\n\"Lat\";Lon;Demand;Depot;Capacity\r\n52,5;13,4;1,5;no;2,5\r\n48,1;11,6;;yes;\r\nTotal;;1,5\r\n",
		"Capacity: 999\n" + fiveRows + "Sum;88;110;1.000\nMean;17,6;22;200\n\nSource: 12\" ledger\n",
		edit(vrplibText, "\n1 ", "\n0 ", "\n2 ", "\n1 ", "\n3 ", "\n2 ", "\n1\n", "\n0\n"), matrixText("LOWER_ROW", "12\n13 23\n14 24 34"),
		"\xff\xfex\x00\t\x00y\x00\n\x00",
	} {
		f.Add([]byte(text), 0.0)
	}
	f.Add([]byte("x\ty\tdemand\tnote\n0\t0\t0\n1.5\t2\t3\t\"caf\xe9\"\n"), 7.5)
	for name := range storedFixtures {
		f.Add(qlibtest.Must(os.ReadFile("testdata/"+name)), 0.0)
	}
	f.Fuzz(func(t *testing.T, data []byte, capacity float64) {
		var options []cvrp.ReadOption
		if capacity != 0 {
			options = append(options, cvrp.WithCapacity(capacity))
		}
		inst, err := cvrp.Parse(data, options...)
		if err != nil {
			wantPrintable(t, err.Error())
			return
		}
		wantPrintable(t, inst.String())
		for _, d := range slices.Concat(qlibtest.Must(inst.Matrix())...) {
			if !(d >= 0) || math.IsInf(d, 0) {
				t.Fatalf("a distance is %v", d)
			}
		}
		var saved bytes.Buffer
		if err := inst.WriteJSON(&saved); err != nil {
			t.Fatal(err)
		}
		wantSame(t, qlibtest.Must(cvrp.Parse(saved.Bytes())), inst)
		if utf8.Valid(data) && !bytes.ContainsAny(data, "\x00\r") {
			windows := "\uFEFF" + strings.ReplaceAll(string(data), "\n", "\r\n")
			wantSame(t, qlibtest.Must(cvrp.Parse([]byte(windows), options...)), inst)
		}
	})
}

func FuzzParseSolution(f *testing.F) {
	f.Add([]byte("Route #1: 2 1\nRoute #2: 3 4\nCost 3.8\n"))
	f.Add([]byte("# best\r\nCOST: 1e1\r\nroute 1: 0 4 1 3 0\r\nRoute #2:\r\nRoute #3: 2\r\nTime 1.5"))
	inst := cvrp.P2()
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := cvrp.ParseSolution(inst, data)
		if err != nil {
			if wantPrintable(t, err.Error()); !errors.Is(err, cvrp.ErrStatedCost) {
				return
			}
		}
		if visits := slices.Sorted(slices.Values(slices.Concat(got.Routes...))); !slices.Equal(visits, []int{1, 2, 3, 4}) {
			t.Fatalf("got %v", got)
		}
		again := qlibtest.Must(cvrp.ParseSolution(inst, qlibtest.Must(cvrp.FormatSolution(inst, got.Routes))))
		if !reflect.DeepEqual(again, got) {
			t.Errorf("%v comes back as %v", got, again)
		}
	})
}
