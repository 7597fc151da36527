package notebook

import (
	"fmt"
	"io"
	"os"

	"qonvoy/internal/room"
)

const (
	maxFileBytes = 256 << 20
	// expansion is about the memory that each byte takes while it is decoded and parsed.
	expansion = 6
)

// readLimited refuses a file by its size, and a pipe, which has none, once it has given too much.
func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it was only read
	if info, err := file.Stat(); err == nil {
		if err := checkSize(path, info.Size()); err != nil {
			return nil, err
		}
	}
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	return data, checkSize(path, int64(len(data)))
}

func checkSize(path string, size int64) error {
	switch bytes := expansion * float64(size); {
	case size > maxFileBytes:
		return fmt.Errorf("%s: the notebook is over the limit of %d MiB; clear its outputs", path, maxFileBytes>>20)
	case !room.Fits(bytes):
		return fmt.Errorf("%s: reading the notebook needs %s", path, room.Shortage(bytes))
	}
	return nil
}
