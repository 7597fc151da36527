package viz

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/qaoa"
)

// parseMarkup counts the elements of well-formed HTML or SVG, and returns its texts and alt attributes between bars.
func parseMarkup(t *testing.T, source string) (tags map[string]int, text string) {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(source))
	if strings.HasPrefix(source, "<div") {
		decoder.Strict, decoder.AutoClose = false, xml.HTMLAutoClose
	}
	tags = map[string]int{}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return tags, text
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text += string(token) + "|"
		case xml.StartElement:
			tags[token.Name.Local]++
			for _, attribute := range token.Attr {
				if attribute.Name.Local == "alt" {
					text += attribute.Value + "|"
				}
			}
		}
	}
}

func TestValuesAndPointersShowAlike(t *testing.T) {
	res := solve(t, cvrp.P2(), qaoa.Options{})
	for _, pointer := range []any{res, res.Instance, &res.Distribution, &res.Metrics, must(Routes(res.Instance, res.Best.Routes))} {
		forms := must(Render(pointer))
		if !reflect.DeepEqual(forms, must(Render(reflect.ValueOf(pointer).Elem().Interface()))) {
			t.Errorf("a %T and its value show differently", pointer)
		}
		if want := pointer.(interface{ String() string }).String(); forms["text/plain"] != want {
			t.Errorf("a %T has the text %q, want %q", pointer, forms["text/plain"], want)
		}
		page, hasTable := forms["text/html"].(string)
		if want := pointer == res || pointer == &res.Metrics; hasTable != want {
			t.Errorf("a %T has HTML: %v; only a table is worth a second copy of the picture", pointer, hasTable)
		}
		if tags, _ := parseMarkup(t, page); tags["style"]+tags["script"]+tags["svg"] > 0 {
			t.Errorf("a %T uses elements that an untrusted notebook loses: %v", pointer, tags)
		}
		if pointer == &res.Metrics {
			_, text := parseMarkup(t, page)
			wantAll(t, text, "|optimum|3.83855|")
			continue
		}
		picture := forms["image/png"].([]byte)
		if wantAll(t, string(picture), "pHYs\x00\x00\x16\x25", "tEXtSoftware\x00Qonvoy", "iTXtDescription\x00"); hasTable {
			wantAll(t, page, base64.StdEncoding.EncodeToString(picture))
		}
		if width := must(png.Decode(bytes.NewReader(picture))).Bounds().Dx(); width < 1000 || len(picture) > 60_000 {
			t.Errorf("a %T is %d pixels wide, in %d bytes", pointer, width, len(picture))
		}
	}
}

func TestOtherValuesAreLeftAlone(t *testing.T) {
	for _, v := range []any{nil, 3, [][]int{{1}}, (*cvrp.Instance)(nil), (*qaoa.Result)(nil), (*qaoa.Metrics)(nil)} {
		if forms, err := Render(v); forms != nil || err != nil {
			t.Errorf("Render(%#v) = %v, %v", v, forms, err)
		}
	}
}

func TestAFigureDependsOnlyOnTheValueAsItWas(t *testing.T) {
	res := solve(t, oneWay(), qaoa.Options{})
	first, second := must(Result(res)), must(Result(res))
	wantPNG, wantSVG := must(first.encode(".png")), must(first.encode(".svg"))
	clear(res.Distribution.Costs)
	clear(res.Distribution.After)
	clear(res.Instance.Demands)
	clear(res.Best.Routes[0])
	if !bytes.Equal(must(second.encode(".png")), wantPNG) || !bytes.Equal(must(second.encode(".svg")), wantSVG) {
		t.Error("two figures of one result differ")
	}
}

func TestSave(t *testing.T) {
	f, dir := must(Instance(cvrp.P1())), t.TempDir()
	for name, start := range map[string]string{"a.png": "\x89PNG", "a.SVG": "<?xml", "a.pdf": "%PDF-"} {
		path := filepath.Join(dir, name)
		if err := f.Save(path); err != nil {
			t.Fatal(err)
		}
		if data := must(os.ReadFile(path)); !bytes.HasPrefix(data, []byte(start)) || len(data) < 5000 {
			t.Errorf("%s has %d bytes and starts %.8q", name, len(data), data)
		}
	}

	notes := filepath.Join(dir, "notes.txt")
	if err := os.WriteFile(notes, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := f.Save(notes); err == nil || !strings.Contains(err.Error(), ".png, .svg or .pdf") || string(must(os.ReadFile(notes))) != "mine" {
		t.Errorf("saving as .txt gives %v, and must leave the file alone", err)
	}
	if err := f.Save(filepath.Join(dir, "absent", "a.png")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("saving into a missing folder gives %v", err)
	}
	if err := (*Figure)(nil).Save(filepath.Join(dir, "a.png")); !errors.Is(err, errEmptyFigure) {
		t.Errorf("saving a nil figure gives %v", err)
	}
}

func TestThePNGIsTheDrawingOnAnOpaqueGround(t *testing.T) {
	f := must(Result(solve(t, must(cvrp.Random(cvrp.RandomOptions{Customers: 7, Capacity: 3})), qaoa.Options{})))
	canvas := vgimg.NewWith(vgimg.UseWH(f.page.size().X, f.page.size().Y), vgimg.UseDPI(144), vgimg.UseBackgroundColor(color.Transparent))
	f.page.draw(outlined{canvas})
	want, got := canvas.Image().(*image.RGBA), must(png.Decode(bytes.NewReader(must(f.encode(".png")))))
	for y := range want.Rect.Dy() {
		for x := range want.Rect.Dx() {
			a, b := want.RGBAAt(x, y), color.RGBAModel.Convert(got.At(x, y)).(color.RGBA)
			off := func(p, q uint8) uint8 { return max(p, q) - min(p, q) }
			if a.A != 0xff || max(off(a.R, b.R), off(a.G, b.G), off(a.B, b.B)) > 0x44 {
				t.Fatalf("the pixel at (%d, %d) is %v, but was drawn %v", x, y, b, a)
			}
		}
	}
}

func TestOutlinesFillTheMeasuredWidth(t *testing.T) {
	const text = "HAVAT 0→1 γH"
	s := new(sheet)
	outlined{s}.FillString(*bodyPen.face(), vg.Point{X: 100, Y: 50}, text)
	box := s.fills[0].box()
	if math.Abs(float64(box.Min.X-101)) > 0.5 || math.Abs(float64(box.Max.X-99-bodyPen.width(text))) > 0.5 || box.Max.Y < 58 || box.Min.Y < 47 {
		t.Errorf("text %.1f wide, from (100, 50), fills %v", bodyPen.width(text), box)
	}
}
