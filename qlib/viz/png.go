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

func encodePNG(p page, ownColours bool, description string) ([]byte, error) {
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
	return annotated(file.Bytes(), description), nil
}

// annotated adds chunks after the header: the density, from which slides take the picture's size; a description; and
// the software's name, by which the kernel knows to heed the two.
func annotated(file []byte, description string) []byte {
	const headerEnd, pixelsPerMetre = 33, 72 * pixelsPerPoint * 10_000 / 254
	chunk := func(name, data string) []byte {
		framed := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), name+data...)
		return binary.BigEndian.AppendUint32(framed, crc32.ChecksumIEEE(framed[4:]))
	}
	density := string(binary.BigEndian.AppendUint32(nil, pixelsPerMetre))
	return slices.Concat(file[:headerEnd],
		chunk("pHYs", density+density+"\x01"),
		chunk("tEXt", "Software\x00Qonvoy"),
		chunk("iTXt", "Description\x00\x00\x00\x00\x00"+description), // not compressed, and in no stated language
		file[headerEnd:])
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
