package qaoa

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"qonvoy/internal/atomicfile"
	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/stored"
)

const (
	resultFormat = "qonvoy-result"
	// resultVersion must rise, with a migration in Load, whenever a Result gains a field at any depth.
	resultVersion = 1
	// Bytes of memory for each number that is saved, and for each byte and each value that is loaded.
	savingBytes, loadingBytes, valueBytes = 100, 10, 48
)

type resultFile struct {
	Format  string
	Version int
	Result  Result
}

// Save writes the whole result as versioned JSON, for [Load]. The file is replaced atomically.
// An optimizer of your own is recorded only by the name of its type.
func (r *Result) Save(path string) error {
	if r == nil {
		return fmt.Errorf("saving %s: the result is nil", path)
	}
	numbers := 3 * len(r.Distribution.Costs)
	for _, step := range r.History {
		numbers += 2*len(step.Angles.Gamma) + 16
	}
	if need := savingBytes * float64(numbers); !memory.Fits(need) {
		return fmt.Errorf("saving %s needs %s; a result without its Distribution or History is smaller", path, memory.Shortage(need))
	}
	data, err := stored.Encode(resultFile{resultFormat, resultVersion, *r})
	if err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return atomicfile.Write(path, bytes.NewReader(data), 0o666)
}

// Load reads a result that [Result.Save] wrote, in this release or any earlier one.
func Load(path string) (*Result, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	if err := checkLoadingFits(path, info.Size(), 0); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// Short values, such as zeros, take far more memory than their text.
	if err := checkLoadingFits(path, info.Size(), bytes.Count(data, []byte(","))); err != nil {
		return nil, err
	}
	res, err := parseResult(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return res, nil
}

func checkLoadingFits(path string, size int64, values int) error {
	if need := loadingBytes*float64(size) + valueBytes*float64(values); !memory.Fits(need) {
		return fmt.Errorf("loading %s needs %s", path, memory.Shortage(need))
	}
	return nil
}

func parseResult(data []byte) (*Result, error) {
	data = bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\uFEFF")))
	var head struct {
		Format  string
		Version int
	}
	var syntax *json.SyntaxError
	switch err := json.Unmarshal(data, &head); {
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("line %d: this is not whole JSON: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
	case head.Format == "qonvoy-instance":
		return nil, errors.New("this is a stored instance, not a result; cvrp.Read reads it")
	case head.Format == "":
		return nil, errors.New(`this is not what Result.Save writes, as it names no "format"`)
	case head.Format != resultFormat:
		return nil, fmt.Errorf(`this is not what Result.Save writes: its "format" is %.40q, not %q`, head.Format, resultFormat)
	case err != nil || head.Version < 1:
		return nil, errors.New(`a stored result needs a "version", which is a whole number from 1`)
	case head.Version > resultVersion:
		return nil, fmt.Errorf("the result is stored in version %d of its format, and this release reads up to version %d; update Qonvoy", head.Version, resultVersion)
	}
	var file resultFile
	if err := stored.Decode(data, &file); err != nil {
		return nil, err
	}
	return &file.Result, nil
}
