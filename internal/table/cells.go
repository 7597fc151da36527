package table

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"qonvoy/internal/bounded"
)

const (
	shownDigits    = 6
	maxShownBytes  = 200
	maxShownFloats = 20 // of a slice in one cell
	maxSavedBytes  = 1 << 24
)

// decimal matches text that is a number and nothing else.
var decimal = regexp.MustCompile(`^-?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// sprint prints a value that is not a pointer, with a String method of its pointer's too.
func sprint(v reflect.Value, limit int) (text string, whole bool) {
	if printsItself(v.Type()) {
		v = addressable(v).Addr()
	}
	return bounded.Sprint(v, limit)
}

// shown writes a cell for the eye.
func shown(v reflect.Value) (text string, isNumber bool) {
	switch v = follow(v); {
	case !v.IsValid():
		return "", false
	case printsItself(v.Type()):
	case v.CanFloat():
		return rounded(v.Float(), v.Type().Bits()), true
	case v.CanComplex():
		bits := v.Type().Bits() / 2
		re, im := rounded(real(v.Complex()), bits), rounded(imag(v.Complex()), bits)
		if !strings.HasPrefix(im, "-") {
			im = "+" + im
		}
		return re + im + "i", true
	case isSequence(v.Type()) && v.Len() > 0 && v.Index(0).CanFloat():
		var numbers []string
		for i := range min(v.Len(), maxShownFloats) {
			number, _ := shown(v.Index(i))
			numbers = append(numbers, number)
		}
		if hidden := v.Len() - len(numbers); hidden > 0 {
			numbers = append(numbers, fmt.Sprintf("… %d more", hidden))
		}
		return "[" + strings.Join(numbers, " ") + "]", false
	}
	text, _ = sprint(v, maxShownBytes)
	return text, decimal.MatchString(strings.TrimSuffix(text, "%"))
}

// exact writes the fewest digits that read back as x.
func exact(x float64, bits int) string {
	if size := math.Abs(x); size == 0 || size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', -1, bits)
	}
	return strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, bits), "+") // a spreadsheet takes +Inf for a formula
}

// rounded keeps the trailing zeros of what it rounds, and a decimal, so that 0.9999999 does not pass for 1.
func rounded(x float64, bits int) string {
	short := strconv.FormatFloat(x, 'e', shownDigits-1, bits)
	size := math.Abs(x)
	if back, _ := strconv.ParseFloat(short, bits); back == x || math.IsNaN(x) || x == math.Trunc(x) && size < 1e15 {
		return exact(x, bits)
	}
	if size < 1e-4 || size >= 1e15 {
		return short
	}
	exponent, _ := strconv.Atoi(short[strings.IndexByte(short, 'e')+1:])
	return strconv.FormatFloat(x, 'f', max(1, shownDigits-1-exponent), bits)
}
