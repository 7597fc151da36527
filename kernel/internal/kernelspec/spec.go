package kernelspec

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"qonvoy/internal/atomicfile"
)

const (
	specFile = "kernel.json"
	// receiptKey names our entry in a spec's metadata. A spec without it is someone else's.
	receiptKey = "qonvoy"
)

// A spec is a kernel.json. It keeps the keys that the user has added, such as "env".
type spec struct {
	keys, metadata map[string]any
	receipt        receipt
}

// A receipt lists what was written outside the kernel's folder.
type receipt struct {
	Links []string `json:"links,omitempty"`
}

// readSpec returns the spec in dir, or an empty one if there is none. A spec that we did not write is an error.
func readSpec(dir string) (*spec, error) {
	path := filepath.Join(dir, specFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return &spec{keys: map[string]any{}, metadata: map[string]any{}}, nil
	}
	if err != nil {
		return nil, err
	}
	var s spec
	var ours struct {
		Metadata struct {
			Receipt *receipt `json:"qonvoy"`
		} `json:"metadata"`
	}
	if err = json.Unmarshal(data, &s.keys); err == nil {
		err = json.Unmarshal(data, &ours)
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged (%w): mend it or delete it", path, err)
	}
	s.metadata, _ = s.keys["metadata"].(map[string]any)
	if s.metadata == nil || ours.Metadata.Receipt == nil {
		return nil, fmt.Errorf("%s was not written by this installer, so it is left alone: move its folder away first", path)
	}
	s.receipt = *ours.Metadata.Receipt
	return &s, nil
}

func (s *spec) write(dir string) error {
	s.metadata[receiptKey] = s.receipt
	s.keys["metadata"] = s.metadata
	data, err := json.MarshalIndent(s.keys, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, specFile), bytes.NewReader(append(data, '\n')), 0o644)
}
