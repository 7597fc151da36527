//go:build unix

package sweep

import (
	"context"
	"errors"
	"os"
	"syscall"
	"time"

	"qonvoy/qlib/internal/work"
)

// lockFile waits for a lock that lasts until the file is closed, or its process dies. A file system that has
// no locks gives none: two sweeps that start at the same moment may then both submit a run, which only wastes time.
func lockFile(ctx context.Context, path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	for {
		if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); !errors.Is(err, syscall.EWOULDBLOCK) {
			return file, nil
		}
		select {
		case <-time.After(50 * time.Millisecond):
		case <-ctx.Done():
			return nil, errors.Join(work.Err(ctx), file.Close())
		}
	}
}

// unlock does not rely on closing, since a child of sbatch may still hold the file.
func unlock(file *os.File) {
	_ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN)
	_ = file.Close()
}
