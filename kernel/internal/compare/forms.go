package compare

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

const (
	plainText  = "text/plain"
	widgetView = "application/vnd.jupyter.widget-view+json"
	// versionClass marks the HTML in which a result names the build that made it.
	versionClass = "qonvoy-version"
)

var (
	pictureType     = regexp.MustCompile(`^(image|audio|video)/|^application/pdf$`)
	embeddedPicture = regexp.MustCompile(`data:image/[\w.+-]+;base64,[\w+/=]*`)
	blockElement    = regexp.MustCompile(`^(tr|p|div|br|li|h\d|pre|table|caption|summary|dt|dd)$`)
)

// meanings stand for the elements that change what their text says.
var meanings = map[string]string{"sup": "^ ", "sub": "_ ", "s": "~ ", "del": "~ "}

// A form is what is compared of one MIME type, and what is not.
type form struct {
	text                string
	styles              string
	drawing             string // a picture's data, which only tells whether it changed
	picture, hasVersion bool
}

func readForm(mime string, data any) form {
	var f form
	switch {
	case mime == "image/svg+xml":
		source := joined(data)
		drawn := source[max(strings.Index(source, "<svg"), 0):] // without the prolog
		return form{picture: true, drawing: source, text: readHTML(drawn).text}
	case pictureType.MatchString(mime):
		return form{picture: true, drawing: strings.ReplaceAll(joined(data), "\n", "")}
	case mime == "text/html":
		f = readHTML(joined(data))
	case mime == "application/json", strings.HasSuffix(mime, "+json"):
		var b strings.Builder
		flatten(&b, "", data)
		f.text = b.String()
	default:
		f.text = joined(data)
	}
	f.drawing += strings.Join(embeddedPicture.FindAllString(f.text, -1), " ")
	masked := embeddedPicture.ReplaceAllString(f.text, "picture")
	f.text, f.picture = masked, f.picture || masked != f.text
	return f
}

// joined reads the notebook format's text, which is a string or a list of them.
func joined(data any) string {
	parts, isList := data.([]any)
	if !isList {
		return fmt.Sprint(data)
	}
	var b strings.Builder
	for _, part := range parts {
		fmt.Fprint(&b, part)
	}
	return b.String()
}

// flatten writes a line for each of a JSON value's leaves, after its path.
func flatten(b *strings.Builder, path string, value any) {
	fields, _ := value.(map[string]any)
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		flatten(b, fmt.Sprintf("%s[%q]", path, key), fields[key])
	}
	items, _ := value.([]any)
	for i, item := range items {
		flatten(b, fmt.Sprintf("%s[%d]", path, i), item)
	}
	if len(fields)+len(items) == 0 {
		leaf, _ := json.Marshal(value) // it was read from JSON
		fmt.Fprintf(b, "%s = %s\n", cmp.Or(path, "value"), leaf)
	}
}

// readHTML keeps the text, with a line for each row or block, and the attributes that are not about looks.
func readHTML(source string) (f form) {
	root, err := html.Parse(strings.NewReader(source))
	if err != nil {
		return form{text: source}
	}
	var text, styles, drawing strings.Builder
	var walk func(node *html.Node, to *strings.Builder)
	walk = func(node *html.Node, to *strings.Builder) {
		if node.Type == html.TextNode || node.Type == html.CommentNode {
			to.WriteString(strings.ReplaceAll(node.Data, "\n", " ") + " ")
			return
		}
		if slices.ContainsFunc(node.Attr, marksVersion) {
			f.hasVersion = true
			return
		}
		isDrawing := node.Namespace == "svg"
		f.picture = f.picture || isDrawing
		for _, a := range node.Attr {
			switch {
			case isDrawing:
				drawing.WriteString(a.Val + "\n")
			case slices.Contains([]string{"style", "class", "id", "width", "height"}, a.Key):
				styles.WriteString(a.Val + "\n")
			default:
				fmt.Fprintf(to, "%s=%s ", a.Key, a.Val)
			}
		}
		if node.Data == "style" {
			to = &styles
		}
		to.WriteString(meanings[node.Data])
		for child := range node.ChildNodes() {
			walk(child, to)
		}
		if node.Data == "td" || node.Data == "th" {
			to.WriteString("| ") // so that a number cannot move into an empty cell unseen
		} else if blockElement.MatchString(node.Data) {
			to.WriteString("\n")
		}
	}
	walk(root, &text)
	f.text, f.styles, f.drawing = text.String(), styles.String(), drawing.String()
	return f
}

func marksVersion(a html.Attribute) bool {
	return a.Key == "class" && slices.Contains(strings.Fields(a.Val), versionClass)
}
