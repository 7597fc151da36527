package display

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
)

type drawing struct {
	forms map[string]any
	err   error
}

func (d *drawing) MIMEBundle() (map[string]any, error) { return d.forms, d.err }
func (d *drawing) String() string                      { return "a drawing" }

type bold string

func (b bold) MIMEBundle() (Bundle, error) { return Markdown("**" + string(b) + "**"), nil }

type broken struct{}

func (broken) MIMEBundle() (map[string]any, error) { panic("out of ink") }

func TestRender(t *testing.T) {
	for name, test := range map[string]struct {
		value any
		want  Bundle
	}{
		"plain value":  {[]int{1, 2}, Bundle{plainText: "[1 2]"}},
		"nil":          {nil, Bundle{plainText: "<nil>"}},
		"HTML":         {HTML("<b>x</b>"), Bundle{"text/html": "<b>x</b>", plainText: "<b>x</b>"}},
		"PNG":          {PNG([]byte{1}), Bundle{"image/png": []byte{1}, plainText: "[image/png]"}},
		"empty PNG":    {PNG(nil), Bundle{"image/png": []byte{}, plainText: "[image/png]"}},
		"base64":       {Bundle{"image/gif": "AQI="}, Bundle{"image/gif": "AQI=", plainText: "[image/gif]"}},
		"text bytes":   {Bundle{"image/svg+xml": []byte("<svg/>"), plainText: []byte("a")}, Bundle{"image/svg+xml": "<svg/>", plainText: "a"}},
		"JSON value":   {Bundle{"application/json": point{X: 1}}, Bundle{"application/json": json.RawMessage(`{"X":1}`), plainText: "[application/json]"}},
		"JSON bytes":   {Bundle{"application/geo+json": []byte("[1]")}, Bundle{"application/geo+json": json.RawMessage("[1]"), plainText: "[application/geo+json]"}},
		"method":       {&drawing{forms: Bundle{"text/html": "x"}}, Bundle{"text/html": "x", plainText: "a drawing"}},
		"no forms":     {&drawing{}, Bundle{plainText: "a drawing"}},
		"gives Bundle": {bold("x"), Bundle{"text/markdown": "**x**", plainText: "**x**"}},
		"nil pointer":  {(*bold)(nil), Bundle{plainText: "<nil>"}},
		"formula":      {LaTeX(`a\\[1ex]\$`), Bundle{"text/latex": `$\displaystyle a\\[1ex]\$ $`, plainText: `a\\[1ex]\$`}},
		"delimited":    {LaTeX(`so $x$`), Bundle{"text/latex": `so $x$`, plainText: `so $x$`}},
		"JSON":         {JSON([]int{1}), Bundle{"application/json": json.RawMessage("[1]"), plainText: "[\n  1\n]"}},
		"handle":       {&Handle{}, nil},
	} {
		if got, err := Render(t.Context(), test.value); err != nil || !reflect.DeepEqual(got, test.want) {
			t.Errorf("%s: got %#v, %v; want %#v", name, got, err, test.want)
		}
	}
}

func TestRenderNamesWhatIsWrong(t *testing.T) {
	for want, value := range map[string]any{
		"text/html must be a string or a []byte, not int":   Bundle{"text/html": 3},
		"image/png must be a []byte, or a string in base64": Bundle{"image/png": "\x89PNG"},
		"unsupported value: NaN":                            Bundle{"application/json": math.NaN()},
		"encountered a cycle":                               JSON(cyclic()),
		"unexpected end of JSON":                            Bundle{"application/json": []byte("{")},
		"showing a *display.drawing: no paper":              &drawing{err: errors.New("no paper")},
		"display.broken panicked: out of ink":               broken{},
	} {
		if got, err := Render(t.Context(), value); got != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, %v; want an error with %q", got, err, want)
		}
	}
}

func TestRenderSharesNothingWithTheValue(t *testing.T) {
	pixels, numbers := []byte{1}, []int{2}
	source := Bundle{"image/png": pixels, "application/json": numbers}
	got, err := Render(t.Context(), source)
	pixels[0], numbers[0] = 9, 9
	if sent, _ := json.Marshal(got); err != nil || len(source) != 2 || !strings.HasPrefix(string(sent), `{"application/json":[2],"image/png":"AQ=="`) {
		t.Errorf("sent %s, %v, from %v", sent, err, source)
	}
}

func TestLaterRenderersComeFirst(t *testing.T) {
	knowing := func(ctx context.Context, name string, known ...any) context.Context {
		return WithRenderer(ctx, func(v any) (map[string]any, error) {
			for _, k := range known {
				if v == k {
					return Bundle{plainText: name}, nil
				}
			}
			return nil, nil
		})
	}
	ctx := knowing(knowing(t.Context(), "first", 1, 2), "second", 2, bold("x"))
	for value, want := range map[any]string{1: "first", 2: "second", 3: "3", bold("x"): "**x**"} {
		if got, err := Render(ctx, value); err != nil || got[plainText] != want {
			t.Errorf("%v gives %v, %v; want %s", value, got, err, want)
		}
	}

	failure := errors.New("invalid")
	ctx = WithRenderer(ctx, func(any) (map[string]any, error) { return nil, failure })
	if _, err := Render(ctx, 1); !errors.Is(err, failure) {
		t.Errorf("a renderer's error became %v", err)
	}
}
