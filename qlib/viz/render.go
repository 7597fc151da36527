package viz

import (
	"gonum.org/v1/plot"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

// Render returns the forms, keyed by MIME type, in which a notebook shows one of
// qlib's values, a gonum matrix or plot, or a pointer to one. For any other value it returns nil.
func Render(v any) (map[string]any, error) {
	if inst, ok := pointerTo[cvrp.Instance](v); ok {
		return bundle(Instance(inst))
	}
	if res, ok := pointerTo[qaoa.Result](v); ok {
		return bundle(Result(res))
	}
	if d, ok := pointerTo[qaoa.Distribution](v); ok {
		return bundle(Distribution(*d))
	}
	if l, ok := pointerTo[qaoa.Landscape](v); ok {
		return bundle(Landscape(*l))
	}
	if res, ok := pointerTo[optim.Result](v); ok && len(res.History) > 0 {
		return bundle(Convergence(res))
	}
	if f, ok := pointerTo[Figure](v); ok {
		return f.MIMEBundle()
	}
	if p, ok := pointerTo[plot.Plot](v); ok {
		return bundle(Plot(p))
	}
	for _, show := range views {
		if forms := show(v); forms != nil {
			return forms, nil
		}
	}
	return renderNoise(v)
}

// pointerTo accepts a T, or a *T that is not nil.
func pointerTo[T any](v any) (*T, bool) {
	if value, ok := v.(T); ok {
		return &value, true
	}
	pointer, _ := v.(*T)
	return pointer, pointer != nil
}

func bundle(f *Figure, err error) (map[string]any, error) {
	if err != nil {
		return nil, err
	}
	return f.MIMEBundle()
}
