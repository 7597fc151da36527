package cvrp

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// decodeText turns a file's bytes into UTF-8 with plain line ends and no byte
// order mark. It reports whether it had to guess at the code page of any line.
func decodeText(data []byte) (text string, guessed bool, err error) {
	// Files nearly always open with an ASCII character, so a zero byte in it gives away unmarked UTF-16.
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")), bytes.HasPrefix(data, []byte("\x1F\x8B")):
		return "", false, errors.New("the file is a workbook or an archive, not text; save the sheet as CSV, or unpack it")
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), len(data) > 1 && data[0] != 0 && data[1] == 0:
		data, err = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder().Bytes(data)
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), len(data) > 1 && data[0] == 0 && data[1] != 0:
		data, err = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Bytes(data)
	}
	if err != nil {
		return "", false, fmt.Errorf("decoding UTF-16: %w", err)
	}
	if i := bytes.IndexByte(data, 0); i >= 0 {
		return "", false, errorAt(1+bytes.Count(data[:i], []byte("\n")), "the file holds zero bytes, so it is not text in UTF-8, UTF-16 or Windows-1252")
	}
	const byteOrderMark, dosEndOfFile = "\uFEFF", "\x1A"
	text = strings.TrimSuffix(strings.TrimLeft(string(data), byteOrderMark), dosEndOfFile)
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	if utf8.ValidString(text) {
		return text, false, nil
	}
	return decodeLegacyLines(text), true, nil
}

// decodeLegacyLines reads as Windows-1252 only the lines that are not UTF-8,
// so that a stray byte in a comment does not garble the name.
func decodeLegacyLines(text string) string {
	var decoded strings.Builder
	for line := range strings.Lines(text) {
		if utf8.ValidString(line) {
			decoded.WriteString(line)
			continue
		}
		for _, b := range []byte(line) {
			decoded.WriteRune(charmap.Windows1252.DecodeByte(b))
		}
	}
	return decoded.String()
}
