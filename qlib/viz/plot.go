package viz

import (
	"cmp"
	"errors"
	"fmt"
	"image"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"qonvoy/qlib/internal/words"
)

// Plot makes a figure of a gonum plot, as it is now. Its text has the plot's labels and ranges.
func Plot(p *plot.Plot) (f *Figure, err error) {
	if p == nil {
		return nil, errors.New("the plot is nil")
	}
	defer func() {
		if cause := recover(); cause != nil { // as gonum does for a logarithmic axis that holds 0
			f, err = nil, fmt.Errorf("the plot cannot be drawn: %v", cause)
		}
	}()
	size, drawing := vg.Point{X: 520, Y: 340}, new(recorder.Canvas)
	p.Draw(draw.Canvas{Canvas: outlined{drawing}, Rectangle: vg.Rectangle{Max: size}})
	f = &Figure{ownColours: true, text: cmp.Or(words.Line(p.Title.Text, 200), "plot")}
	for i, axis := range []plot.Axis{p.X, p.Y} {
		name := cmp.Or(words.Line(axis.Label.Text, 200), "xy"[i:i+1])
		f.text += fmt.Sprintf("\n%s from %s to %s", name, words.Number(axis.Min), words.Number(axis.Max))
	}
	f.page.panels = []panel{{size: size, plot: func(c draw.Canvas) {
		for _, action := range drawing.Actions {
			action.ApplyTo(c.Canvas)
		}
	}}}
	return f, nil
}

// uprightImages turns images over for the PDF canvas, which in gonum/plot 0.17 draws them upside down.
type uprightImages struct{ vg.Canvas }

// DrawImage implements vg.Canvas.
func (c uprightImages) DrawImage(box vg.Rectangle, picture image.Image) {
	b := picture.Bounds()
	turned := image.NewNRGBA(b)
	for y := b.Min.Y; y < b.Max.Y; y++ {
		for x := b.Min.X; x < b.Max.X; x++ {
			turned.Set(x, b.Min.Y+b.Max.Y-1-y, picture.At(x, y))
		}
	}
	c.Canvas.DrawImage(box, turned)
}
