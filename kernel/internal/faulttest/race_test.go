//go:build race

package faulttest

// manyCells is lower under the race detector, where a cell takes ten times as long.
const manyCells = 500
