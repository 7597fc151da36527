package room

import "golang.org/x/sys/unix"

// system counts on three quarters of the machine, less what this process
// holds: macOS keeps few pages free, and compresses the others on demand.
func system() state {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return unlimited(assumed, assumedSwap)
	}
	return unlimited(0.75*float64(total)-heap("objects")-heap("free"), assumedSwap)
}
