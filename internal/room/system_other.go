//go:build !linux && !darwin

package room

func system() state { return unlimited(assumed, assumedSwap) }
