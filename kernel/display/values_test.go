package display

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

type row struct {
	Name string
	Gap  float64
}

type path []row

func (path) String() string { return "a path" }

func cyclic() map[string]any {
	m := map[string]any{}
	m["self"] = m
	return m
}

func mustRender(t *testing.T, v any) Bundle {
	t.Helper()
	bundle, err := Render(t.Context(), v)
	if err != nil {
		t.Fatal(err)
	}
	return bundle
}

func TestTablesKeepTheTextOfFmt(t *testing.T) {
	for _, v := range []any{
		[]row{{"<b>", 1}}, &[1]row{{"<b>", 1}}, map[string]any{"text/html": "<b>"}, [][]string{{"<b>"}}, url.Values{"<b>": nil},
	} {
		got := mustRender(t, v)
		if page, _ := got["text/html"].(string); got[plainText] != fmt.Sprint(v) || !strings.Contains(page, "&lt;b&gt;</td>") {
			t.Errorf("a %T gives %v", v, got)
		}
	}
}

func TestSomeValuesAreOnlyText(t *testing.T) {
	for _, v := range []any{
		[]row{}, map[int]int(nil), (*[]row)(nil), row{}, path{{}}, []time.Time{{}}, [][]byte{{1}}, [][]int{{}},
		image.Rect(0, 0, 2, 2), image.NewGray(image.Rectangle{}), image.Black, (*image.RGBA)(nil),
	} {
		if got := mustRender(t, v); len(got) != 1 || got[plainText] != text(v) {
			t.Errorf("a %T gives %v", v, got)
		}
	}
}

func TestPointersAreShownByTheirValues(t *testing.T) {
	if got, want := mustRender(t, []*row{{"a", 0.5}, nil, {"b", 2}})[plainText], "Name  Gap\na     0.5\n\nb       2"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestLargeAndCyclicValuesAreCut(t *testing.T) {
	all, err := Table(make([]float64, 1200))
	if err != nil {
		t.Fatal(err)
	}
	for want, v := range map[string]any{
		"999940 of 1000000 rows hidden": make([]row, 1e6), "…": cyclic(), "200 of 1200 rows hidden": all, "more bytes": JSON(make([]int, 1e6)),
	} {
		if got := fmt.Sprint(mustRender(t, v)); !strings.Contains(got, want) || len(got) > 3*maxTextBytes {
			t.Errorf("no %q in %d bytes: %.200s", want, len(got), got)
		}
	}
}

func TestSaveCSV(t *testing.T) {
	file := filepath.Join(t.TempDir(), "rows.csv")
	if err := SaveCSV(file, []row{{"=1", -1.0 / 3}}); err != nil {
		t.Fatal(err)
	}
	if err := SaveCSV(file, row{}); err == nil || !strings.Contains(err.Error(), "not from display.row") {
		t.Errorf("saving a struct gives %v", err)
	}
	if got, _ := os.ReadFile(file); string(got) != "Name,Gap\r\n'=1,-0.3333333333333333\r\n" {
		t.Errorf("the file holds %q", got)
	}
}

// A halves is an image of any size: black on the left, and white on the right.
type halves struct{ width, height int }

func (h halves) ColorModel() color.Model { return color.GrayModel }
func (h halves) Bounds() image.Rectangle { return image.Rect(-h.width/2, 0, h.width/2, h.height) }
func (h halves) At(x, _ int) color.Color {
	if x < 0 {
		return color.Black
	}
	return color.White
}

func TestImages(t *testing.T) {
	for _, c := range []struct {
		picture halves
		size    image.Point
		caption string
	}{
		{halves{4, 3}, image.Pt(4, 3), "[image of 4 × 3 pixels]"},
		{halves{1e9, 1e6}, image.Pt(2048, 2), "[image of 1000000000 × 1000000 pixels, shown at 2048 × 2]"},
	} {
		got := mustRender(t, c.picture)
		file, _ := got["image/png"].([]byte)
		shown, err := png.Decode(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		left, _, _, _ := shown.At(c.size.X/2-1, 1).RGBA()
		right, _, _, _ := shown.At(c.size.X/2, 1).RGBA()
		if shown.Bounds().Size() != c.size || left != 0 || right != 0xffff || got[plainText] != c.caption {
			t.Errorf("%v is shown at %v, from %d to %d, as %s", c.picture, shown.Bounds(), left, right, got[plainText])
		}
	}
}
