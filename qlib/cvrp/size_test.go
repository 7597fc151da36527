package cvrp_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/qlibtest"
)

func largeFiles(nodes int) map[string]string {
	rows := func(format string) string {
		var text strings.Builder
		for node := 2; node <= nodes; node++ {
			fmt.Fprintf(&text, format, node, node*37%1000, node*91%1000)
		}
		return text.String()
	}
	return map[string]string{
		"VRPLIB": fmt.Sprintf("DIMENSION: %d\nCAPACITY: 1000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n%sDEMAND_SECTION\n1 0\n%sDEPOT_SECTION 1 -1",
			nodes, rows("%d %d %d\n"), rows("%[1]d %[3]d\n")),
		"JSON": fmt.Sprintf(`{"capacity": 1000, "demands": [0%s], "coordinates": [[0, 0]%s]}`, rows(", %[2]d"), rows(", [%[2]d, %[3]d]")),
		"CSV":  "Capacity: 99999\ndemand,x,y\n0,0,0\n" + rows("%d,%d,%d\n"),
	}
}

func TestALargeFileNeedsMemoryInProportion(t *testing.T) {
	const nodes = 10_000
	for format, text := range largeFiles(nodes) {
		bytes := qlibtest.Allocated(func() {
			inst := qlibtest.Must(cvrp.Parse([]byte(text)))
			if got := inst.String(); !strings.HasPrefix(got, "9999 customers") || inst.WriteJSON(io.Discard) != nil {
				t.Errorf("%s: got %s", format, got)
			}
			qlibtest.Must(inst.DistancesFrom(nodes - 1))
		})
		// With its garbage, and the race detector's. A matrix would take 80,000 bytes a node.
		if bytes > 8000*nodes {
			t.Errorf("%s: allocated %.0f bytes a node", format, bytes/nodes)
		}
	}
}

func TestLimitsRefuseBeforeTheyAllocate(t *testing.T) {
	sparse := func(size int64) string {
		path := filepath.Join(t.TempDir(), "large.vrp")
		if err := os.WriteFile(path, nil, 0o600); err != nil || os.Truncate(path, size) != nil {
			t.Fatal("cannot make a large file")
		}
		return path
	}
	tooLarge, large := sparse(256<<20+1), sparse(200<<20)
	dimension := func(n string) []byte {
		return []byte(edit(matrixText("FULL_MATRIX", "0"), "DIMENSION: 4", "DIMENSION: "+n))
	}
	lines := []byte("x,y,demand\n" + strings.Repeat("0,0,0\n", 500_000))
	qlibtest.LimitMemory(t, 32<<20)
	for want, read := range map[string]func() (*cvrp.Instance, error){
		"large.vrp: the file is larger than the limit of 256 MiB": func() (*cvrp.Instance, error) { return cvrp.Read(tooLarge) },
		"large.vrp: reading the file needs about 200 MiB":         func() (*cvrp.Instance, error) { return cvrp.Read(large) },
		"above the limit of 10000000 nodes":                       func() (*cvrp.Instance, error) { return cvrp.Parse(dimension("10000001")) },
		"has 4 rows, but DIMENSION is 10000000":                   func() (*cvrp.Instance, error) { return cvrp.Parse(dimension("10000000")) },
		"of memory, and":                                          func() (*cvrp.Instance, error) { return cvrp.Parse(lines) },
	} {
		if bytes := qlibtest.Allocated(func() { qlibtest.WantError(t, qlibtest.Failure(read()), want) }); bytes > 1<<20 {
			t.Errorf("%s: allocated %.0f bytes", want, bytes)
		}
	}
}

func TestDistancesFromChecksWhatItUses(t *testing.T) {
	inst := qlibtest.Varied(3, 3)
	inst.Distances[2] = nil
	qlibtest.WantError(t, qlibtest.Failure(inst.DistancesFrom(2)), "row 2")
	qlibtest.WantError(t, qlibtest.Failure(inst.DistancesFrom(4)), "there is no node 4")
	qlibtest.WantError(t, qlibtest.Failure(inst.DistancesFrom(-1)), "there is no node -1")
	qlibtest.WantError(t, qlibtest.Failure((*cvrp.Instance)(nil).DistancesFrom(0)), "nil")
}
