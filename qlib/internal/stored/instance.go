// Package stored lets the files that qlib writes hold an instance.
package stored

import (
	"bytes"
	"errors"
	"fmt"

	"qonvoy/qlib/cvrp"
)

// Instance is a field whose JSON is what [cvrp.Instance.Save] stores, with its own
// format and version. It comes back whole and valid. A nil instance is null.
type Instance struct{ Value *cvrp.Instance }

// MarshalJSON fails if the instance is not valid.
func (s Instance) MarshalJSON() ([]byte, error) {
	if s.Value == nil {
		return []byte("null"), nil
	}
	var data bytes.Buffer
	err := s.Value.WriteJSON(&data)
	return data.Bytes(), err
}

// UnmarshalJSON refuses a version newer than this release's.
func (s *Instance) UnmarshalJSON(data []byte) (err error) {
	switch {
	case string(data) == "null":
		s.Value = nil
	case !bytes.HasPrefix(data, []byte("{")):
		return errors.New("the instance must be a JSON object")
	default:
		if s.Value, err = cvrp.Parse(data); err != nil {
			return fmt.Errorf("in the instance: %w", err)
		}
	}
	return nil
}
