// Package fileio reads the text files that operators write, and writes the files that they keep.
package fileio

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// DecodeText turns text as editors and shells save it into UTF-8. It accepts UTF-8, with or without
// a byte-order mark, and UTF-16 with one. A legacy code page cannot be told from its bytes,
// so it is refused rather than guessed.
func DecodeText(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte{0xFF, 0xFE}) || bytes.HasPrefix(data, []byte{0xFE, 0xFF}) {
		decoded, err := unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Bytes(data)
		if err != nil || len(data)%2 != 0 {
			return "", errors.New("the text is damaged UTF-16; save it as UTF-8")
		}
		data = decoded
	}
	text := strings.TrimLeft(string(data), "\uFEFF")
	number := 0
	for line := range strings.Lines(text) {
		number++
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return "", fmt.Errorf("line %d is not UTF-8 text; save it as UTF-8", number)
		}
	}
	return text, nil
}

// DecodeSecret decodes one value and drops the line ending that echo and
// editors add. Spaces stay, because they may be part of a password.
func DecodeSecret(data []byte) (string, error) {
	text, err := DecodeText(data)
	return strings.TrimRight(text, "\r\n"), err
}
