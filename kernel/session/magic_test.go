package session_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"qonvoy/kernel/session"
	"qonvoy/stdlib"
)

// A console runs cells in a scratch folder, and gathers what they print.
type console struct {
	*session.Session
	t      *testing.T
	output *os.File
}

func newConsole(t *testing.T) *console {
	s, err := session.New(session.Options{Libraries: []session.Library{stdlib.Go()}})
	if err != nil {
		t.Fatal(err)
	}
	output, err := os.OpenFile(filepath.Join(t.TempDir(), "output"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o644)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = output.Close() })
	t.Chdir(t.TempDir())
	return &console{s, t, output}
}

// run returns what a cell prints, then "=> result" or "Kind: message".
func (c *console) run(ctx context.Context, code string) (string, *session.Error) {
	c.t.Helper()
	if err := c.output.Truncate(0); err != nil {
		c.t.Fatal(err)
	}
	stdout, stderr := os.Stdout, os.Stderr
	os.Stdout, os.Stderr = c.output, c.output
	result, err := c.Execute(ctx, session.Cell{Code: code})
	os.Stdout, os.Stderr = stdout, stderr

	printed, readErr := os.ReadFile(c.output.Name())
	if readErr != nil {
		c.t.Fatal(readErr)
	}
	failure, ok := errors.AsType[*session.Error](err)
	switch {
	case ok:
		return string(printed) + failure.Error(), failure
	case err != nil:
		c.t.Fatalf("%q: %v is not a *session.Error", code, err)
	case result != nil:
		return string(printed) + "=> " + result["text/plain"].(string), nil
	}
	return string(printed), nil
}

// expect takes pairs of a cell and its transcript, in which … stands for any text.
func (c *console) expect(pairs ...string) {
	c.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		got, _ := c.run(c.t.Context(), pairs[i])
		if !regexp.MustCompile("(?s)^" + strings.ReplaceAll(regexp.QuoteMeta(pairs[i+1]), "…", ".*") + "$").MatchString(got) {
			c.t.Errorf("%q\n got %q\nwant %q", pairs[i], got, pairs[i+1])
		}
	}
}

func (c *console) write(name, text string) {
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		c.t.Fatal(err)
	}
}

func TestMagicsAmongGo(t *testing.T) {
	newConsole(t).expect(
		"x := 1\nfmt.Println(x)\n!echo two\nx += 2\n%who\nx", "1\ntwo\nx  variable  int\n=> 3",
		"\uFEFF!echo a\r\n!echo b \\\r\n c\r\nx\r\n", "a\nb c\n=> 3",
		"len(`\n!echo no\n%who\n`)", "=> 15",
		"/*\n!echo no\n*/\nx", "=> 3",
		"!echo no\nfmt.Println(1)\n%who\ny := = 2", "CompileError: syntax error…",
		"!echo no\n%time f(", "CompileError: syntax error…",
		"fmt.Println(1)\n%tyme x", "CompileError: unknown magic %tyme; did you mean %time?",
		"%matplotlib inline", "CompileError: unknown magic %matplotlib; %help lists them",
		"fmt.Println(1)\n%%time", "CompileError: %%time must be the cell's first line",
		"!echo no\n%load", "CompileError: usage: %load FILE",
		"%time // nothing", "CompileError: usage: %time CODE",
		"%reset x", "CompileError: usage: %reset",
		"%%timeit x := 1\nx", "CompileError: usage: %%timeit…",
		"panic(1)\n!echo no", "Panic: …1",
	)
}

func TestErrorsKeepTheirLines(t *testing.T) {
	c := newConsole(t)
	c.write("bad.go", "\uFEFFpackage main\r\n\r\nvar y = missing\r\n")
	for code, wants := range map[string][]string{
		"!true\n%who\nx := missing":               {"cell:3", "x := missing"},
		"!true\n%time x := missing":               {"cell:2", "x := missing"},
		"!true\n\nx := = 1":                       {"cell:3", "x := = 1"},
		"%%time\n\npanic(1)":                      {"cell:3", "panic(1)"},
		"!true\n%timeit missing()":                {"cell:2", "missing()"},
		"!true\n%timeit panic(1)":                 {"cell:2", "panic(1)"},
		"%%timeit\nvar a []int\na[0] = 1\nlen(a)": {"cell:3", "a[0] = 1"},
		"x := 1\n!exit 2":                         {"cell:2", "!exit 2"},
		"\n%nope":                                 {"cell:2", "%nope"},
		"%load bad.go":                            {"bad.go:3", "var y = missing"},
	} {
		_, failure := c.run(t.Context(), code)
		if failure == nil {
			t.Errorf("%q did not fail", code)
			continue
		}
		report := strings.Join(failure.Traceback, "\n")
		if !strings.Contains(report, wants[0]) || !strings.Contains(report+"\n", " "+wants[1]+"\n") || strings.Contains(report, "·") {
			t.Errorf("%q: want %q in\n%s", code, wants, report)
		}
	}
}

func TestNegationIsGo(t *testing.T) {
	c := newConsole(t)
	c.expect(
		"ok := true\n!ok", "=> false",
		"!ok // why", "=> false",
		"!ok;", "",
		"!true", "=> false",
		"!(ok && 1 > 2)", "=> true",
		"!ok ||\n!ok ||\nok", "=> true",
		"!slices.Contains([]int{1},\n2)", "=> true",
		"!echo a\n%time done := false\n!done", "a\nWall time: …\n=> true",
		"!slices.Contains(nope, 1)", "CompileError: undefined: nope…",
		"!ok || 2 > limt", "CompileError: undefined: limt…",
		"fine := nope\n!fine", "CompileError: undefined: nope…",
		"echo := 1\n!echo", "\n",
		"!(echo)", "\n",
		"!false\n1", "Error: the command failed: exit status 1",
	)
	if _, err := os.Stat("limt"); err == nil {
		t.Error("a slip in Go made the shell write a file")
	}
}

func TestQuestions(t *testing.T) {
	const doubleHelp = "func double(x int) int\n\ndouble doubles."
	newConsole(t).expect(
		"// double doubles.\nfunc double(x int) int { return 2 * x }\n?double", "=> "+doubleHelp,
		"double?\n1", doubleHelp+"\n=> 1",
		"?? double()", "=> "+doubleHelp,
		"%help double", "=> "+doubleHelp,
		"?strings.Cut", "=> func strings.Cut(s string, sep string) …Cut slices s…",
		"time.Now().Year?", "=> func (time.Time) Year() int…",
		"?math/rand", "=> package rand // import \"math/rand\"…Functions: …Intn…",
		"%timeit?", "=> %timeit [-n LOOPS]…",
		"%help who", "=> %who\n\nList…",
		"?", "=> Cells are Go.…%who…",
		"%help", "=> Cells are Go.…must…!COMMAND…%cd…%%timeit…",
		"?doubel", "CompileError: undefined: doubel; did you mean double?",
		"?strings.Cutt", "CompileError: undefined: strings.Cutt; did you mean Cut?",
		"?for", "Error: no help for for",
		"?fmt.Println(1) + 2", "Error: no help for fmt.Println(1) + 2",
	)
}

func TestHelpListsPackagesBeyondGo(t *testing.T) {
	_, list, _ := strings.Cut(newNotebook(t).runIn(t.Context(), "%help").result, "standard library:")
	for name, want := range map[string]bool{"mat": true, "noise": true, "sweep": true, "widget": true, "fmt": false} {
		if got := regexp.MustCompile(`\b` + name + `\b`).MatchString(list); got != want {
			t.Errorf("lists %s: %v, want %v, in %q", name, got, want, list)
		}
	}
}

func TestWhoAndReset(t *testing.T) {
	newConsole(t).expect(
		"%who", "Nothing is defined.\n",
		"import . \"math\"\nimport \"os\"\nconst n = 2\ntype T []int\nfunc f(T) {}\nfunc init() {}\nγ := Pi\n%who",
		"T  type      []int\nf  function  func(T)\nn  constant  untyped int = 2\nγ  variable  float64\n",
		"%reset\n%who\nγ", "Nothing is defined.\nCompileError: undefined: γ…",
		"γ := \"new\"\n%reset -f\nn := 3\nn", "=> 3",
	)
}

func TestEnv(t *testing.T) {
	t.Setenv("QONVOY_A", "")
	t.Setenv("QONVOY_B_TOKEN", "made-up")
	t.Setenv("QONVOY_C", "https://me:made-up@example.org/a")
	newConsole(t).expect(
		"%env QONVOY_A=x = $y // z\nos.Getenv(\"QONVOY_A\") == \"x = $y // z\"", "=> true",
		"%env QONVOY_A \" b \"\n!echo \"<$QONVOY_A>\"", "< b >\n",
		"%env QONVOY_A = 1\n%env QONVOY_A", "1\n",
		"%env", "…QONVOY_A=1\nQONVOY_B_TOKEN=<hidden>\nQONVOY_C=https://<hidden>@example.org/a\n…",
		"%env QONVOY_B_TOKEN", "made-up\n",
		"%env QONVOY_A=\n%env QONVOY_A", "\n",
		"%env QONVOY_UNSET", "Error: the environment has no variable QONVOY_UNSET",
		"%env =1", "Error: the variable has no name",
	)
}

func TestCd(t *testing.T) {
	c := newConsole(t)
	t.Setenv("OLDPWD", "")
	t.Setenv("HOME", filepath.Join(os.Getenv("PWD"), "home"))
	c.expect(
		"%cd -", "Error: there is no earlier folder to go back to",
		"!mkdir -p 'home/a b'\n%cd home/a b\n!pwd", "…/home/a b\n…/home/a b\n",
		"%cd\n%cd -", "…/home\n…/home/a b\n",
		"%cd \"~/a b/..\"\nfilepath.Base(must(os.Getwd())) == \"home\"", "…/home\n=> true",
		"%cd absent", "Error: chdir absent: no such file or directory",
	)
}

func TestLoad(t *testing.T) {
	c := newConsole(t)
	c.write("my lib.go", "\uFEFF//go:build ignore\r\n\r\npackage main\r\n\r\nimport \"fmt\"\r\n\r\nconst text = `a\r\nb`\r\n\r\n"+
		"func triple(x int) int { return 3 * x }\r\n\r\nfunc main() { fmt.Println(len(text)) }\r\n")
	c.write("utf16.go", "\xff\xfex\x00")
	c.expect(
		"%load my lib.go\ntriple(2)", "3\n=> 6",
		"%load \"my lib.go\"", "3\n",
		"%load absent.go", "Error: open absent.go: no such file or directory",
		"%load utf16.go", "Error: utf16.go is not UTF-8 text",
	)
}

func TestTime(t *testing.T) {
	newConsole(t).expect(
		"%time x := max(1,\n2)\nx", "Wall time: …s\n=> 2",
		"%time x + 1\n// the end", "Wall time: …s\n=> 3",
		"%%time\nfunc f() int { return 4 }\n!echo a\nf()", "a\nWall time: …s\n=> 4",
	)
}

func TestTimeit(t *testing.T) {
	newConsole(t).expect(
		"calls := 0\n%timeit -n 5 -r 3 calls++\ncalls", "… per loop (mean ± std. dev. of 3 runs, 5 loops each; best …s)\n=> 15",
		"%timeit -r 1 calls + 1 // no effect", "… per loop (1 run of …0 loops)\n",
		"%timeit -n1 -r1 len(os.Args)", "… per loop (1 run of 1 loop)\n",
		"%timeit -n1 -r1 float64(calls)", "… per loop…",
		"%timeit -n1 -r1 math.Modf(1)", "… per loop…",
		"%timeit -n1 -r1 strconv.Atoi(\"1\")", "… per loop…",
		"%timeit -n2 -r1 func() { fmt.Print(\"a\") }()", "aa… per loop…",
		"%timeit strconv.Atoi(\"x\")", "Error: strconv.Atoi: parsing \"x\": invalid syntax",
		"%timeit os.Chdir(\"absent\")", "Error: chdir absent…",
		"%timeit -n 0 calls++", "CompileError: -n needs a count…",
		"%timeit break", "CompileError: …",
		"%timeit calls++; return", "…Error: …return…",
		"%%timeit\n!echo a", "CompileError: %%timeit needs Go below it, and nothing else",
		"%%timeit\nfunc f() {}", "Error: there are no statements to time",

		"%%timeit -n 2 -r 2\nlocal := 1; calls += twice(local)\nfunc twice(x int) int { return 2 * x }\ndefer fmt.Print(\"d\")\nfmt.Print(\"s\")",
		"sdsdsdsd… per loop…",
		"%who", "calls  variable  int\ntwice  function  func(x int) int\n",
		"calls", "=> 24",
		"time, int, error := 1, 2, 3\n%timeit -n1 -r1 time + int + error", "… per loop…",
	)
}

func TestStopEndsTimeit(t *testing.T) {
	c := newConsole(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = context.WithValue(ctx, "stop", func() { cancel() }) //nolint:staticcheck // a cell cannot name our types
	_, failure := c.run(ctx, "%timeit -n 1000000000000 ctx.Value(\"stop\").(func())()\n!echo no")
	if failure == nil || failure.Kind != "Interrupted" {
		t.Errorf("got %v", failure)
	}
	c.expect("%who", "Nothing is defined.\n")
}
