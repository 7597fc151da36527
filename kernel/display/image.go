package display

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"

	"golang.org/x/image/draw"
)

const maxImageSide = 2048

// imageForms returns nil for an image that has no pixels, or no edges.
func imageForms(picture image.Image) (map[string]any, error) {
	size := picture.Bounds().Size()
	if _, endless := picture.(*image.Uniform); endless || size.X <= 0 || size.Y <= 0 {
		return nil, nil
	}
	caption := fmt.Sprintf("image of %d × %d pixels", size.X, size.Y)
	scale := maxImageSide / float64(max(size.X, size.Y))
	if scale < 1 {
		shrink := func(side int) int { return max(1, int(float64(side)*scale+0.5)) }
		small := image.NewRGBA(image.Rect(0, 0, shrink(size.X), shrink(size.Y)))
		draw.NearestNeighbor.Scale(small, small.Rect, picture, picture.Bounds(), draw.Src, nil)
		picture, caption = small, fmt.Sprintf("%s, shown at %d × %d", caption, small.Rect.Dx(), small.Rect.Dy())
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		return nil, err
	}
	forms := Bundle{"image/png": file.Bytes(), plainText: "[" + caption + "]"}
	if scale < 1 { // a client shows one form only, and the reader must see the caption
		forms["text/html"] = fmt.Sprintf(`<img src="data:image/png;base64,%s" style="max-width:100%%"><div style="font-size:smaller">%s</div>`,
			base64.StdEncoding.EncodeToString(file.Bytes()), caption)
	}
	return forms, nil
}
