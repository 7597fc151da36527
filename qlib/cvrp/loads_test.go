package cvrp_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

func TestFractionalLoadsAreScaledExactly(t *testing.T) {
	for _, c := range []struct {
		capacity, first, second, factor string
		want                            []int
	}{
		{"0.3", "0.1", "0.2", "10", []int{3, 0, 1, 2}}, // in binary, 0.1 + 0.2 is above 0.3
		{"1", "0.25", "0.5", "4", []int{4, 0, 1, 2}},
		{"7.5", "2", "3", "2", []int{15, 0, 4, 6}},
		{"9", "1.1", "4.35", "20", []int{180, 0, 22, 87}},
		{"1e-6", "9.999999999999999547e-08", "3e-7", "10000000", []int{10, 0, 1, 3}},
	} {
		for _, text := range []string{vrplibText, jsonText, csvText} {
			inst := qlibtest.Must(readText(t, edit(text, "50", c.capacity, "20", c.first, "45", c.second)))
			if got := append([]int{inst.Capacity}, inst.Demands...); !slices.Equal(got, c.want) || !strings.Contains(inst.String(), "multiplied by "+c.factor+" ") {
				t.Errorf("%v: got %v from %v", c, got, inst)
			}
		}
	}
	wantRefusals(t, jsonText, map[string][]string{
		":4: customer 2 has demand 50.5, above the capacity 50": {"45", "50.5"},
		":4: customer 1 has the negative demand -0.5":           {"20", "-0.5"},
		`:4: "0.30000000000000004" has too many decimals`:       {"20", "0.30000000000000004"},
		`:4: "1e-300" has too many decimals`:                    {"20", "1e-300"},
		":3: the capacity is 0;":                                {"50", "0"},
	})
}

func TestWithCapacity(t *testing.T) {
	for text, stated := range map[string]string{vrplibText: "CAPACITY : 50", jsonText: `"capacity": 50,`, csvText: "Capacity: 50"} {
		want := qlibtest.Must(readText(t, text))
		wantInstance(t, text, want, cvrp.WithCapacity(50))
		without := edit(text, stated, "")
		wantInstance(t, without, want, cvrp.WithCapacity(50))
		qlibtest.WantError(t, qlibtest.Failure(readText(t, without)), "--capacity")
		want.Capacity, want.Notes = 70, []string{"the file's capacity of 50 was replaced by 70"}
		wantInstance(t, text, want, cvrp.WithCapacity(70))
		for _, bad := range []float64{0, -1, 44, 1e13, math.NaN(), math.Inf(1)} {
			qlibtest.WantError(t, qlibtest.Failure(readText(t, text, cvrp.WithCapacity(bad))), "the capacity")
		}
	}
}
