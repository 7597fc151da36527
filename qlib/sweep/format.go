package sweep

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"qonvoy/internal/atomicfile"
)

// A format is a kind of file that sweeps store.
type format struct {
	name    string
	version int
}

var (
	runFormat  = format{"qonvoy-sweep-run", 1}
	planFormat = format{"qonvoy-sweep-plan", 1}

	errDamaged = errors.New("is damaged")
)

// envelope is a file of any format. The sum is that of the content without its white space, and catches a changed digit.
type envelope struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	SHA256  string          `json:"sha256"`
	Content json.RawMessage `json:"content"`
}

func checksum(content []byte) string {
	var compact bytes.Buffer
	if json.Compact(&compact, content) != nil {
		return "none"
	}
	sum := sha256.Sum256(compact.Bytes())
	return hex.EncodeToString(sum[:])
}

func (f format) write(path string, content any) error {
	data, err := json.Marshal(content)
	if err == nil {
		data, err = json.Marshal(envelope{f.name, f.version, checksum(data), data})
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, bytes.NewReader(append(data, '\n')), 0o666)
}

func (f format) read(path string, content any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var e envelope
	switch {
	case json.Unmarshal(data, &e) != nil || e.Format != f.name || e.Version < 1:
	case e.Version > f.version:
		return fmt.Errorf("%s has version %d of its format, and this Qonvoy reads up to version %d; use a newer release, or another folder",
			path, e.Version, f.version)
	case e.SHA256 == checksum(e.Content) && json.Unmarshal(e.Content, content) == nil:
		return nil
	}
	return damaged(path)
}

func damaged(path string) error { return fmt.Errorf("%s %w", path, errDamaged) }
