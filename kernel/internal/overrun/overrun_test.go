package overrun

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

func TestWhatEarlierCellsHoldIsNoGrowth(t *testing.T) {
	const size = 32 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	runtime.GC()
	earlier := make([]byte, 2*size)
	growth := heapGrowth()
	later := make([]byte, size)
	runtime.GC()
	if got := growth(); got < 0.9*size || got > 1.1*size {
		t.Errorf("the heap grew by %.0f bytes, want %d", got, size)
	}
	runtime.KeepAlive(earlier)
	runtime.KeepAlive(later)
}

func TestALongCellMayTakeMore(t *testing.T) {
	plenty := func() float64 { return 1 << 40 }
	if got := verdict(1e6, 100*time.Second, 6e9, plenty); got != "" {
		t.Errorf("got %q", got)
	}
	if got := verdict(1e6, 181*time.Second, 0, plenty); got != "over 180 s" {
		t.Errorf("got %q", got)
	}
}

func TestVerdict(t *testing.T) {
	for _, c := range []struct {
		seconds           int
		growth, available float64
		want              string
	}{
		{60, 2 << 30, 1 << 30, ""},
		{61, 0, 1 << 40, "over 60 s"},
		{1, 3 << 30, 1 << 40, "over 3 GiB of memory"},
		{1, 100 << 20, 1 << 20, "over 100 MiB of memory"},
		{1, 1 << 20, 0, ""}, // the cells' own variables have taken the room
	} {
		if got := verdict(0, time.Duration(c.seconds)*time.Second, c.growth, func() float64 { return c.available }); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
