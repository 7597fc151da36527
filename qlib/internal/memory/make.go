package memory

import (
	"context"
	"unsafe"

	"qonvoy/internal/room"
	"qonvoy/qlib/internal/work"
)

// Make is make([]T, n) for what may be large. It returns as soon as ctx ends, where
// make could go on clearing for seconds, and it asks the system for huge pages.
func Make[T any](ctx context.Context, n int) ([]T, error) {
	var element T
	bytes := n * int(unsafe.Sizeof(element))
	if bytes < room.Trivial {
		return make([]T, n), nil
	}
	if err := work.Err(ctx); err != nil {
		return nil, err
	}
	made := make(chan []T, 1)
	go func() { made <- make([]T, n) }()
	select {
	case list := <-made:
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&list[0])), bytes))
		return list, nil
	case <-ctx.Done():
		return nil, work.Err(ctx)
	}
}
