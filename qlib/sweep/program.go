package sweep

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"qonvoy/internal/atomicfile"
	"qonvoy/qlib/internal/work"
)

// program returns the path of the tasks' program. By default that is a copy of this one in the sweep's folder, where the
// nodes see it, and where it outlasts an upgrade or the end of "go run". Its name is its hash, so it is copied once.
func (c *cluster) program(ctx context.Context) (string, error) {
	if strings.ContainsRune(c.Program, filepath.Separator) {
		return filepath.Abs(c.Program)
	}
	if c.Program != "" {
		return c.Program, nil // on the nodes' PATH
	}
	self, err := openSelf()
	if err != nil {
		return "", fmt.Errorf("cannot copy this program for the nodes: %w", err)
	}
	defer self.Close() //nolint:errcheck // it is only read
	sum := sha256.New()
	size, err := io.Copy(sum, stoppable{ctx, self})
	if err != nil {
		return "", err
	}
	path := filepath.Join(c.folder(), fmt.Sprintf("program-%x", sum.Sum(nil)[:8]))
	if info, err := os.Stat(path); err == nil && info.Size() == size {
		return path, nil
	}
	return path, atomicfile.Write(path, stoppable{ctx, io.NewSectionReader(self, 0, size)}, 0o777)
}

// openSelf opens the running program even if its file has been replaced, where the system allows.
func openSelf() (*os.File, error) {
	if self, err := os.Open("/proc/self/exe"); err == nil {
		return self, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}

type stoppable struct {
	ctx context.Context
	io.Reader
}

func (s stoppable) Read(p []byte) (int, error) {
	if err := work.Err(s.ctx); err != nil {
		return 0, err
	}
	return s.Reader.Read(p)
}
