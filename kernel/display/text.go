package display

import (
	"reflect"

	"qonvoy/internal/bounded"
)

const maxTextBytes = 20_000

// text is fmt.Sprint(v), cut short if it is very large or contains itself.
func text(v any) string {
	printed, _ := bounded.Sprint(reflect.ValueOf(v), maxTextBytes)
	return printed
}
