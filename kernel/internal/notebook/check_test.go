package notebook

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"qonvoy/kernel/internal/compare"
)

// check runs a script and saves it, changes each old text in the file to the new one, and checks that file.
func check(t *testing.T, script string, oldNew ...string) string {
	t.Helper()
	book := mustRead(t, "a.go", script)
	_ = book.Run(t.Context(), puppet{}, Options{Stderr: io.Discard})
	book = mustRead(t, "a.ipynb", strings.NewReplacer(oldNew...).Replace(saved(t, book)))
	baseline, err := book.Baseline()
	if err != nil {
		return err.Error()
	}
	_ = book.Run(t.Context(), puppet{}, Options{Stderr: io.Discard})
	var report strings.Builder
	err = baseline.Check(&report, compare.Tolerance{Relative: 1e-3})
	return fmt.Sprint(&report, "error: ", err)
}

func TestCheck(t *testing.T) {
	const passed, skip = ".\nerror: <nil>", "// %% tags=[\"skip-check\"]\n"
	for name, c := range map[string]struct {
		report string
		want   []string
	}{
		"same":           {check(t, everyKind), []string{"3 outputs compared, and none differs" + passed}},
		"close":          {check(t, "result 1.0001", "result 1.0001", "result 1.0002"), []string{"within it, 1 number changed" + passed}},
		"later update":   {check(t, everyKind, "update new", "update newer"), []string{`Cell 1, "stdout a"`, "new is now newer", "of cell 1 differ"}},
		"every cell":     {check(t, "result 1\n// %%\nresult 1", "result 1", "result 2"), []string{"of cells 1, 2 differ"}},
		"redrawn":        {check(t, "picture", `AA\n==`, "AQ=="), []string{"A picture has changed in cell 1", passed}},
		"emptied":        {check(t, "result 1", "result 1", ""), []string{"missing text: 1", "differ"}},
		"out of order":   {check(t, "result 1", "result 1", "result 2", `count": 1`, `count": 7`), []string{"not from one run"}},
		"never run":      {check(t, "result 1\nfail\n// %%\nresult 2", `"fail"`, `""`), []string{"had not been run when", "new text: 2"}},
		"fails again":    {check(t, "fail\n// %%\nresult 1"), []string{"cell 2, which the run did not reach", "incomplete"}},
		"may fail":       {check(t, "// %% tags=[\"raises-exception\"]\nfail"), []string{passed}},
		"opted out":      {check(t, "result 0\n"+skip+"result 1", "result 1", "result 2"), []string{"cell 2, tagged to be skipped", passed}},
		"all opted out":  {check(t, skip+"result 1"), []string{"no output could be compared"}},
		"nothing stored": {check(t, "quiet"), []string{"has no stored outputs"}},
		"timed": {
			check(t, "result 1\n// %%\n%time x\nstdout Wall time: 1 ms", "stdout Wall time: 1", "stdout Wall time: 2"),
			[]string{"Not compared: 1 timing.", passed},
		},
	} {
		for _, want := range c.want {
			if !strings.Contains(c.report, want) {
				t.Errorf("%s: no %q in\n%s", name, want, c.report)
			}
		}
	}
}
