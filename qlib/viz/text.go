package viz

import (
	"image/color"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A pen writes single lines of text.
type pen struct {
	size  vg.Length
	bold  bool
	color color.Color
}

var (
	titlePen    = pen{size: 15, bold: true, color: ink}
	subtitlePen = pen{size: 13, bold: true, color: ink}
	bodyPen     = pen{size: 12, color: ink}
	notePen     = pen{size: 12, color: paleInk}
)

func (p pen) font() font.Font {
	f := font.Font{Typeface: "Liberation", Variant: "Sans", Size: p.size}
	if p.bold {
		f.Weight = xfont.WeightBold
	}
	return f
}

func (p pen) face() *font.Face {
	face := font.DefaultCache.Lookup(p.font(), p.size)
	return &face
}

func (p pen) width(text string) vg.Length { return p.face().Width(text) }

// write starts the text at a point, with its digits centred on that height.
func (p pen) write(c draw.Canvas, at vg.Point, text string) {
	const digitHeight = 0.69
	c.SetColor(p.color)
	c.FillString(*p.face(), vg.Point{X: at.X, Y: at.Y - p.size*digitHeight/2}, text)
}

// centre writes the text with its middle at a point.
func (p pen) centre(c draw.Canvas, at vg.Point, text string) {
	p.write(c, at.Sub(vg.Point{X: p.width(text) / 2}), text)
}

// fit cuts the text, with an ellipsis, if it is wider than width.
func (p pen) fit(text string, width vg.Length) string {
	if p.width(text) <= width {
		return text
	}
	fitting := ""
	for end := range text {
		if p.width(text[:end]+"…") > width {
			break
		}
		fitting = text[:end]
	}
	return fitting + "…"
}

// wrap breaks the text at spaces into at most limit lines, cutting what does not fit.
func (p pen) wrap(text string, width vg.Length, limit int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		if last < 0 || len(lines) < limit && p.width(lines[last]+" "+word) > width {
			lines = append(lines, word)
		} else {
			lines[last] += " " + word
		}
	}
	for i, line := range lines {
		lines[i] = p.fit(line, width)
	}
	return lines
}

// drawable reports whether the font has all of the text's characters, and they run from left to right.
func drawable(text string) bool {
	face := titlePen.face().Face
	return !strings.ContainsFunc(text, func(r rune) bool {
		glyph, err := face.GlyphIndex(nil, r)
		return err != nil || glyph == 0 || unicode.Is(unicode.Hebrew, r)
	})
}
