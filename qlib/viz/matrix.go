package viz

import (
	"fmt"
	"math"
	"reflect"
	"strings"

	"gonum.org/v1/gonum/mat"

	"qonvoy/qlib/internal/words"
)

const (
	maxMatrixSide = 16
	// maxMatrixWidth is about as many characters as a notebook shows in a line.
	maxMatrixWidth = 110
	// elided stands for the rows or columns that are left out.
	elided = -1
)

// matrixForms shows one of gonum's matrices or vectors, or a pointer to one. For any other value it returns nil.
func matrixForms(v any) map[string]any {
	value := reflect.Indirect(reflect.ValueOf(v))
	if !value.IsValid() || value.Type().PkgPath() != reflect.TypeFor[mat.Dense]().PkgPath() {
		return nil
	}
	pointer := reflect.New(value.Type())
	pointer.Elem().Set(value)
	// A factorization acts as the matrix that it was made from, which is not what it is.
	if pointer.MethodByName("Factorize").IsValid() || value.IsZero() {
		return nil
	}
	switch m := pointer.Interface().(type) {
	case mat.Matrix:
		rows, columns := m.Dims()
		return entriesForms(rows, columns, "matrix", func(i, j int) complex128 { return complex(m.At(i, j), 0) })
	case mat.CMatrix:
		rows, columns := m.Dims()
		return entriesForms(rows, columns, "complex matrix", m.At)
	}
	return nil
}

// ends returns at most limit of count indices: the first, elided, and the last.
func ends(count, limit int) (kept []int) {
	for k := range min(count, limit) {
		if count > limit && k == limit/2 {
			kept = append(kept, elided)
		}
		if count > limit && k >= limit/2 {
			k += count - limit
		}
		kept = append(kept, k)
	}
	return kept
}

func complexText(z complex128, number func(float64) string) string {
	if imag(z) == 0 {
		return number(real(z) + 0)
	}
	sign := "+"
	if imag(z) < 0 {
		sign = "-"
	}
	imaginary := strings.TrimPrefix(number(math.Abs(imag(z))), "+") + "i"
	if imaginary == "1i" {
		imaginary = "i"
	}
	if real(z) == 0 {
		return strings.TrimPrefix(sign, "+") + imaginary
	}
	return number(real(z)) + sign + imaginary
}

func entriesForms(rows, columns int, noun string, at func(i, j int) complex128) map[string]any {
	if rows == 0 || columns == 0 {
		return nil
	}
	write := func(limit int, number func(float64) string, across, down, both string) (t table) {
		for _, i := range ends(rows, maxMatrixSide) {
			var row []string
			for _, j := range ends(columns, limit) {
				switch {
				case i == elided && j == elided:
					row = append(row, both)
				case i == elided:
					row = append(row, down)
				case j == elided:
					row = append(row, across)
				default:
					row = append(row, complexText(at(i, j), number))
				}
			}
			t.rows = append(t.rows, row)
		}
		return t
	}
	var plain string
	limit := maxMatrixSide
	for ; ; limit -= 2 {
		plain = write(limit, words.Number, "…", "⋮", "⋱").String()
		if first, _, _ := strings.Cut(plain, "\n"); len([]rune(first)) <= maxMatrixWidth || limit == 2 {
			break
		}
	}
	var lines, hidden []string
	for _, row := range write(limit, latexNumber, `\cdots`, `\vdots`, `\ddots`).rows {
		lines = append(lines, strings.Join(row, " & "))
	}
	source := `\begin{bmatrix}` + strings.Join(lines, ` \\ `) + `\end{bmatrix}`
	head := fmt.Sprintf("%d × %d %s", rows, columns, noun)
	if rows > maxMatrixSide {
		hidden = append(hidden, words.Count(rows-maxMatrixSide, "row"))
	}
	if columns > limit {
		hidden = append(hidden, words.Count(columns-limit, "column"))
	}
	if hidden != nil {
		note := "; " + strings.Join(hidden, " and ") + " hidden"
		head, source = head+note, aligned([]string{source, fmt.Sprintf(`%d \times %d\text{%s}`, rows, columns, note)})
	}
	return formula(source, head+"\n"+plain)
}
