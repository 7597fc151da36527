package viz

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg"
)

func (s *sheet) find(t *testing.T, text string) vg.Point {
	t.Helper()
	for _, item := range s.texts {
		if item.text == text {
			return item.centre()
		}
	}
	t.Fatalf("%q is not among %s", text, s.words())
	return vg.Point{}
}

func TestPointsStandByTheirTicks(t *testing.T) {
	for _, c := range []struct {
		x, y   any
		o      Options
		xs, ys []string
	}{
		{[]int{10, 20, 40}, []float32{7, 5, 8}, Options{}, []string{"10", "20", "40"}, []string{"7", "5", "8"}},
		{mat.NewVecDense(3, []float64{2, 5, 20}), []float64{0.1, 1e-5, 0.001}, Options{LogX: true, LogY: true}, []string{"2", "5", "20"}, []string{"0.1", "1e-5", "0.001"}},
	} {
		s := inspect(t, must(Scatter(c.x, c.y, c.o)))
		for i, dot := range inColor(s.fills, blue)[:3] {
			if want := (vg.Point{X: s.find(t, c.xs[i]).X, Y: s.find(t, c.ys[i]).Y}); length(dot.centre().Sub(want)) > 3.5 {
				t.Errorf("(%s, %s) is drawn at %v, but its ticks meet at %v", c.xs[i], c.ys[i], dot.centre(), want)
			}
		}
	}
}

func TestValuesWithoutAPlaceBreakTheLineAndAreCounted(t *testing.T) {
	f := must(Line(nil, []float64{1, 2, math.NaN(), 3, 4, math.Inf(1), 0, -1, 5}, Options{LogY: true}))
	s := inspect(t, f)
	if lines := inColor(s.strokes, blue); len(lines) != 2 || len(inColor(s.fills, blue)) != 5 {
		t.Errorf("there are %d lines and %d marks, want 2 and 5", len(lines), len(inColor(s.fills, blue)))
	}
	for _, text := range []string{s.words(), f.text} {
		wantAll(t, text, "Not drawn: 1 NaN, 1 infinite, 2 not positive.")
	}
}

func TestPlotsGiveTheirNumbersAsText(t *testing.T) {
	wantAll(t, must(Line([]int{1, 2}, []Series{{Name: "a", Y: []float64{0.5, 3}, Error: []float64{0.25, 1}}, {Y: 7}})).text,
		"a: 1 → 0.5 (0.25 to 0.75), 2 → 3 (2 to 4)", "reference: 7")
	wantAll(t, must(Line(nil, indices(101))).text, "101 values, from 0 to 100, mean 50")
	wantAll(t, must(Bar(nil, map[int]float64{10: 1, 9: 2})).text, "9 → 2, 10 → 1")
	wantAll(t, must(Scatter(nil, map[string][]int{"b": {1}, "a": {2}})).text, "a: 0 → 2\nb: 0 → 1")
	wantAll(t, squeezed(must(HeatMap(mat.NewDense(2, 2, []float64{1, 2, 3, 4}).T(), Options{Rows: []string{"p", "q"}})).text), "p 1 3 q 2 4")
}

func TestHistogramCounts(t *testing.T) {
	wantAll(t, must(Histogram([]int{1, 2, 2, 5})).text, "5 bins from 0.5 to 5.5", "counts [1 2 0 0 1]")
	wantAll(t, must(Histogram([]float64{0, 0.1, 0.3, 0.7, 1, 2, math.NaN()}, Options{Bins: 10, XRange: [2]float64{0, 1}})).text,
		"counts [1 1 0 1 0 0 0 1 0 1]", "1 NaN, 1 outside the range")
	wantAll(t, must(Histogram([]int{1, 9, 10, 100, 1000}, Options{Bins: 3, LogX: true})).text, "counts [2 1 2]")
}

func TestBarsAreInProportion(t *testing.T) {
	bars := inColor(inspect(t, must(Bar([]string{"a", "b", "c"}, []int{100, 101, -50}))).fills, blue)
	for i, want := range []float64{1, 1.01, 0.5} {
		if got := float64(bars[i].box().Size().Y / bars[0].box().Size().Y); math.Abs(got-want) > 1e-9 {
			t.Errorf("bar %d is %g times the first, want %g", i, got, want)
		}
	}
}

func TestAHeatMapHasItsFirstRowOnTop(t *testing.T) {
	s := inspect(t, must(HeatMap([][]int{{11, 97}, {53, 59}})))
	for text, shade := range map[string]int{"11": heatShades[0], "97": heatShades[len(heatShades)-1]} {
		if at := s.find(t, text); !encloses(inColor(s.fills, rgb(shade))[0].box(), around(at, 1, 1)) || at.Y <= s.find(t, "53").Y {
			t.Errorf("%s is not on its colour in the top row", text)
		}
	}
}

func TestFineCellsKeepTheirShareAndTheirPlace(t *testing.T) {
	// Dark and light stripes alternate, and the first quarter of the rows is NaN.
	rows := make([][]float64, 200)
	for i := range rows {
		for j := range 200 {
			if rows[i] = append(rows[i], float64(j%2)); i < 50 {
				rows[i][j] = math.NaN()
			}
		}
	}
	picture := must(png.Decode(bytes.NewReader(must(must(HeatMap(rows)).encode(".png")))))
	var green float64
	for x := 200; x < 800; x++ {
		_, g, _, _ := picture.At(x, 500).RGBA()
		green += float64(g>>8) / 600
	}
	if want := float64(0x00+0xee) / 2; math.Abs(green-want) > 6 {
		t.Errorf("the stripes have a mean green of %.0f, want %.0f", green, want)
	}
	if got := color.NRGBAModel.Convert(picture.At(400, 100)); got != rgb(0xccc) {
		t.Errorf("the top is %v, not grey", got)
	}
}

func TestAwkwardPlotsFit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	list := func(n int) []float64 {
		scale, offset := []float64{0, 1, 1, 30, 1e-9, 1e6, 1e299}[rng.IntN(7)], []float64{0, 0, 1, 1e9}[rng.IntN(4)]
		values, whole := make([]float64, n), rng.IntN(3) == 0
		for i := range values {
			if values[i] = offset + scale*rng.NormFloat64(); whole {
				values[i] = math.Round(values[i])
			}
			if rng.IntN(10) == 0 {
				values[i] = []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, math.MaxFloat64}[rng.IntN(5)]
			}
		}
		return values
	}
	for trial := range 60 {
		n, long := []int{1, 2, 7, 60}[rng.IntN(4)], strings.Repeat("wide ", rng.IntN(2)*40)
		o := Options{Title: long, XLabel: long, YLabel: long, LogY: rng.IntN(3) == 0}
		both := o
		both.LogX = rng.IntN(3) == 0
		names := make([]string, n)
		for i := range names {
			names[i] = fmt.Sprint(i, long)
		}
		series := []Series{{Name: long, Y: list(n), Error: indices(n)}, {Y: list(n)}, {Y: list(1)[0]}}
		for kind, f := range []*Figure{
			must(Line(list(n), series, both)), must(Bar(names, series, o)), must(Histogram(series[1:], both)),
			must(HeatMap([][]float64{list(n), list(n)}, Options{Columns: names, YLabel: long, ZLabel: long, LogZ: o.LogY})),
		} {
			t.Run(fmt.Sprint(trial, "-", kind), func(t *testing.T) { inspect(t, f) })
		}
	}
}

func TestBadPlots(t *testing.T) {
	fault := func(_ *Figure, err error) error { return err }
	one := []int{1}
	for want, err := range map[string]error{
		"x has 2 values, but y has 1":      fault(Line([]int{1, 2}, one)),
		"y is a []string":                  fault(Line(nil, []string{"a"})),
		"no list of values":                fault(Scatter(nil, nil)),
		"a: give both Low and High":        fault(Line(nil, Series{Name: "a", Y: one, Low: one})),
		"negative":                         fault(Line(nil, Series{Y: one, Error: []int{-1}})),
		"above High":                       fault(Line(nil, Series{Y: one, Low: []int{2}, High: one})),
		"must rise":                        fault(Line(nil, one, Options{LogY: true, YRange: [2]float64{0, 1}})),
		"takes one viz.Options":            fault(Line(nil, one, Options{}, Options{})),
		"13 series":                        fault(Line(nil, make([]Series, 13))),
		"2 labels":                         fault(Bar([]int{1, 2}, one)),
		"series 2 has 2 values":            fault(Bar(nil, [][]int{{1}, {1, 2}})),
		"too many":                         fault(Bar(nil, make([]int, 9999))),
		"not -1":                           fault(Histogram(one, Options{Bins: -1})),
		"row 1 has 0 values":               fault(HeatMap([][]int{{1}, nil})),
		"a matrix or a slice of rows":      fault(HeatMap((*mat.Dense)(nil))),
		"make one with a function such as": fault(Beside(nil)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLabelsOfPlotsStayText(t *testing.T) {
	const name = "<script>$x$ 路"
	f := must(Bar([]string{name}, Series{Name: name, Y: []int{1}}, Options{Title: name, XLabel: name, Notes: []string{name}}))
	tags, text := parseMarkup(t, must(f.MIMEBundle())["text/html"].(string))
	if tags["script"] > 0 || tags["code"] != 5 || strings.Count(text, name) != 5 {
		t.Errorf("the page has the elements %v and the text %q", tags, text)
	}
}

func TestBesideKeepsHeadingsAndWarnings(t *testing.T) {
	left := must(Line(nil, []int{1}, Options{Title: "left"}))
	left.warn("binned")
	f := must(Beside(left, must(Instance(oneWay()))))
	wantAll(t, inspect(t, f).words(), "left", "Warning: binned", "3 customers")
	wantAll(t, f.text, "warning: binned", "3 customers")
}
