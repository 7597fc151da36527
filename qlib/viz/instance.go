package viz

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	tables "qonvoy/internal/table"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/words"
)

var mapSize = vg.Point{X: 480, Y: 360}

// Instance maps the depot, and the customers with their numbers and demands.
// An instance without coordinates is laid out by multidimensional scaling, and says so.
func Instance(inst *cvrp.Instance) (*Figure, error) {
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	f := instanceFigure(inst, newChart(inst, mapSize).panel(nil, nil))
	f.text = inst.String()
	return f, nil
}

// instanceFigure heads panels with the instance's name and summary.
// What the font cannot draw is left out of the picture, and stands above it in HTML.
func instanceFigure(inst *cvrp.Instance, panels ...panel) *Figure {
	f := &Figure{page: page{panels: panels}}
	name := strings.TrimSpace(words.Line(inst.Name, 200))
	if !drawable(name) {
		f.html, name = paragraph(name), ""
	}
	unnamed := *inst
	unnamed.Name = ""
	unnamed.Notes = slices.DeleteFunc(slices.Clone(inst.Notes), func(note string) bool {
		note = words.Line(note, 200)
		if !drawable(note) {
			f.html += paragraph(note)
		}
		return !drawable(note)
	})
	f.page.heading = heading{title: cmp.Or(name, "Instance"), notes: []string{unnamed.String()}}
	return f
}

func paragraph(text string) string {
	return `<div style="margin:4px 0">` + tables.Verbatim(text) + "</div>"
}
