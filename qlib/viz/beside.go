package viz

import (
	"errors"
	"slices"
	"strings"
)

// Beside sets figures in a row, as one. A notebook scales it down to fit.
func Beside(figures ...*Figure) (*Figure, error) {
	if len(figures) == 0 || len(figures) > maxSeries {
		return nil, errors.New("a row holds from 1 to 12 figures")
	}
	row, texts := new(Figure), make([]string, len(figures))
	for i, f := range figures {
		if f.empty() {
			return nil, errEmptyFigure
		}
		panels := slices.Clone(f.page.panels)
		// A figure's heading, which may hold its warnings, moves to its first panel.
		if first := &panels[0]; f.page.title != "" && first.title != "" {
			first.heading = heading{f.page.title, slices.Concat(f.page.notes, []string{first.title}, first.notes)}
		} else {
			first.heading = heading{f.page.title + first.title, slices.Concat(f.page.notes, first.notes)}
		}
		row.page.panels, texts[i] = append(row.page.panels, panels...), f.text
		row.html += f.html
		row.ownColours = row.ownColours || f.ownColours
	}
	row.text = strings.Join(texts, "\n\n")
	return row, nil
}
