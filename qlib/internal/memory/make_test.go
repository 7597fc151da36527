package memory

import (
	"context"
	"errors"
	"slices"
	"testing"

	"qonvoy/internal/room"
)

func TestMakeGivesZeros(t *testing.T) {
	for _, n := range []int{0, 5, room.Trivial} {
		list, err := Make[int16](t.Context(), n)
		if err != nil || !slices.Equal(list, make([]int16, n)) {
			t.Errorf("n = %d: got %d elements and the error %v", n, len(list), err)
		}
	}
}

func TestMakeAllocatesNothingLargeOnceStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if list, err := Make[byte](ctx, room.Trivial); list != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %d elements and the error %v", len(list), err)
	}
}
