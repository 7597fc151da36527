package viz

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/qaoa"
)

// Angles plots γ and β against the layer, for one schedule or several.
// Schedules of different depths are stretched to one length, so that their shapes can be compared.
func Angles(schedules ...qaoa.Angles) (*Figure, error) {
	if len(schedules) == 0 {
		return nil, errors.New("there are no angles to draw")
	}
	depth := len(schedules[0].Gamma)
	stretched := slices.ContainsFunc(schedules, func(a qaoa.Angles) bool { return len(a.Gamma) != depth })
	var gammas, betas []Series
	for i, a := range schedules {
		if len(a.Gamma) == 0 || len(a.Gamma) != len(a.Beta) {
			return nil, fmt.Errorf("schedule %d has %s and %s; it needs layers, each with one of both",
				i+1, words.Count(len(a.Gamma), "gamma"), words.Count(len(a.Beta), "beta"))
		}
		name, places := "", indices(len(a.Gamma))
		for k := range places {
			if places[k]++; stretched {
				name, places[k] = fmt.Sprint("depth ", len(places)), (places[k]-0.5)/float64(len(places))
			}
		}
		gammas, betas = append(gammas, Series{Name: name, X: places, Y: a.Gamma}), append(betas, Series{Name: name, X: places, Y: a.Beta})
	}
	half := func(title, letter string, series []Series) (*Figure, error) {
		o := Options{Title: title, XLabel: "layer", YLabel: letter}
		if stretched {
			o.XLabel = "(layer − ½) / depth"
		}
		if len(series) == 1 && depth <= 2*maxShownLayers {
			o.Notes = []string{strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.6g", series[0].Y), "[]"), " ", ", ")}
		}
		return plotPoints(nil, series, []Options{o}, true, vg.Point{X: 370, Y: 210})
	}
	left, err := half("γ, of the cost phase", "γ", gammas)
	if err != nil {
		return nil, err
	}
	right, err := half("β, of the mixer", "β", betas)
	if err != nil {
		return nil, err
	}
	f, err := Beside(left, right)
	if err == nil && len(schedules) == 1 && depth <= maxListed {
		f.text = schedules[0].String()
	}
	return f, err
}
