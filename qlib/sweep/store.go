package sweep

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"qonvoy/internal/atomicfile"
)

// A store is a sweep's folder, or none. It needs no lock: a file appears whole, and any two writers of one agree.
type store struct{ dir string }

// record is a stored run, with an outcome or an error.
type record struct {
	Name    string   `json:"instance"` // for whoever opens the file
	Inputs  inputs   `json:"inputs"`
	Outcome *outcome `json:"outcome,omitzero"`
	Error   string   `json:"error,omitzero"`
}

// Failures have files of their own, so that one machine's cannot replace another's result.
const doneSuffix, failedSuffix = ".json", ".failed.json"

// openStore makes the path absolute, for the nodes and in case the working folder changes.
func openStore(dir string) (store, error) {
	if dir == "" {
		return store{}, nil
	}
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		dir, err = filepath.Abs(dir)
	}
	if err == nil {
		err = os.MkdirAll(store{dir}.runs(), 0o777)
	}
	if err != nil {
		return store{}, fmt.Errorf("cannot make the sweep's folder: %w", err)
	}
	return store{dir}, nil
}

func (s store) runs() string { return filepath.Join(s.dir, "runs") }

func (s store) path(key, suffix string) string { return filepath.Join(s.runs(), key+suffix) }

func (s store) checkWritable() error {
	if s.dir == "" {
		return nil
	}
	return atomicfile.Check(s.path("KEY", doneSuffix))
}

// read returns an empty record if there is no file.
func (s store) read(key, suffix string) (r record, err error) {
	if s.dir == "" {
		return record{}, nil
	}
	path := s.path(key, suffix)
	switch err = runFormat.read(path, &r); {
	case errors.Is(err, fs.ErrNotExist):
		return record{}, nil
	case err != nil:
		return record{}, err
	case r.Inputs.key() != key || suffix == doneSuffix && r.Outcome == nil:
		return record{}, damaged(path)
	}
	return r, nil
}

func (s store) load(key string) (*outcome, error) {
	r, err := s.read(key, doneSuffix)
	return r.Outcome, err
}

func (s store) save(j *job, out *outcome) error {
	if s.dir == "" {
		return nil
	}
	if err := runFormat.write(s.path(j.key, doneSuffix), record{Name: j.inst.Name, Inputs: j.inputs, Outcome: out}); err != nil {
		return err
	}
	return s.remove(j.key, failedSuffix)
}

func (s store) saveFailure(j *job) error {
	if s.dir == "" {
		return nil
	}
	return runFormat.write(s.path(j.key, failedSuffix), record{Name: j.inst.Name, Inputs: j.inputs, Error: j.failure})
}

func (s store) remove(key, suffix string) error {
	if err := os.Remove(s.path(key, suffix)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// collect settles the jobs whose files have appeared, and counts them. It lists the folder, which
// is cheaper than asking for each file, and makes a network file system look again.
func (s store) collect(jobs []*job) (found int, err error) {
	entries, err := os.ReadDir(s.runs())
	if err != nil {
		return 0, err
	}
	present := make(map[string]bool, len(entries))
	for _, entry := range entries {
		present[entry.Name()] = true
	}
	for _, j := range unsettled(jobs) {
		suffix := doneSuffix
		if !present[j.key+suffix] {
			suffix = failedSuffix
		}
		if !present[j.key+suffix] {
			continue
		}
		r, err := s.read(j.key, suffix)
		if errors.Is(err, errDamaged) {
			r.Error = err.Error()
		} else if err != nil {
			return found, err
		}
		if j.outcome, j.failure = r.Outcome, r.Error; j.settled() {
			found++
		}
	}
	return found, nil
}
