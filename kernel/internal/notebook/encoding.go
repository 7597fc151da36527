package notebook

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const byteOrderMark = "\uFEFF"

// decodeText reads UTF-8, UTF-16 and Windows-1252. The last is a guess, which could change string constants,
// so it comes with a warning.
func decodeText(data []byte) (text, warning string, err error) {
	switch order, isUTF16 := utf16Order(data); {
	case isUTF16:
		encoding := unicode.UTF16(order, unicode.IgnoreBOM)
		text, _ = encoding.NewDecoder().String(string(data)) // it replaces what is wrong
		if back, _ := encoding.NewEncoder().String(text); back != string(data) {
			return "", "", errors.New("its UTF-16 is damaged or cut short")
		}
	case utf8.Valid(data):
		text = string(data)
	default:
		line := 1
		for content := range bytes.Lines(data) {
			if !utf8.Valid(content) {
				break
			}
			line++
		}
		text, _ = charmap.Windows1252.NewDecoder().String(string(data))
		hasUTF8 := bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError })
		if hasUTF8 || strings.ContainsRune(text, utf8.RuneError) {
			return "", "", fmt.Errorf("line %d is not UTF-8; save the file in that encoding", line)
		}
		warning = fmt.Sprintf("line %d is not UTF-8, so the file is read as Windows-1252", line)
	}
	if strings.ContainsRune(text, 0) {
		return "", "", errors.New("it is not text in UTF-8, UTF-16 or Windows-1252")
	}
	// Some Windows tools add a second mark, or end a file with Ctrl-Z.
	return strings.TrimSuffix(strings.TrimLeft(text, byteOrderMark), "\x1a"), warning, nil
}

// utf16Order follows a byte order mark, or else the zero byte of the first character, which is ASCII in any notebook.
func utf16Order(data []byte) (order unicode.Endianness, ok bool) {
	switch {
	case len(data) < 2:
		return order, false
	case data[0] == 0xFF && data[1] == 0xFE, data[1] == 0:
		return unicode.LittleEndian, true
	}
	return unicode.BigEndian, data[0] == 0xFE && data[1] == 0xFF || data[0] == 0
}
