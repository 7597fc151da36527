package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"
)

func init() { usersPackage = reflect.TypeFor[Table]().PkgPath() }

type (
	base struct {
		ID   int
		Name string
	}
	percent float64
	label   struct{ text string }
	node    struct {
		N    int
		Next *node
	}
	run struct {
		*base
		Name    string
		took    time.Duration
		At      image.Point // a library's Stringer with exported fields
		Label   label
		Share   *percent
		Failure error
		_       int
	}
)

func (p percent) String() string { return fmt.Sprintf("%.0f%%", float64(p)*100) }
func (l *label) String() string  { return "<" + l.text + ">" }

func from(t *testing.T, v any) *Table {
	t.Helper()
	table, err := From(v)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func csvOf(t *testing.T, table *Table) string {
	t.Helper()
	data, err := table.CSV()
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestColumns(t *testing.T) {
	share := percent(0.126)
	for _, test := range []struct {
		value any
		want  string
	}{
		{
			[]*run{{base: &base{1, "a"}, Name: "b", took: time.Second, At: image.Pt(2, 3), Label: label{"x"}, Share: &share, Failure: errors.New("no")}, {}, nil},
			`"ID",base.Name,Name,took,At.X,At.Y,Label,Share,Failure|1,a,b,1s,2,3,<x>,0.126,no|,,,0s,0,0,<>,,|,,,,,,,,`,
		},
		{map[int]string{10: "a", 9: "b"}, "key,value|9,b|10,a"},
		{map[string]node{"a": {N: 1}}, "key,N,Next|a,1,"},
		{map[node]node{{N: 2}: {N: 1}}, "key.N,key.Next,N,Next|2,,1,"},
		{map[string]map[int]bool{"b": {10: true}, "a": {9: false}}, "key,9,10|a,false,|b,,true"},
		{map[string][]int{"a": {1, 2}}, "key,value|a,[1 2]"},
		{[]map[string]any{{"b": 1}, nil, {"a": -2.5, "b": nil}}, "a,b|,1|,|-2.5,"},
		{[]map[float64]int{{math.NaN(): 1}}, "value|map[NaN:1]"},
		{&[][]int{{1}, {2, 3}, nil}, "0,1|1,|2,3|,"},
		{[]any{node{N: 1}, nil, &node{N: 2}}, "N,Next|1,|,|2,"},
		{[]any{node{N: 1}, 2, nil}, `value|{1 <nil>}|2|""`},
		{[1]time.Time{}, "value|0001-01-01 00:00:00 +0000 UTC"},
		{[]error{errors.New("e")}, "value|e"},
		{[]node(nil), "N,Next"},
	} {
		if got, want := csvOf(t, from(t, test.value)), strings.ReplaceAll(test.want+"|", "|", "\r\n"); got != want {
			t.Errorf("a %T gives\n%swant\n%s", test.value, got, want)
		}
	}
	for _, v := range []any{nil, 3, node{}, (*[]int)(nil)} {
		if _, err := From(v); err == nil {
			t.Errorf("a %T made a table", v)
		}
	}
}

func TestText(t *testing.T) {
	got := New([]string{"name", "x", "share"}, [][]any{{"東京", 1.0 / 3, percent(0.5)}, {"a\nb\x1b", -2}, {nil, 0.9999999, "7.50"}}).Text()
	want := "" +
		"name             x  share\n" +
		"東京      0.333333    50%\n" +
		`a\nb\x1b        -2` + "\n" +
		"           1.00000   7.50"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestFloatsInOneCellAreRoundedOnlyWhenShown(t *testing.T) {
	table := from(t, map[int][]float64{1: append([]float64{1.0 / 3}, make([]float64, 24)...)})
	if got := table.Text(); !strings.Contains(got, "[0.333333 0 ") || !strings.HasSuffix(got, " 0 … 5 more]") {
		t.Errorf("it is shown as\n%s", got)
	}
	if got, want := csvOf(t, table), "key,value\r\n1,[0.3333333333333333"+strings.Repeat(" 0", 24)+"]\r\n"; got != want {
		t.Errorf("it is saved as\n%s", got)
	}
}

func TestRounding(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0", 0.25: "0.25", 123456789: "123456789", 1234567.89: "1234567.9", 12.3456789: "12.3457", 1e-9: "1e-09",
		-1.23456789e-7: "-1.23457e-07", 0.000123456789: "0.000123457", math.Inf(1): "Inf", math.Inf(-1): "-Inf", math.NaN(): "NaN",
	} {
		if got := rounded(x, 64); got != want {
			t.Errorf("%v gives %s, want %s", x, got, want)
		}
	}
}

func TestWhatIsHiddenIsCounted(t *testing.T) {
	grid := make([][5]int, 100)
	for i := range grid {
		grid[i] = [5]int{i, 1, 2, 3, -i}
	}
	table := from(t, grid)
	table.MaxRows, table.MaxColumns = 3, 3
	want := "" +
		"     0  1  …    4\n" +
		" 0   0  1  …    0\n" +
		" 1   1  1  …   -1\n" +
		" ⋮   ⋮  ⋮  ⋮    ⋮\n" +
		"99  99  1  …  -99\n" +
		"(97 of 100 rows and 2 of 5 columns hidden)"
	if got := table.Text(); got != want || !strings.Contains(table.HTML(), "97 of 100 rows and 2 of 5 columns hidden") {
		t.Errorf("got\n%s\nwant\n%s\nand in HTML\n%s", got, want, table.HTML())
	}
	if lines := strings.Count(csvOf(t, table), "\n"); lines != 101 {
		t.Errorf("the CSV has %d lines", lines)
	}
}

func TestHiddenColumnsCostNothing(t *testing.T) {
	wide := [][]float64{make([]float64, 100_000)}
	var text string
	allocations := testing.AllocsPerRun(1, func() { text = from(t, wide).Text() })
	if allocations > 5000 || !strings.HasSuffix(text, "(99976 of 100000 columns hidden)") {
		t.Errorf("it took %v allocations to show\n%s", allocations, text)
	}
}

func TestTextStaysTextInHTML(t *testing.T) {
	got := New([]string{"<i>$a$"}, [][]any{{"<script>"}, {`\(b\)`}, {label{"img"}}}).HTML()
	for _, want := range []string{"&lt;i&gt;$a$</code>", "&lt;script&gt;", `\(b\)</code>`, "&lt;img&gt;"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in %s", want, got)
		}
	}
}

func TestTextCannotBecomeAFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1+A1": "'-1+A1", "@A1": "'@A1", "  =1": "'  =1", "\u00a0＝1": "'\u00a0＝1", "\tx": "'\tx", "\rx": "'\rx",
		"\n=1": "'\n'=1", "a;=1": "a;'=1", `a;"=1`: `a;'"=1`, "-1.5e-3": "-1.5e-3", "E-n13-k4": "E-n13-k4", `a,"b"`: `a,"b"`,
	} {
		saved := strings.TrimPrefix(csvOf(t, New([]string{text}, [][]any{{text}, {errors.New(text)}})), "\ufeff")
		got, err := csv.NewReader(strings.NewReader(saved)).ReadAll()
		if err != nil || !reflect.DeepEqual(got, [][]string{{want}, {want}, {want}}) {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestFloatsReadBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.MaxFloat64, 5e-324}
	for range 1000 {
		values = append(values, math.Float64frombits(random.Uint64()&^(1<<52)), random.NormFloat64())
	}
	for i, line := range strings.Fields(csvOf(t, from(t, values)))[1:] {
		if got, err := strconv.ParseFloat(line, 64); err != nil || math.Float64bits(got) != math.Float64bits(values[i]) {
			t.Errorf("%v was written as %s", values[i], line)
		}
	}
}

func TestSaveMarksUnicodeAndKeepsTheOldFileOnFailure(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := from(t, []string{"Zürich"}).SaveCSV(path); err != nil {
		t.Fatal(err)
	}
	cyclic := map[string]any{}
	cyclic["self"] = []any{cyclic}
	if err := from(t, cyclic).SaveCSV(path); err == nil || !strings.Contains(err.Error(), "contains itself") {
		t.Errorf("saving a cyclic value gives %v", err)
	}
	if got, _ := os.ReadFile(path); !bytes.Equal(got, []byte("\xef\xbb\xbfvalue\r\nZürich\r\n")) {
		t.Errorf("the file holds %q", got)
	}
}

func TestCyclicAndHugeValuesAreShownBriefly(t *testing.T) {
	ring := &node{N: 1}
	ring.Next = ring
	list := make([]any, 2)
	list[0], list[1] = list, list
	var self any
	self = &self
	for _, v := range []any{[]*node{ring}, list, []any{self}, make([]node, 1e6), map[int]string{1: strings.Repeat("x", 1e6)}} {
		if table := from(t, v); len(table.Text()) > 5000 || len(table.HTML()) > 10_000 {
			t.Errorf("a %T takes %d bytes", v, len(table.HTML()))
		}
	}
}

func TestANumberStaysOnOneLine(t *testing.T) {
	if page := New([]string{"ratio"}, [][]any{{8.5e-06}}).HTML(); !strings.Contains(page, `nowrap">8.5e-06<`) {
		t.Errorf("the number may be broken at its exponent: %s", page)
	}
}
