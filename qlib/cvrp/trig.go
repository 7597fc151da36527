package cvrp

import "math"

// Package math's sines and arcs differ in the last bit from one CPU to another,
// and so would an instance's hash. These use only operations that IEEE 754
// fixes; each product is converted, which forbids fusing it with a sum.

// sine is good to a few units in the last place of 1, and of its result near 0.
func sine(x float64) float64 { return shiftedSine(x, 0) }

func cosine(x float64) float64 { return shiftedSine(x, 1) }

// shiftedSine returns the sine of x plus that many right angles.
func shiftedSine(x float64, quarters int) float64 {
	if math.Abs(x) > 2*math.Pi {
		x = math.Mod(x, 2*math.Pi)
	}
	turned := math.Round(x / (math.Pi / 2))
	x -= float64(turned * (math.Pi / 2))
	quarters += int(turned)
	// Taylor's series, for the sine after an even number of right angles and else for the cosine.
	even := 1 - quarters&1
	sum, squared := 1.0, float64(x*x)
	for k := 18 + even; k > 1; k -= 2 {
		sum = 1 - float64(sum*squared/float64(k*(k-1)))
	}
	if even == 1 {
		sum *= x
	}
	if quarters&2 != 0 {
		return -sum
	}
	return float64(sum)
}

// arc returns the angle from 0 to π whose haversine, sin²(angle/2), is h.
func arc(h float64) float64 {
	h = max(0, min(1, h))
	tangent := math.Sqrt(h) / (1 + math.Sqrt(1-h)) // of a quarter of the angle
	for range 2 {
		tangent /= 1 + math.Sqrt(1+float64(tangent*tangent))
	}
	sum, squared := 0.0, float64(tangent*tangent)
	for k := 25; k > 0; k -= 2 {
		sum = 1/float64(k) - float64(sum*squared)
	}
	return float64(16 * tangent * sum)
}
