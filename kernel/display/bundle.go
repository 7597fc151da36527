package display

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

const plainText = "text/plain"

var errNoContext = errors.New("display: the context is nil; in a cell, pass ctx")

// A Bundle holds one value in several forms, keyed by MIME type; a client shows the richest that it can.
// A form is a string, a []byte for a binary type such as image/png, or, for a JSON type, any value
// that encoding/json can write (a []byte is taken to be JSON already).
type Bundle map[string]any

// HTML shows source as HTML. Nothing is escaped: pass other people's text through EscapeHTML.
func HTML(source string) Bundle {
	return Bundle{"text/html": source, plainText: source}
}

// Markdown shows source as Markdown. Pass other people's text through EscapeMarkdown.
func Markdown(source string) Bundle {
	return Bundle{"text/markdown": source, plainText: source}
}

// delimited matches LaTeX that says by itself where its formulas are.
var delimited = regexp.MustCompile(`(^|[^\\])(\$|\\[(\[])`)

// LaTeX shows source as a formula, or as text with formulas if it has them between $ signs, \( \) or \[ \].
// Pass other people's text through EscapeLaTeX.
func LaTeX(source string) Bundle {
	if delimited.MatchString(source) {
		return Bundle{"text/latex": source, plainText: source}
	}
	return Bundle{"text/latex": `$\displaystyle ` + source + " $", plainText: source}
}

// maxJSONBytes keeps a client's tree view from freezing the page.
const maxJSONBytes = 1 << 20

// readableJSON undoes the escapes that encoding/json adds for HTML. The first pair steps over escaped backslashes.
var readableJSON = strings.NewReplacer(`\\`, `\\`, `\u003c`, "<", `\u003e`, ">", `\u0026`, "&")

// JSON shows what encoding/json writes for v, as a tree that can be folded. A []byte is taken to be JSON already.
// Past 1 MiB only the start is shown, as text. A value that has no JSON form fails when it is shown.
func JSON(v any) Bundle {
	const mime = "application/json"
	written, err := normalizeJSON(mime, v)
	if err != nil {
		return Bundle{mime: v}
	}
	var indented bytes.Buffer
	if len(written) > maxJSONBytes || json.Indent(&indented, written, "", "  ") != nil {
		return Bundle{plainText: text(string(written))}
	}
	return Bundle{mime: written, plainText: text(readableJSON.Replace(indented.String()))}
}

// PNG shows the contents of a PNG file.
func PNG(data []byte) Bundle {
	return Bundle{"image/png": data, plainText: "[image/png]"}
}

type rendererKey struct{}

// WithRenderer returns a context in which render draws the values that do not draw themselves.
// It returns nil for a value that it does not know, which is then offered to any earlier renderer.
func WithRenderer(ctx context.Context, render func(any) (map[string]any, error)) context.Context {
	return context.WithValue(ctx, rendererKey{}, func(v any) (map[string]any, error) {
		if forms, err := render(v); forms != nil || err != nil {
			return forms, err
		}
		return renderInContext(ctx, v)
	})
}

func renderInContext(ctx context.Context, v any) (map[string]any, error) {
	if render, ok := ctx.Value(rendererKey{}).(func(any) (map[string]any, error)); ok {
		return render(v)
	}
	return nil, nil
}

// Render returns how v is shown. The first of these applies: a Bundle is itself; a value with a MIMEBundle
// method draws itself; a renderer in ctx knows v; v prints as with fmt's %v, cut short if it is very large.
// In the last case, unless v has a String method, an image.Image is a PNG, and a map or a slice of structs,
// maps or slices is also a table in HTML.
//
// The result always has a text/plain string, except that a *Handle, being on display already, gives nil.
// Its JSON forms are of type json.RawMessage.
func Render(ctx context.Context, v any) (bundle Bundle, err error) {
	if ctx == nil {
		return nil, errNoContext
	}
	if _, shown := v.(*Handle); shown {
		return nil, nil
	}
	defer func() {
		if cause := recover(); cause != nil {
			bundle, err = nil, fmt.Errorf("display: showing a %T panicked: %v", v, cause)
		}
	}()
	forms, err := richForms(ctx, v)
	if err != nil {
		return nil, fmt.Errorf("display: showing a %T: %w", v, err)
	}
	bundle = make(Bundle, len(forms)+1)
	for mime, form := range forms {
		if bundle[mime], err = normalize(mime, form); err != nil {
			return nil, err
		}
	}
	if _, ok := bundle[plainText]; ok {
		return bundle, nil
	}
	if _, bare := v.(Bundle); bare {
		bundle[plainText] = fmt.Sprint(slices.Sorted(maps.Keys(forms)))
	} else {
		bundle[plainText] = text(v)
	}
	return bundle, nil
}

func richForms(ctx context.Context, v any) (map[string]any, error) {
	if value := reflect.ValueOf(v); v == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return nil, nil
	}
	switch v := v.(type) {
	case Bundle:
		return v, nil
	case interface {
		MIMEBundle() (map[string]any, error)
	}:
		return v.MIMEBundle()
	case interface{ MIMEBundle() (Bundle, error) }:
		return v.MIMEBundle()
	}
	if forms, err := renderInContext(ctx, v); forms != nil || err != nil {
		return forms, err
	}
	switch v := v.(type) {
	case fmt.Formatter, fmt.Stringer, error: // image.Rectangle is among these, though it is an image too
		return nil, nil
	case image.Image:
		return imageForms(v)
	}
	return tableForms(v), nil
}

// normalize refuses a form that could not be sent, or would make the saved notebook invalid.
func normalize(mime string, form any) (any, error) {
	if mime == "application/json" || strings.HasPrefix(mime, "application/") && strings.HasSuffix(mime, "+json") {
		return normalizeJSON(mime, form)
	}
	textual := strings.HasPrefix(mime, "text/") || strings.HasSuffix(mime, "+xml") || mime == "application/javascript"
	switch form := form.(type) {
	case string:
		if !textual && strings.HasPrefix(mime, "image/") {
			if _, err := base64.StdEncoding.DecodeString(form); err != nil {
				return nil, fmt.Errorf("display: %s must be a []byte, or a string in base64: %w", mime, err)
			}
		}
		return form, nil
	case []byte:
		if textual {
			return string(form), nil
		}
		return append([]byte{}, form...), nil // never nil, which would be sent as null
	}
	return nil, fmt.Errorf("display: %s must be a string or a []byte, not %T", mime, form)
}

// normalizeJSON writes the form at once, so that later changes to the value do not reach the output.
func normalizeJSON(mime string, form any) (json.RawMessage, error) {
	if source, ok := form.([]byte); ok {
		form = json.RawMessage(source)
	}
	written, err := json.Marshal(form)
	if err != nil {
		return nil, fmt.Errorf("display: %s: %w", mime, err)
	}
	return written, nil
}
