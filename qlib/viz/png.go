package viz

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"slices"

	"gonum.org/v1/plot/vg/vgimg"
)

// pixelsPerPoint keeps figures sharp on dense screens, where a notebook shows a point as one CSS pixel.
const pixelsPerPoint = 2

func encodePNG(p page, ownColours bool) ([]byte, error) {
	size := p.size()
	canvas := vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(72*pixelsPerPoint))
	p.draw(outlined{canvas})
	var file bytes.Buffer
	var picture image.Image = canvas.Image()
	if !ownColours {
		picture = paletted(picture.(*image.RGBA))
	}
	if err := png.Encode(&file, picture); err != nil {
		return nil, err
	}
	return withDensity(file.Bytes()), nil
}

// withDensity adds a pHYs chunk after the header. From it slides take the picture's size, and so does the kernel for a notebook.
func withDensity(file []byte) []byte {
	const headerEnd, pixelsPerMetre = 33, 72 * pixelsPerPoint * 10_000 / 254
	chunk := binary.BigEndian.AppendUint32([]byte("pHYs"), pixelsPerMetre)
	chunk = append(binary.BigEndian.AppendUint32(chunk, pixelsPerMetre), 1)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk))
	return slices.Concat(file[:headerEnd], []byte{0, 0, 0, 9}, chunk, file[headerEnd:])
}

// paletted rounds an opaque picture to #rgb colours and keeps the 256 commonest, which
// changes only smoothed edges and makes the file much smaller.
func paletted(full *image.RGBA) *image.Paletted {
	shade := func(pixel int) int {
		r, g, b := int(full.Pix[4*pixel]), int(full.Pix[4*pixel+1]), int(full.Pix[4*pixel+2])
		return (r+8)/17<<8 | (g+8)/17<<4 | (b+8)/17
	}
	var counts [1 << 12]int
	var shades []int
	for pixel := range len(full.Pix) / 4 {
		s := shade(pixel)
		if counts[s]++; counts[s] == 1 {
			shades = append(shades, s)
		}
	}
	slices.SortStableFunc(shades, func(a, b int) int { return cmp.Compare(counts[b], counts[a]) })

	var palette color.Palette
	var index [len(counts)]uint8
	for _, s := range shades {
		if len(palette) < 256 {
			palette = append(palette, rgb(s))
		}
		index[s] = uint8(palette.Index(rgb(s)))
	}
	small := image.NewPaletted(full.Rect, palette)
	for pixel := range small.Pix {
		small.Pix[pixel] = index[shade(pixel)]
	}
	return small
}
