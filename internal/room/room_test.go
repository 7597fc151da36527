package room

import (
	"math"
	"runtime"
	"runtime/debug"
	"testing"
)

func TestTheHeapCountsAgainstGOMEMLIMIT(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(100 << 20))
	held := make([]byte, 60<<20)
	if !Fits(20<<20) || Fits(50<<20) {
		t.Errorf("with 60 of 100 MiB held, %s is available", Size(Available()))
	}
	runtime.KeepAlive(held)
	if !Fits(50 << 20) {
		t.Errorf("with 60 of 100 MiB garbage, %s is available", Size(Available()))
	}
}

func TestSize(t *testing.T) {
	for bytes, want := range map[float64]string{
		12: "12 bytes", 1000: "0.977 KiB", 3 << 29: "1.5 GiB", 1e30: "1e+30 bytes", math.Inf(1): "more than 1e308 bytes",
	} {
		if got := Size(bytes); got != want {
			t.Errorf("Size(%g) = %q, want %q", bytes, got, want)
		}
	}
}
