package notebook

import (
	"io"
	"os"
	"testing"

	"qonvoy/kernel/internal/compare"
)

// FuzzRead holds that a file is refused, or else is saved as a notebook that reads back the same and agrees with itself.
func FuzzRead(f *testing.F) {
	fixture, err := os.ReadFile("testdata/saved-by-nbformat.ipynb")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(fixture, false)
	f.Add([]byte(`{"nbformat":4,"nbformat_minor":5,"cells":[{"cell_type":"code","source":"x","outputs":[`+
		`{"output_type":"stream","text":"1.5\r2\b"},{"data":{"text/html":"<td>1e-3<svg>","application/json":{"a":[1]}}}]}]}`), false)
	for _, script := range []string{
		jupytextScript, "\xff\xfex\x00\r\x00\n\x00", "s := \"caf\xe9\"\r\n", "// %% a [md] n={\"b\":1}\n// c\n//%%\ns := `\n// %%\n` /*\n*/",
	} {
		f.Add([]byte(script), true)
	}
	f.Fuzz(func(t *testing.T, data []byte, isScript bool) {
		book, err := parse(data, map[bool]format{false: parseJSON, true: parseScript}[isScript], "qonvoy")
		if err != nil {
			return
		}
		first, err := book.encode()
		if err != nil {
			t.Fatal(err)
		}
		again, err := parse([]byte(first), parseJSON, "qonvoy")
		if err != nil {
			t.Fatalf("%v in\n%s", err, first)
		}
		if second, _ := again.encode(); second != first {
			t.Fatalf("saved as\n%s\nand then as\n%s", first, second)
		}
		for i, c := range again.cells {
			outputs, _ := c.fields["outputs"].([]any)
			if differences := new(compare.Comparison).Cell(outputs, outputs, true); differences != nil || c.source != book.cells[i].source {
				t.Fatalf("%q became %q: %q", book.cells[i].source, c.source, differences)
			}
		}
		if baseline, err := again.Baseline(); err == nil && baseline.Check(io.Discard, compare.Tolerance{}) == nil {
			t.Fatal("a notebook that was not run passed the check")
		}
	})
}
