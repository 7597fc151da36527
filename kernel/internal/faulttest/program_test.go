//go:build unix

package faulttest

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"testing"
	"time"

	"golang.org/x/tools/go/gcexportdata"

	"qonvoy/kernel/display"
	"qonvoy/kernel/host"
	"qonvoy/kernel/session"
	"qonvoy/kernel/widget"
)

// tablesVariable makes the test binary a kernel. It names the file with the types of Go's packages.
const tablesVariable = "FAULT_TEST_TABLES"

// labSource declares, for the type checker, what labSymbols holds.
const labSource = `package lab
func Count(n int)
func Await(file string)
func Show(ctx, value any)
func Slider(ctx any, draw func(x float64))
func Census() string`

var labSymbols = map[string]any{
	"Count": func(n int) {
		for i := range n {
			fmt.Println(i)
		}
	},
	"Await": func(file string) {
		for os.Remove(file) != nil {
			time.Sleep(2 * time.Millisecond)
		}
	},
	"Show": func(ctx, value any) { _, _ = display.Show(ctx.(context.Context), value) },
	"Slider": func(ctx any, draw func(float64)) {
		show := func(_ context.Context, x float64) (any, error) { draw(x); return x, nil }
		must(0, widget.Interact(ctx.(context.Context), show, &widget.Slider{Max: 1000, Step: 1}))
	},
	"Census": census,
}

// census gives the process's goroutines and live bytes.
func census() string {
	runtime.GC()
	runtime.GC() // pools keep their contents for one collection
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return fmt.Sprintln("census", runtime.NumGoroutine(), stats.HeapAlloc)
}

func TestMain(m *testing.M) {
	tables := os.Getenv(tablesVariable)
	if tables == "" {
		os.Exit(m.Run())
	}
	asked := make(chan os.Signal, 1)
	signal.Notify(asked, syscall.SIGUSR1)
	go func() {
		for range asked {
			fmt.Fprint(os.Stderr, census())
		}
	}()
	host.Main(host.Config{Name: "lab", Libraries: []session.Library{
		{Archive: string(must(os.ReadFile(tables))), Packages: []session.Package{
			compiled("context", map[string]any{"Context": (*context.Context)(nil)}),
			compiled("fmt", map[string]any{"Print": fmt.Print, "Println": fmt.Println, "Scan": fmt.Scan}),
			compiled("os", map[string]any{"Getpid": os.Getpid}),
			compiled("time", map[string]any{"Duration": (*time.Duration)(nil), "Sleep": time.Sleep}),
		}},
		{Archive: labArchive(), Packages: []session.Package{compiled("lab", labSymbols)}},
	}})
}

func compiled(name string, symbols map[string]any) session.Package {
	return session.Package{Path: name, Name: name, Symbols: func() map[string]any { return symbols }}
}

func labArchive() string {
	fset := token.NewFileSet()
	file := must(parser.ParseFile(fset, "lab.go", labSource, 0))
	pkg := must((&types.Config{IgnoreFuncBodies: true}).Check("lab", fset, []*ast.File{file}, nil))
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	must(0, gcexportdata.Write(must(archive.Create("lab/types.bin")), fset, pkg))
	must(0, archive.Close())
	return data.String()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
