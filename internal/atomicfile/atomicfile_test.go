package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func expectOnly(t *testing.T, path, want string, files int) {
	t.Helper()
	got, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if string(got) != want || len(entries) != files {
		t.Errorf("the file has %q, and its folder %v", got, entries)
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := errors.Join(Check(path), Write(path, strings.NewReader("old"), 0o644)); err != nil {
		t.Fatal(err)
	}
	full := errors.New("disk full")
	if err := Write(path, io.MultiReader(strings.NewReader("half"), iotest.ErrReader(full)), 0o644); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	expectOnly(t, path, "old", 1)
}

func TestWriteKeepsLinksAndPermissions(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink("file", link), Write(link, strings.NewReader("new"), 0o666)); err != nil {
		t.Fatal(err)
	}
	expectOnly(t, path, "new", 2)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the file is now %v, %v", info, err)
	}
}

func TestCheckNamesThePath(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "absent", "file")} {
		if err := Check(path); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") || strings.Contains(err.Error(), ".qonvoy-") {
			t.Errorf("got %v", err)
		}
	}
}
