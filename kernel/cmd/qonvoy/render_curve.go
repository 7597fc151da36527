package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"qonvoy/qlib/progress"
)

// The plot of a curve, in pixels. Its labels take the margins.
const (
	curveLeft, curveTop     = 80, 24
	curveWidth, curveHeight = 340, 110
	curveBottom             = curveTop + curveHeight
)

// drawCurve gives a curve's latest point as a line of text, and plots it as HTML in the theme's text colour.
// It is drawn several times a second beside the work that it shows, and so as a little SVG, not as a figure.
func drawCurve(c *progress.Curve) (line, picture string) {
	var xs, ys []float64
	for i, y := range c.Y {
		if x := c.X[i]; math.Abs(x) < 1e300 && math.Abs(y) < 1e300 {
			xs, ys = append(xs, x), append(ys, y)
		}
	}
	if len(xs) == 0 {
		return "", ""
	}
	line = fmt.Sprintf("%s: %.6g at %s %g", oneLine(c.YLabel), ys[len(ys)-1], oneLine(c.XLabel), xs[len(xs)-1])
	x, y := newCurveAxis(xs), newCurveAxis(ys)
	var points strings.Builder
	var lastX, lastY float64
	for i := range xs {
		lastX, lastY = curveLeft+curveWidth*x.place(xs[i]), curveBottom-curveHeight*y.place(ys[i])
		fmt.Fprintf(&points, "%.1f,%.1f ", lastX, lastY)
	}
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg width="%d" height="%d" font-size="12" fill="currentColor" style="display:block;overflow:visible">`, curveLeft+curveWidth+280, curveBottom+22)
	fmt.Fprintf(&svg, `<path d="M%d %dv%dh%d" fill="none" stroke="#888"/>`, curveLeft, curveTop, curveHeight, curveWidth)
	fmt.Fprintf(&svg, `<polyline points="%s" fill="none" stroke="#2288cc" stroke-width="2"/>`, &points)
	fmt.Fprintf(&svg, `<circle cx="%.1f" cy="%.1f" r="3" fill="#2288cc"/>`, lastX, lastY)
	label := func(x, y int, anchor, text string) {
		fmt.Fprintf(&svg, `<text x="%d" y="%d" text-anchor="%s">%s</text>`, x, y, anchor, html.EscapeString(text))
	}
	label(0, 12, "start", line+y.note())
	label(curveLeft-6, curveBottom, "end", fmt.Sprintf("%.5g", y.low))
	label(curveLeft, curveBottom+16, "middle", fmt.Sprint(x.low))
	label(curveLeft+curveWidth/2, curveBottom+16, "middle", oneLine(c.XLabel)+x.note())
	if y.high > y.low {
		label(curveLeft-6, curveTop+8, "end", fmt.Sprintf("%.5g", y.high))
	}
	if x.high > x.low {
		label(curveLeft+curveWidth, curveBottom+16, "middle", fmt.Sprint(x.high))
	}
	// The class keeps MathJax from reading dollar signs in a label.
	return line, `<div class="tex2jax_ignore mathjax_ignore">` + svg.String() + "</svg></div>"
}

type curveAxis struct {
	low, high float64
	log       bool
}

func newCurveAxis(values []float64) curveAxis {
	low, high := slices.Min(values), slices.Max(values)
	return curveAxis{low, high, low > 0 && high > 100*low}
}

// place returns a value's share of the way along the axis.
func (a curveAxis) place(v float64) float64 {
	switch {
	case a.low == a.high:
		return 0
	case a.log:
		return (math.Log(v) - math.Log(a.low)) / (math.Log(a.high) - math.Log(a.low))
	}
	return (v - a.low) / (a.high - a.low)
}

func (a curveAxis) note() string {
	if a.log {
		return " (log scale)"
	}
	return ""
}
