package viz

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The hues are Paul Tol's "vibrant" scheme, which stays distinct under the common kinds of colour blindness.
// No colour is translucent, as the PDF canvas darkens those.
var (
	blue    = rgb(0x07b)
	orange  = rgb(0xe73)
	teal    = rgb(0x098)
	magenta = rgb(0xe37)
	cyan    = rgb(0x3be)
	red     = rgb(0xc31)
	grey    = rgb(0xbbb)

	paper    = rgb(0xfff)
	ink      = rgb(0x222)
	paleInk  = rgb(0x666)
	gridInk  = rgb(0xeee)
	edgeInk  = rgb(0x888)
	paleBlue = rgb(0xbde)
	greyBlue = rgb(0x8ab) // where paleBlue lies over grey
)

// rgb reads a colour as CSS's #rgb does. Such colours pass through encodePNG unchanged.
func rgb(hex int) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 8 * 0x11), G: uint8(hex >> 4 & 0xf * 0x11), B: uint8(hex & 0xf * 0x11), A: 0xff}
}

// seriesLine returns the line of the i-th series. Dashes tell series apart once the colours run out.
func seriesLine(i int) draw.LineStyle {
	colors := []color.Color{blue, orange, teal, magenta, cyan, red}
	dashes := [][]vg.Length{nil, {6, 3}, {2, 2}, {8, 2, 2, 2}}
	return draw.LineStyle{Color: colors[i%len(colors)], Width: 1.6, Dashes: dashes[i/len(colors)%len(dashes)]}
}

// dashes returns the i-th of five patterns, for lines that have no marks to tell them apart.
func dashes(i int) []vg.Length {
	return [][]vg.Length{{4, 3}, {1.5, 2}, {10, 3}, {7, 2, 1.5, 2}, {7, 2, 1.5, 2, 1.5, 2}}[i%5]
}
