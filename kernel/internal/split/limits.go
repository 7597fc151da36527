package split

import "fmt"

// What one cell may hold. Compiling takes up to some 60 µs and 6 kB for each token.
const (
	MaxBytes   = 16 << 20
	maxTokens  = 250_000
	maxNesting = 1000
)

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
	case nesting > maxNesting:
		return fmt.Sprintf("brackets are nested beyond the limit of %d", maxNesting)
	}
	return ""
}
