package bind

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

const maxDepth = 32

var (
	errEncoding = errors.New("must be valid UTF-8")
	errNUL      = errors.New("must not hold a NUL character")
	errDepth    = errors.New("must not nest deeper than 32 levels")
)

func checkText(text string) error {
	switch {
	case !utf8.ValidString(text):
		return errEncoding
	case strings.ContainsRune(text, 0):
		return errNUL
	}
	return nil
}

// CheckJSON refuses what encoding/json lets through: deep nesting, NUL, and
// broken text, which it would mend with U+FFFD and so make different passwords
// the same. Syntax is left to the decoder.
func CheckJSON(data []byte) error {
	text := string(data)
	if err := checkText(text); err != nil {
		return err
	}
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			length, err := checkEscape(text[i:])
			if err != nil {
				return err
			}
			i += length - 1
		case quoted:
		case c == '{', c == '[':
			if depth++; depth > maxDepth {
				return errDepth
			}
		case c == '}', c == ']':
			depth--
		}
	}
	return nil
}

const escapeLength = len(`\u0000`)

// checkEscape returns the length of the escape that starts text. A surrogate
// pair counts as one.
func checkEscape(text string) (int, error) {
	first, ok := codeUnit(text)
	switch {
	case !ok:
		return len(`\n`), nil
	case first == 0:
		return 0, errNUL
	case !utf16.IsSurrogate(first):
		return escapeLength, nil
	}
	if second, _ := codeUnit(text[escapeLength:]); utf16.DecodeRune(first, second) == utf8.RuneError {
		return 0, errEncoding
	}
	return 2 * escapeLength, nil
}

func codeUnit(text string) (rune, bool) {
	if len(text) < escapeLength || !strings.HasPrefix(text, `\u`) {
		return 0, false
	}
	n, err := strconv.ParseUint(text[2:escapeLength], 16, 16)
	return rune(n), err == nil
}
