// Package picture tells clients the size at which to show a PNG that was drawn for dense screens.
// Browsers ignore the density that such a file declares, and would show it twice too large.
package picture

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
)

const (
	// doubleDensity is 144 pixels an inch, by which files commonly say that two pixels make one of the page's.
	doubleDensity = 5669 // pixels a metre
	// headSize is how far into a file its density is looked for.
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
	if width, dense := denseWidth(head); dense {
		return map[string]any{"image/png": map[string]any{"width": int(width/2 + width%2)}}
	}
	return map[string]any{}
}

func denseWidth(file []byte) (pixels uint32, dense bool) {
	chunks, isPNG := bytes.CutPrefix(file, []byte("\x89PNG\r\n\x1a\n"))
	const frame = 12 // a chunk's length, name and checksum
	for isPNG && len(chunks) >= frame {
		size := binary.BigEndian.Uint32(chunks)
		if uint64(size) > uint64(len(chunks)-frame) {
			break
		}
		switch name, data := string(chunks[4:8]), chunks[8:8+size]; {
		case name == "IHDR" && size >= 4:
			pixels = binary.BigEndian.Uint32(data)
		case name == "pHYs" && size == 9:
			return pixels, binary.BigEndian.Uint32(data) == doubleDensity && data[8] == 1
		}
		chunks = chunks[frame+size:]
	}
	return 0, false
}
