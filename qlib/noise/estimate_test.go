package noise

import (
	"math"
	"math/rand/v2"
	"testing"
)

// drawnOnly returns readings of two quantities, in which every run has an error.
func drawnOnly(count int, draw func(i int) (part, whole float64)) *readings {
	r := &readings{setting: Setting{Options: Options{Confidence: 0.95}}, harmed: 1, perfect: make([]float64, 2)}
	for i := range count {
		part, whole := draw(i)
		r.drawn = append(r.drawn, part, whole)
	}
	return r
}

var part, whole = column(0, 0, 1), column(1, 0, 1)

func never() bool { return false }

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func TestZerosAndOnesGetClopperPearson(t *testing.T) {
	// The bounds are from SciPy's binomtest(hits, count).proportion_ci().
	for _, test := range []struct {
		hits, count int
		low, high   float64
	}{{0, 10, 0, 0.30849711}, {10, 10, 0.69150289, 1}, {3, 10, 0.06673951, 0.65245285}, {1, 1, 0.025, 1}} {
		e := drawnOnly(test.count, func(i int) (float64, float64) { return oneIf(i < test.hits), 1 }).estimate(part)
		if !(math.Abs(e.Low-test.low)+math.Abs(e.High-test.high) < 1e-7) {
			t.Errorf("%+v: got %v", test, e)
		}
	}
}

func TestAShareWithLittleData(t *testing.T) {
	if e := drawnOnly(50, func(int) (float64, float64) { return 0, 0 }).share(part, whole, never); !math.IsNaN(e.Value) || e.Low != 0 || e.High != 1 {
		t.Errorf("with no shot kept the share is %v", e)
	}
	// Five hits among five kept shots say no more than Clopper and Pearson allow, which is 0.478 or above.
	if e := drawnOnly(50, func(i int) (float64, float64) { return oneIf(i < 5), oneIf(i < 5) }).share(part, whole, never); e.Value != 1 || e.High != 1 || e.Low > 0.478 || e.Low < 1.0/3 {
		t.Errorf("with five hits the share is %v", e)
	}
}

func TestIntervalsCover(t *testing.T) {
	const repeats = 400
	rng := rand.New(rand.NewPCG(1, 2))
	for _, test := range []struct {
		name        string
		part, whole float64
		draw        func(int) (float64, float64)
	}{
		{"smooth", 0.25, 0.5, func(int) (float64, float64) { u := rng.Float64(); return u * rng.Float64(), u }},
		{"shots", 0.06, 0.3, func(int) (float64, float64) { u := rng.Float64(); return oneIf(u < 0.06), oneIf(u < 0.3) }},
		{"skewed", 1.0 / 21, 1.0 / 11, func(int) (float64, float64) { u := math.Pow(rng.Float64(), 10); return u * u, u }},
		{"rare and large", 0.02 + 0.98*0.001, 0.02 + 0.98*0.01, func(int) (float64, float64) {
			if rng.Float64() < 0.02 {
				return 1, 1
			}
			return 0.002 * rng.Float64(), 0.01
		}},
	} {
		for _, count := range []int{5, 150} {
			var means, shares float64
			for range repeats {
				r := drawnOnly(count, test.draw)
				mean, share, ratio := r.estimate(part), r.share(part, whole, never), test.part/test.whole
				means += oneIf(mean.Low <= test.part && test.part <= mean.High) / repeats
				shares += oneIf(share.Low <= ratio && ratio <= share.High) / repeats
			}
			t.Logf("%s, %d trajectories: %.3f and %.3f", test.name, count, means, shares)
			if least := 0.95 - 2*math.Sqrt(0.95*0.05/repeats); min(means, shares) < least {
				t.Errorf("%s, %d trajectories: the intervals held %.3f of the means and %.3f of the shares", test.name, count, means, shares)
			}
		}
	}
}

func TestManyTrajectoriesGetTheNormalInterval(t *testing.T) {
	const count = 10_000
	e := drawnOnly(count, func(i int) (float64, float64) { return (float64(i) + 0.5) / count, 1 }).estimate(part)
	if want := 2 * 1.96 / math.Sqrt(12*count); math.Abs((e.High-e.Low)/want-1) > 0.02 {
		t.Errorf("got %v; want the width %g", e, want)
	}
}

func TestTextTellsTheBoundsApart(t *testing.T) {
	for want, e := range map[string]Estimate{
		"0.8312 [0.8105, 0.8506]":         {0.83123, 0.81049, 0.85061},
		"0.999992 [0.9999915, 0.9999925]": {0.999992, 0.9999915, 0.9999925},
		"0.25":                            {0.25, 0.25, 0.25},
	} {
		if e.String() != want {
			t.Errorf("got %v; want %s", e, want)
		}
	}
}
