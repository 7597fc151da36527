package compare

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func stream(name, text string) string {
	quoted, _ := json.Marshal(text)
	return fmt.Sprintf(`{"output_type":"stream","name":%q,"text":%s}`, name, quoted)
}

func printed(text string) string { return stream("stdout", text) }

func display(mime, data string) string {
	return fmt.Sprintf(`{"output_type":"display_data","data":{"text/plain":["x"],%q:%s}}`, mime, data)
}

func page(source string) string { return display("text/html", fmt.Sprintf("%q", source)) }

func failed(message string) string {
	return fmt.Sprintf(`{"output_type":"error","ename":"Panic","evalue":%q,"traceback":[]}`, message)
}

func differences(t *testing.T, c *Comparison, stored, fresh string, timed bool) string {
	t.Helper()
	var both [2][]any
	decoder := json.NewDecoder(strings.NewReader("[[" + stored + "],[" + fresh + "]]"))
	decoder.UseNumber()
	if err := decoder.Decode(&both); err != nil {
		t.Fatal(err)
	}
	return strings.Join(c.Cell(both[0], both[1], timed), "\n")
}

// expect takes "" for no difference.
func expect(t *testing.T, stored, fresh, want string) {
	t.Helper()
	got := differences(t, &Comparison{Tolerance: Tolerance{Relative: 1e-6}}, stored, fresh, false)
	if !strings.Contains(got, want) || (got == "") != (want == "") {
		t.Errorf("%s against %s gives %q, want %q", fresh, stored, got, want)
	}
}

func TestText(t *testing.T) {
	for _, c := range [][3]string{
		{"gap 0.12345678", "gap   0.12345679 \r\n\n", ""},
		{"1 -0 -0.00 1e+06 (1+2.0000001i) NaN", "0.9999999 0 0.00 1000000 (1+2.0000002i) NaN", ""},
		{"\x1b[31m0.50000001\x1b[0m", "\x1b[31m0.50000002\x1b[0m", ""},
		{"100% 1 done", " 50% 9\r100% 2\b1 done", ""},
		{"gap 0.125", "gap 0.1251", "0.125 is now 0.1251, off by 0.0001 (relative 0.0008)\n  stored: gap 0.125\n  now:    gap 0.1251"},
		{"0.0737", "0.0738", "one unit of the last digit"},
		{"0.5", "-0.5", "0.5 is now -0.5"},
		{"0.5", "−0.5", "0.5 is now −"},
		{"2e-16", "3e-16", "2e-16 is now 3e-16"},
		{"0", "1e-300", "0 is now 1e-300"},
		{"1e-400", "2e-400", "is now"},
		{"1e+400", "2e+400", "is now"},
		{"3×10⁻⁹", "3×10⁻⁸", "is now"},
		{"1.5", "NaN", "1.5 is now NaN"},
		{"+Inf", "-Inf", "+ is now -"},
		{"123456789", "123456790", "is now"},
		{"18446744073709551615", "18446744073709551614", "is now"},
		{"0110", "110", "is now"},
		{"hash 12345678e1", "hash 12345679e1", "is now"},
		{"hash 123456789a", "hash 123456788a", "is now"},
		{"exact 1.5", "binned 1.5", "exact is now binned"},
		{"1.5ms", "1.5s", "ms is now s"},
		{"1 2", "12", "1 is now 12"},
		{"1 2", "1 2 3", "ends otherwise"},
		{"1\n2\n3", "1\n3", "2 lines now, not 3; first, 2 is now 3"},
		{"1\n2", "1", "1 line missing at the end, from: 2"},
		{"1", "1\n2\n3", "2 lines added at the end"},
		{strings.Repeat("1\n", 9), strings.Repeat("2\n", 9), "4 more lines"},
		{strings.Repeat("é ", 500) + "7", strings.Repeat("é ", 500) + "8", "é é 7\n  now:    …"},
		{"Wall time: 1 ms", "Wall time: 2 ms", "1 is now 2"},
	} {
		expect(t, printed(c[0]), printed(c[1]), c[2])
	}
}

func TestOutputs(t *testing.T) {
	const blank = `{"output_type":"display_data","data":{"text/plain":[]}}`
	for _, c := range [][3]string{
		{printed("1") + "," + blank + "," + stream("stderr", "In[7]") + "," + printed("2"), stream("stderr", "In[1]") + "," + printed("12"), ""},
		{`{"output_type":"execute_result","execution_count":9,"data":{"text/plain":["a\n","b"]}}`, `{"output_type":"execute_result","data":{"text/plain":"a\nb"}}`, ""},
		{failed("In[7]: no"), failed("In[2]: no"), ""},
		{failed("index 3"), failed("index 4"), "error: 3 is now 4"},
		{printed("1"), failed("no"), "new error: Panic: no"},
		{printed("1"), stream("stderr", "1"), "missing text: 1"},
		{"", printed("1"), "new text: 1"},
		{page("a") + "," + page("b"), page("a"), "missing display"},
		{`"damaged"`, "", "missing display"},
		{display("image/png", `"AA=="`), display("image/png", `"AQ=="`), ""},
		{display("image/png", `"AA=="`), page(""), "its forms were"},
		{display(widgetView, `{"model_id":"a"}`), printed("x\n"), ""},
		{display(widgetView, `{"model_id":"a"}`), printed("y\n"), "x is now y"},
		{page(`<img src="data:image/png;base64,AA==" width=3>`), page(`<img src="data:image/png;base64,AQ==" width=4>`), ""},
		{page(`<p class="a qonvoy-version">v<b>1</b></p>7`), page(`<p class="qonvoy-version">v2</p>7`), ""},
		{page(`<p class="qonvoy-version">v1</p>7`), page(`<p class="qonvoy-version">v1</p>8`), "display as text/html: 7 is now 8"},
		{page(`<table><td>1<td></table>`), page(`<table><td><td>1</table>`), "1 is now |"},
		{page(`10<sup>2</sup>`), page(`102`), "10 is now 102"},
		{page(`10<sup>2</sup>`), page(`10<sub>2</sub>`), "^ is now _"},
		{page(`<del>1</del>`), page(`1`), "~ is now 1"},
		{display("image/svg+xml", `"<svg><text x='1'>4.5</text></svg>"`), display("image/svg+xml", `"<?xml?><svg><text x='2'>4.5</text></svg>"`), ""},
		{display("image/svg+xml", `"<svg><text>4.5</text></svg>"`), display("image/svg+xml", `"<svg><text>4.7</text></svg>"`), "4.5 is now 4.7"},
		{page(`<meter value="0.5">`), page(`<meter value="0.6">`), "0.5 is now 0.6"},
		{page(`<svg><text x=1>4</text></svg>`), page(`<svg><text x=2>5</text></svg>`), "4 is now 5"},
		{page(`<script>plot([1.5])</script>`), page(`<script>plot([2.5])</script>`), "1.5 is now 2.5"},
		{display("text/markdown", `"**1.5**"`), display("text/markdown", `"**1.6**"`), "as text/markdown: 1.5 is now 1.6"},
		{display("text/latex", `"$10^{-3}$"`), display("text/latex", `"$10^{3}$"`), "as text/latex: -3 is now 3"},
		{display("application/json", `{"b":1.0,"a":[1e-07]}`), display("application/json", `{"a":[1e-7],"b":1}`), ""},
		{display("application/json", `{"a":[1,2.5]}`), display("application/json", `{"a":[1,2.6]}`), `stored: ["a"][1] = 2.5`},
		{display("application/json", `["1","2"]`), display("application/json", `["12"]`), "is now"},
		{display("application/json", `[]`), display("application/json", `{}`), "is now"},
	} {
		expect(t, c[0], c[1], c[2])
	}
}

func TestToleranceIsTheBorder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		tolerance := Tolerance{Relative: random.Float64() * 1e-3, Absolute: random.Float64() * 1e-3}
		x := random.ExpFloat64()
		sign, side := float64(2*random.IntN(2)-1), float64(2*random.IntN(2)-1)
		for share, differs := range map[float64]bool{0.99: false, 1.01: true} {
			y := x + side*share*(tolerance.Absolute+tolerance.Relative*x)
			c := &Comparison{Tolerance: tolerance}
			got := differences(t, c, printed(fmt.Sprint("x=", sign*x)), printed(fmt.Sprintf("x=%.15e", sign*y)), false)
			if (got != "") != differs || !differs && !strings.Contains(c.Summary(), "1 number changed") {
				t.Fatalf("%v against %v within %v gives %q: %s", sign*y, sign*x, tolerance, got, c.Summary())
			}
		}
	}
}

func TestAChangedPictureIsCounted(t *testing.T) {
	for _, picture := range []func(data string) string{
		func(data string) string { return display("image/png", `"`+data+`"`) },
		func(data string) string { return page(`<img src="data:image/png;base64,` + data + `">`) },
		func(data string) string { return page(`<svg><path d="` + data + `"/></svg>`) },
	} {
		for data, want := range map[string]int{"AA==": 0, "AQ==": 1} {
			var c Comparison
			if got := differences(t, &c, picture("AA=="), picture(data), false); got != "" || c.Redrawn != want {
				t.Errorf("%s gives %q, and %d redrawn", picture(data), got, c.Redrawn)
			}
		}
	}
}

func TestWhatIsLeftOutIsCounted(t *testing.T) {
	outputs := func(n string) string {
		return strings.Join([]string{
			printed("Wall time: " + n + " ms\n" + n + " µs per loop (1 run of " + n + " loops)\n"),
			`{"output_type":"display_data","data":{"text/plain":"[image/png]","image/png":"AA=="}}`,
			display(widgetView, "{}"),
			printed("[1 2 … 98 more]"),
			page(`<p style="width:` + n + `px"><i class="qonvoy-version">` + n),
		}, ",")
	}
	var c Comparison
	if got := differences(t, &c, outputs("2"), outputs("3"), true); got != "" || c.Compared != 2 {
		t.Errorf("%d outputs were compared, and gave %q", c.Compared, got)
	}
	want := "1 picture, the live state of 1 widget view, what is cut from 1 output, 2 timings, the version in 1 result, the changed styles of 1 display"
	if got := strings.Join(c.LeftOut(), ", "); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}
