package split

import (
	"fmt"

	"qonvoy/internal/room"
)

// What one cell may hold.
const (
	MaxBytes   = 16 << 20
	maxTokens  = 2_000_000
	maxNesting = 1000
)

// Compiling takes up to some 6 kB for each token. Asking for the free memory takes a while, so it is done now and then.
const bytesPerToken, tokensPerCheck = 6000, 1 << 15

// CheckSize returns Problems for a cell that is too long to be looked at.
func CheckSize(source *Source) error {
	if len(source.Text) <= MaxBytes {
		return nil
	}
	return Problems{{Source: source, Message: fmt.Sprintf("the cell is over the limit of %d MiB; read data from a file", MaxBytes>>20)}}
}

// excess words the limit that the text so far has passed, if any.
func excess(tokens, nesting int) string {
	switch {
	case tokens > maxTokens:
		return fmt.Sprintf("the cell is over the limit of %d tokens; split it, or read data from a file", maxTokens)
	case tokens > 0 && tokens%tokensPerCheck == 0 && !room.Fits(bytesPerToken*float64(tokens)):
		return fmt.Sprintf("compiling the cell's first %d tokens needs %s; split it, or read data from a file", tokens, room.Shortage(bytesPerToken*float64(tokens)))
	case nesting > maxNesting:
		return fmt.Sprintf("brackets are nested beyond the limit of %d", maxNesting)
	}
	return ""
}
