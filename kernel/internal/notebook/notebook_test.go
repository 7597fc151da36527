package notebook

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func read(t *testing.T, name, text string) (*Notebook, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, "qonvoy")
}

func mustRead(t *testing.T, name, text string) *Notebook {
	t.Helper()
	book, err := read(t, name, text)
	if err != nil {
		t.Fatal(err)
	}
	return book
}

func saved(t *testing.T, book *Notebook) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.ipynb")
	if err := book.Write(path); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// column returns one field of each saved cell, as JSON.
func column(t *testing.T, book *Notebook, field string) string {
	t.Helper()
	var file struct{ Cells []object }
	if err := json.Unmarshal([]byte(saved(t, book)), &file); err != nil {
		t.Fatal(err)
	}
	var values []any
	for _, c := range file.Cells {
		values = append(values, c[field])
	}
	data, _ := json.Marshal(values)
	return string(data)
}

func expectColumn(t *testing.T, book *Notebook, field, want string) {
	t.Helper()
	if got := column(t, book, field); got != want {
		t.Errorf("%s:\ngot  %s\nwant %s", field, got, want)
	}
}

// The fixture was saved by Python's nbformat.
func TestJupytersFileIsSavedByteForByte(t *testing.T) {
	data, err := os.ReadFile("testdata/saved-by-nbformat.ipynb")
	if err != nil {
		t.Fatal(err)
	}
	clean := string(data)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, text := range map[string]string{"clean": clean, "BOM and CRLF": "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n"), "UTF-16": utf16} {
		if got := saved(t, mustRead(t, "a.ipynb", text)); got != clean {
			t.Errorf("%s is saved as\n%s", name, got)
		}
	}
}

func TestIDsAreAddedOnlyWhereTheFormatHasThem(t *testing.T) {
	for minor, want := range map[string]string{"4": `[null,"cell-1"]`, "5": `["cell-2","cell-1"]`} {
		book := mustRead(t, "a.ipynb", `{"nbformat":4,"nbformat_minor":`+minor+
			`,"cells":[{"cell_type":"code","source":"x"},{"cell_type":"raw","source":[],"id":"cell-1"}]}`)
		expectColumn(t, book, "id", want)
	}
}

func TestScriptNamesTheKernelAsItIsInstalled(t *testing.T) {
	if got := saved(t, mustRead(t, "a.go", "x")); !strings.Contains(got, `"display_name": "Go (Qonvoy)"`) {
		t.Errorf("it is saved as\n%s", got)
	}
}

func TestScriptIsSplitAtMarks(t *testing.T) {
	script := strings.Join([]string{
		"\uFEFFa := '`' // `",
		`// %% Set up [markdown] tags=["x y"] n=2`,
		"// # Title",
		"//",
		"//     indented",
		"",
		"//%%",
		"",
		"s := `",
		"// %% in a string",
		"` + \"/*\" /*",
		"// %% in a comment",
		"*/",
		"// %%",
		"// %% depth p=2 and up",
		"!ls dir/*",
		"// %%% no mark",
		"// %% [raw]",
		"// raw",
	}, "\r\n")
	book := mustRead(t, "a.go", script)
	expectColumn(t, book, "cell_type", `["code","markdown","code","code","raw"]`)
	expectColumn(t, book, "metadata", `[{},{"n":2,"tags":["x y"],"title":"Set up"},{},{"title":"depth p=2 and up"},{}]`)
	expectColumn(t, book, "source", "[[\"a := '`' // `\"],"+`["# Title\n","\n","    indented"],`+
		"[\"s := `\\n\","+`"// %% in a string\n","`+"`"+` + \"/*\" /*\n","// %% in a comment\n","*/"],["!ls dir/*\n","// %%% no mark"],["raw"]]`)
	if got := book.cells[2].place; got != "the cell that starts at line 9" {
		t.Errorf("the third cell is %s", got)
	}
}

func TestScriptsSavedOnWindowsAreReadAlike(t *testing.T) {
	const script = "// %% [markdown]\n// Zürich – 5 €\n\n// %% tags=[\"parameters\"]\ns := `é\n`\n"
	want := saved(t, mustRead(t, "a.go", script))
	for name, codec := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "BOM": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16":   unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"no BOM":   unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r\r\n", "\r"} {
			text, _ := codec.NewEncoder().String(strings.ReplaceAll(script, "\n", end))
			book := mustRead(t, "A.GO", text)
			if got := saved(t, book); got != want || (book.warnings != nil) != (name == "Windows-1252") {
				t.Errorf("%s with %q gives %q and\n%s", name, end, book.warnings, got)
			}
		}
	}
}

const jupytextScript = `// -*- coding: utf-8 -*-
// ---
// jupyter:
//   jupytext:
//     text_representation:
//       format_name: percent
//   kernelspec:
//     display_name: Lab
//     language: go
//     name: lab
//   title: A study
// ---

// %%
// %time x := 1
// !echo a/*
// // !rm b
// 100% a comment

// %%
x
`

func TestJupytextsHeaderIsMetadataAndBringsMagicsBack(t *testing.T) {
	book := mustRead(t, "a.go", jupytextScript)
	expectColumn(t, book, "source", `[["%time x := 1\n","!echo a/*\n","// !rm b\n","// 100% a comment"],["x"]]`)
	if got := saved(t, book); !strings.Contains(got, `"title": "A study"`) || !strings.Contains(got, `"name": "lab"`) || strings.Contains(got, "jupytext") {
		t.Errorf("it is saved as\n%s", got)
	}

	book = mustRead(t, "a.go", "// ---\n// notes\n// ---\n// !rm b\n// %time x")
	expectColumn(t, book, "source", `[["// ---\n","// notes\n","// ---\n","// !rm b\n","// %time x"]]`)
	if len(book.warnings) != 1 || !strings.Contains(book.warnings[0], "line 5 stays a comment") {
		t.Errorf("with no header the warnings are %q", book.warnings)
	}
}

func TestBadFilesAreRefusedWithTheCause(t *testing.T) {
	for _, c := range []struct{ name, text, cause string }{
		{"a.txt", "", "ends in .ipynb or .go"},
		{"a.ipynb", "", "empty or cut short"},
		{"a.ipynb", `{"cells":[`, "empty or cut short"},
		{"a.ipynb", "{\n<<<<<<< HEAD\n}", "line 2: invalid character"},
		{"a.ipynb", `{} {}`, "text after its end"},
		{"a.ipynb", `[]`, "not a JSON object"},
		{"a.ipynb", `null`, `no "nbformat"`},
		{"a.ipynb", `{"nbformat":3}`, "nbformat is 3"},
		{"a.ipynb", `{"nbformat":{}}`, "only 4"},
		{"a.ipynb", `{"nbformat":"4"}`, `nbformat is "4"`},
		{"a.ipynb", `{"nbformat":4,"cells":[{"cell_type":"Code","source":""}]}`, `cell 1 has the type "Code"`},
		{"a.ipynb", `{"nbformat":4}`, `"cells"`},
		{"a.ipynb", `{"nbformat":4,"cells":[7]}`, "cell 1 lacks"},
		{"a.ipynb", `{"nbformat":4,"cells":[{"cell_type":"code","source":[1]}]}`, "cell 1 lacks"},
		{"a.ipynb", `{"nbformat":4,"cells":[],"metadata":{"kernelspec":{"language":"python"}}}`, `"python", not Go`},
		{"a.ipynb", `{"nbformat":4,"cells":[],"metadata":{"language_info":{"name":"R"}}}`, `"R", not Go`},
		{"a.go", "x := \"é\"\ns := \"caf\xe9\"", "line 2 is not UTF-8"},
		{"a.go", "s := \"\x81\"", "line 1 is not UTF-8"},
		{"a.go", "\xff\xfex\x00y", "UTF-16 is damaged"},
		{"a.go", "\xff\xfe\x00\x00x\x00\x00\x00", "not text in"},
		{"a.go", "// ---\n// jupyter:\n//   kernelspec: {language: python}\n// ---", `"python", not Go`},
		{"a.go", "\uFEFFx := 1\ns := \"caf\xe9\"", "line 2 is not UTF-8"},
		{"a.go", "// %% tags=[parameters]", "line 1: write tags as"},
		{"a.go", "// %% [md]\n// text\nx := 1", "line 3: code in a markdown cell"},
	} {
		if _, err := read(t, c.name, c.text); err == nil || !strings.Contains(err.Error(), c.cause) || !strings.Contains(err.Error(), c.name) {
			t.Errorf("%q gave %v, want %s", c.text, err, c.cause)
		}
	}
}
