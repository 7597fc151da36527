// Package viz draws instances, routes, encodings, circuits, states, results and searches, and plots your own slices.
//
// In a notebook such a value at the end of a cell shows itself, through [Render],
// and so does a [Figure], which can also be saved:
//
//	fig, err := viz.Routes(inst, res.Best.Routes)
//	…
//	err = fig.Save("routes.pdf")
//
// Figures have a white ground and a colour-blind-safe palette. The same value gives the same PNG and SVG.
package viz

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"qonvoy/internal/atomicfile"
	"qonvoy/qlib/internal/words"
)

// A Figure is a finished picture. Later changes to what it was made from do not alter it.
type Figure struct {
	page page
	text string // the figure in words
	html string // what stands above the picture in a notebook
	// ownColours marks a drawing from elsewhere, whose colours must not be rounded to a palette.
	ownColours bool
}

var errEmptyFigure = errors.New("the figure is empty: make one with a function such as viz.Instance")

func (f *Figure) empty() bool { return f == nil || len(f.page.panels) == 0 }

// String describes the figure in words.
func (f *Figure) String() string {
	if f.empty() {
		return "empty figure"
	}
	return f.text
}

// MIMEBundle returns the figure as image/png and text/plain, for a notebook to show,
// and as text/html too if a table or a name stands above the picture.
func (f *Figure) MIMEBundle() (map[string]any, error) {
	picture, err := f.encode(".png")
	if err != nil {
		return nil, err
	}
	forms := map[string]any{"image/png": picture, "text/plain": f.text}
	if f.html == "" {
		return forms, nil
	}
	// A client shows one form, so the HTML has to hold the picture again.
	image := fmt.Sprintf(`<img src="data:image/png;base64,%s" width="%.0f" alt="%s" style="max-width:100%%;height:auto">`,
		base64.StdEncoding.EncodeToString(picture), f.page.size().X, html.EscapeString(f.description()))
	forms["text/html"] = "<div>" + f.html + image + "</div>"
	return forms, nil
}

// description names the picture for those who cannot see it.
func (f *Figure) description() string {
	first, _, _ := strings.Cut(f.text, "\n")
	return words.Line(cmp.Or(f.page.titles(), first), 300)
}

// Save writes the figure in the format that the path's extension names: .png, .svg or .pdf.
func (f *Figure) Save(path string) error {
	data, err := f.encode(strings.ToLower(filepath.Ext(path)))
	if err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return atomicfile.Write(path, bytes.NewReader(data), 0o666)
}

func (f *Figure) encode(extension string) ([]byte, error) {
	if f.empty() {
		return nil, errEmptyFigure
	}
	var file io.WriterTo
	switch size := f.page.size(); extension {
	case ".png":
		return encodePNG(f.page, f.ownColours, f.description())
	case ".svg":
		canvas := vgsvg.New(size.X, size.Y)
		f.page.draw(outlined{canvas})
		file = canvas
	case ".pdf":
		canvas := vgpdf.New(size.X, size.Y)
		f.page.draw(outlined{uprightImages{canvas}})
		file = canvas
	default:
		return nil, errors.New("the name must end in .png, .svg or .pdf")
	}
	var data bytes.Buffer
	_, err := file.WriteTo(&data)
	if extension == ".svg" { // its canvas mislabels the PNGs that it embeds, and strict viewers drop them
		return bytes.ReplaceAll(data.Bytes(), []byte("data:image/jpg;"), []byte("data:image/png;")), err
	}
	return data.Bytes(), err
}
