package sweep

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/words"
)

const maxSpecBytes = 64 << 20

// ReadSpec reads a spec from a JSON file, and the instances that it names by paths relative to itself:
//
//	{"instances": ["a.vrp", "b.json"], "depths": [1, 2, 4], "mixers": ["grover", "ring"], "seeds": [1, 2, 3]}
//
// Its other keys are in docs/sweeps.md. A key that is unknown or repeated is an error.
func ReadSpec(path string) (Spec, error) {
	file, err := os.Open(path)
	if err != nil {
		return Spec{}, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	data, err := io.ReadAll(io.LimitReader(file, maxSpecBytes+1))
	if err != nil {
		return Spec{}, err
	}
	spec, err := parseSpec(data, filepath.Dir(path))
	if err != nil {
		return Spec{}, fmt.Errorf("%s: %w", path, err)
	}
	return spec, nil
}

func parseSpec(data []byte, dir string) (s Spec, err error) {
	if len(data) > maxSpecBytes {
		return s, fmt.Errorf("a spec may have at most %d MiB", maxSpecBytes>>20)
	}
	var paths []string
	var rounding *cvrp.Rounding
	var capacity *float64
	b := &s.Base
	err = decodeKeys(bytes.TrimPrefix(data, []byte("\ufeff")), map[string]any{
		"instances": &paths, "rounding": &rounding, "capacity": &capacity,
		"depths": &s.Depths, "mixers": &s.Mixers, "optimizers": &s.Optimizers, "objectives": &s.Objectives, "schedules": &s.Schedules, "seeds": &s.Seeds,
		"shots": &b.Shots, "engine": &b.Engine, "encoding": &b.Encoding, "bin_width": &b.BinWidth,
		"alpha": &b.Alpha, "objective_shots": &b.ObjectiveShots, "terms": &b.Terms,
		"max_evaluations": &s.MaxEvaluations, "gammas": &b.Start.Gamma, "betas": &b.Start.Beta, "gamma_unit": &b.GammaUnit,
		"vehicles": &b.QUBO.Vehicles, "steps": &b.QUBO.Steps,
		"visit_penalty": &b.QUBO.VisitPenalty, "step_penalty": &b.QUBO.StepPenalty, "load_penalty": &b.QUBO.LoadPenalty,
	})
	if err != nil {
		return s, err
	}
	var options []cvrp.ReadOption
	if rounding != nil {
		options = append(options, cvrp.WithRounding(*rounding))
	}
	if capacity != nil {
		options = append(options, cvrp.WithCapacity(*capacity))
	}
	for _, path := range paths {
		if !filepath.IsAbs(path) && dir != "." {
			path = dir + string(filepath.Separator) + path // Join would resolve ".." before any link
		}
		inst, err := cvrp.Read(path, options...)
		if err != nil {
			return s, err
		}
		s.Instances = append(s.Instances, inst)
	}
	_, err = s.settings(context.Background())
	return s, err
}

// decodeKeys is stricter than json.Unmarshal, which ignores case, takes the last of two values, and reads null as 0.
func decodeKeys(data []byte, targets map[string]any) error {
	if err := json.Unmarshal(data, new(json.RawMessage)); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return fmt.Errorf("line %d: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
		}
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	if first, _ := decoder.Token(); first != json.Delim('{') {
		return errors.New(`a spec is an object, such as {"instances": ["a.vrp"], "depths": [1, 2]}`)
	}
	seen := map[string]bool{}
	for decoder.More() {
		token, err := decoder.Token()
		var value json.RawMessage
		if err = cmp.Or(err, decoder.Decode(&value)); err != nil {
			return err
		}
		key := fmt.Sprint(token)
		switch {
		case targets[key] == nil:
			return fmt.Errorf("unknown key %q (available: %s)", words.Line(key, 80), strings.Join(slices.Sorted(maps.Keys(targets)), ", "))
		case seen[key]:
			return fmt.Errorf("the key %q comes twice", key)
		}
		seen[key] = true
		if err := decodeValue(value, targets[key]); err != nil {
			return fmt.Errorf("%q is %s: %w", key, words.Line(string(value), 80), err)
		}
	}
	return nil
}

func decodeValue(value json.RawMessage, target any) error {
	var list []any
	if json.Unmarshal(value, &list) == nil && (len(list) == 0 || slices.Contains(list, any(nil))) {
		return errors.New("it must hold a value, and no null; leave the key out for the default")
	}
	err := json.Unmarshal(value, target)
	if _, mistyped := errors.AsType[*json.UnmarshalTypeError](err); !mistyped {
		return err
	}
	wanted := "text"
	switch target.(type) {
	case *int:
		wanted = "a whole number"
	case *float64, **float64:
		wanted = "a number"
	case *[]int:
		wanted = "a list of whole numbers"
	case *[]float64:
		wanted = "a list of numbers"
	default:
		if strings.HasPrefix(fmt.Sprintf("%T", target), "*[]") {
			wanted = "a list of texts"
		}
	}
	return errors.New("it must be " + wanted)
}
