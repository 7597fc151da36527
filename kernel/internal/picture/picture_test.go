package picture

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"image"
	"image/png"
	"slices"
	"testing"
)

func TestOnlyOurDensePNGIsGivenAWidth(t *testing.T) {
	var file bytes.Buffer
	if err := png.Encode(&file, image.NewGray(image.Rect(0, 0, 601, 9))); err != nil {
		t.Fatal(err)
	}
	plain := file.Bytes()
	const ours, described = "\x00\x00\x00\x0ftEXtSoftware\x00Qonvoysum.", "\x00\x00\x00\x12iTXtDescription\x00\x00\x00\x00\x00γsum."
	with := func(density, text string) []byte {
		return slices.Concat(plain[:33], []byte("\x00\x00\x00\x09pHYs"+density+density+"\x01sum."+text), plain[33:])
	}
	dense := with("\x00\x00\x16\x25", ours)
	const half = `{"image/png":{"width":301}}`
	for i, c := range []struct {
		form any
		want string
	}{
		{dense, half}, {base64.StdEncoding.EncodeToString(dense), half},
		{with("\x00\x00\x16\x25", ours+described), `{"image/png":{"alt":"γ","width":301}}`},
		{with("\x00\x00\x16\x25", described), "{}"},
		{plain, "{}"}, {with("\x00\x00\x0f\x61", ours), "{}"}, {dense[:45], "{}"}, {"not base64", "{}"}, {nil, "{}"},
	} {
		if got, _ := json.Marshal(Metadata(map[string]any{"image/png": c.form})); string(got) != c.want {
			t.Errorf("case %d has the metadata %s, want %s", i, got, c.want)
		}
	}
}
