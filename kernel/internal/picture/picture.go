// Package picture tells clients the size at which to show a PNG that Qonvoy drew for dense screens, and what it shows.
// Browsers ignore the density that such a file declares, and would show it twice too large.
// A PNG from elsewhere is shown pixel for pixel, as in other kernels.
package picture

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
)

const (
	// doubleDensity is 144 pixels an inch, by which files commonly say that two pixels make one of the page's.
	doubleDensity = 5669 // pixels a metre
	// headSize is how far into a file its facts are looked for.
	headSize = 3 * 1024
)

// Metadata returns the metadata of an output with the given forms. It is never nil.
// It gives no height, so that a picture keeps its shape in a narrow window.
func Metadata(forms map[string]any) map[string]any {
	var head []byte
	switch png := forms["image/png"].(type) {
	case []byte:
		head = png[:min(len(png), headSize)]
	case string:
		head, _ = base64.StdEncoding.DecodeString(png[:min(len(png), headSize/3*4)]) // what precedes a fault is enough
	}
	if about := read(head); about.ours && about.dense {
		metadata := map[string]any{"width": int(about.width/2 + about.width%2)}
		if about.description != "" {
			metadata["alt"] = about.description
		}
		return map[string]any{"image/png": metadata}
	}
	return map[string]any{}
}

// facts are what a PNG says of itself.
type facts struct {
	width       uint32
	ours, dense bool
	description string
}

func read(file []byte) (about facts) {
	chunks, isPNG := bytes.CutPrefix(file, []byte("\x89PNG\r\n\x1a\n"))
	const frame = 12 // a chunk's length, name and checksum
	for isPNG && len(chunks) >= frame {
		size := binary.BigEndian.Uint32(chunks)
		if uint64(size) > uint64(len(chunks)-frame) {
			break
		}
		switch name, data := string(chunks[4:8]), chunks[8:8+size]; {
		case name == "IHDR" && size >= 4:
			about.width = binary.BigEndian.Uint32(data)
		case name == "pHYs" && size == 9:
			about.dense = binary.BigEndian.Uint32(data) == doubleDensity && data[8] == 1
		case name == "tEXt" && string(data) == "Software\x00Qonvoy":
			about.ours = true
		case name == "iTXt":
			if text, found := bytes.CutPrefix(data, []byte("Description\x00\x00\x00\x00\x00")); found {
				about.description = string(text)
			}
		}
		chunks = chunks[frame+size:]
	}
	return about
}
