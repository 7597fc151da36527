// Package memory tells whether an allocation would fit, before it is made, and makes large ones.
package memory

import "qonvoy/internal/room"

// Available returns the bytes that a computation may allocate now, within the machine's free memory,
// the limits on this process, its container and its Slurm job, and GOMEMLIMIT.
func Available() float64 { return room.Available() }

// Fits reports whether that many bytes can be allocated.
func Fits(bytes float64) bool { return room.Fits(bytes) }

// Shortage words the lack of memory for an allocation that does not fit.
func Shortage(bytes float64) string { return room.Shortage(bytes) }

// InTurn returns what to ask [Fits] about for work that frees its first allocation before it makes the second.
func InTurn(first, second float64) float64 { return room.InTurn(first, second) }
