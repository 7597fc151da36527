package session

import (
	"unicode/utf8"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/assist"
	"qonvoy/kernel/internal/split"
)

// maxAssisted is the longest cell that gets completions and help, which parse it many times and cannot be stopped.
const maxAssisted = 1 << 20

// Completeness says whether code can run as it stands.
type Completeness string

// The values are those of Jupyter's is_complete reply.
const (
	Complete   Completeness = "complete"
	Incomplete Completeness = "incomplete"
	Invalid    Completeness = "invalid"
)

// IsComplete tells a console whether to run code or wait for more, and how to indent the next line.
func IsComplete(code string) (status Completeness, indent string) {
	if len(code) > split.MaxBytes {
		return Invalid, ""
	}
	if more, indent := assist.NeedsMore(code); more {
		return Incomplete, indent
	}
	if !assist.Parses(code) {
		return Invalid, ""
	}
	return Complete, ""
}

// A Completion is one way to finish the name at the cursor.
type Completion struct {
	Text string
	// Kind is "function", "method", "field", "variable", "constant", "type", "module", "keyword", "magic" or "path".
	Kind      string
	Signature string // the type, or a package's import path; it may be empty
}

// Complete lists what can replace code[start:end]. All offsets count bytes.
func (s *Session) Complete(code string, cursor int) (matches []Completion, start, end int) {
	defer giveUpOnPanic()
	end = clampCursor(code, cursor)
	if len(code) > maxAssisted {
		return nil, end, end
	}
	found, start := assist.Complete(s.scope, code, end)
	for _, match := range found {
		matches = append(matches, Completion(match))
	}
	return matches, start, end
}

// Inspect describes the name at the cursor (a byte offset), or else the call around it, or returns nil.
func (s *Session) Inspect(code string, cursor int) display.Bundle {
	defer giveUpOnPanic()
	if len(code) > maxAssisted {
		return nil
	}
	return textBundle(assist.Inspect(s.scope, code, clampCursor(code, cursor)))
}

// giveUpOnPanic keeps a fault of the type checker on half-written code from costing the user's variables.
func giveUpOnPanic() { _ = recover() }

// clampCursor moves a cursor into the code, and to the start of a character.
func clampCursor(code string, cursor int) int {
	cursor = min(max(cursor, 0), len(code))
	for cursor > 0 && cursor < len(code) && !utf8.RuneStart(code[cursor]) {
		cursor--
	}
	return cursor
}

func textBundle(text string) display.Bundle {
	if text == "" {
		return nil
	}
	return display.Bundle{"text/plain": text}
}
