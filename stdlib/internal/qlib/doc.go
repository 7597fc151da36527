// Package qlib holds the tables of qlib and of packages display and widget.
package qlib

//go:generate go run qonvoy/stdlib/cmd/qonvoy-tables qonvoy/qlib/... qonvoy/kernel/display qonvoy/kernel/widget
