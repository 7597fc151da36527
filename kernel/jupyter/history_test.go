package jupyter

import (
	"strings"
	"testing"

	"qonvoy/kernel/display"
)

func TestHistoryIsBoundedInBytes(t *testing.T) {
	var h history
	text := strings.Repeat("x", 1<<20)
	for line := range 100 {
		h.add(line, text, display.Bundle{"text/plain": text})
	}
	if len(h) != 16 || h[15].line != 99 {
		t.Errorf("%d entries of 2 MiB are kept", len(h))
	}
}
