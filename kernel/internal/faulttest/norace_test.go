//go:build !race

package faulttest

const manyCells = 10_000
