//go:build !unix

package overrun

import "time"

var started = time.Now()

// processorTime takes the process to be always at work.
func processorTime() time.Duration { return time.Since(started) }
