package stored

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"

	"qonvoy/qlib/optim"
)

// ownMethod is the stored name of any optimizer that is not built in.
const ownMethod = "own"

var methodTypes = map[string]reflect.Type{
	"cobyla": reflect.TypeFor[optim.COBYLA](), "lbfgs": reflect.TypeFor[optim.LBFGS](), "nelder-mead": reflect.TypeFor[optim.NelderMead](),
	"cmaes": reflect.TypeFor[optim.CMAES](), "spsa": reflect.TypeFor[optim.SPSA](), "multi-start": reflect.TypeFor[optim.MultiStart](),
	ownMethod: reflect.TypeFor[Absent](),
}

type method[S any] struct {
	Method   string
	Settings S
}

// Absent stands for a user's own optimizer, whose code no file holds.
type Absent struct{ Type string }

// Minimize always fails.
func (a Absent) Minimize(context.Context, optim.Problem, []float64) (*optim.Result, error) {
	return nil, fmt.Errorf("the optimizer %q is not built in, so its file holds only its name; set Options.Optimizer again", a.Type)
}

func (a Absent) String() string { return a.Type }

func describeMethod(m optim.Method) method[any] {
	settings := reflect.Indirect(reflect.ValueOf(m))
	for name, t := range methodTypes {
		if settings.IsValid() && settings.Type() == t {
			return method[any]{name, settings.Interface()}
		}
	}
	return method[any]{ownMethod, Absent{fmt.Sprintf("%T", m)}}
}

func decodeMethod(data []byte, v reflect.Value) error {
	var m method[json.RawMessage]
	if err := Decode(data, &m); err != nil {
		return err
	}
	t, ok := methodTypes[m.Method]
	if !ok {
		return fmt.Errorf("the method %.40q is unknown", m.Method)
	}
	settings := reflect.New(t).Elem()
	if err := decode(m.Settings, settings); err != nil {
		return fmt.Errorf("settings: %w", err)
	}
	v.Set(settings)
	return nil
}
