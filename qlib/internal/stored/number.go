package stored

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// Number is a float64 that comes back to the last bit. What JSON has no number for is "NaN", "+Inf" or "-Inf".
type Number float64

// MarshalJSON writes the shortest digits that read back as n.
func (n Number) MarshalJSON() ([]byte, error) {
	if x := float64(n); math.IsNaN(x) || math.IsInf(x, 0) {
		return json.Marshal(fmt.Sprint(x))
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON refuses null, which encoding/json would take for 0.
func (n *Number) UnmarshalJSON(data []byte) error {
	text := string(data)
	if text == `"NaN"` || text == `"+Inf"` || text == `"-Inf"` {
		text = text[1 : len(text)-1]
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return fmt.Errorf("%.40s is not a number that a float64 holds", data)
	}
	*n = Number(x)
	return nil
}
