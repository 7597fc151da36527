// Package stdlib holds the compiled packages that cells can import, as tables for a session.
//
// The tables are generated: run "go generate ./stdlib/..." after changing the API or the doc comments of a
// package in them. They hold doc comments of Go and of gonum, and the source of Go's cmp, maps and slices. The
// BSD licences that cover those are in each tables.zip, under LICENSES.
package stdlib

import (
	"qonvoy/kernel/session"
	"qonvoy/stdlib/internal/gonum"
	"qonvoy/stdlib/internal/gostd"
	"qonvoy/stdlib/internal/qlib"
)

// Go returns Go's standard library.
func Go() session.Library { return gostd.Library }

// All returns what the kernel offers: Go's standard library, gonum, qlib, and packages display and widget.
func All() []session.Library { return []session.Library{gostd.Library, gonum.Library, qlib.Library} }
