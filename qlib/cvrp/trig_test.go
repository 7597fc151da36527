package cvrp

import (
	"math"
	"testing"
)

func TestTrigonometryMatchesPackageMath(t *testing.T) {
	for i := -10_000; i <= 10_000; i++ {
		x, h := float64(i)/1000, math.Pow(math.Abs(float64(i))/10_000, 5)
		if math.Abs(sine(x)-math.Sin(x)) > 1e-15 || math.Abs(cosine(x)-math.Cos(x)) > 1e-15 {
			t.Fatalf("at %g: sine %g, cosine %g", x, sine(x), cosine(x))
		}
		if want := 2 * math.Atan2(math.Sqrt(h), math.Sqrt(1-h)); math.Abs(arc(h)-want) > 1e-15*want {
			t.Fatalf("arc(%g) is %g, want %g", h, arc(h), want)
		}
	}
}
