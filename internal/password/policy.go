package password

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trustelem/zxcvbn/frequency"
)

// CheckStorable reports why a scheme cannot take password whole, in words that
// follow a field's name.
func CheckStorable(scheme Scheme, password string) error {
	switch {
	case !utf8.ValidString(password) || strings.ContainsRune(password, 0):
		return errors.New("must be valid UTF-8 with no NUL character")
	case Size(password) > scheme.MaxBytes():
		return fmt.Errorf("must be at most %d bytes", scheme.MaxBytes())
	}
	return nil
}

// Policy is what a new password must meet.
type Policy struct {
	MinLength      int // in characters
	RequireClasses bool
	// Strict also refuses decorated words, and the names given to Resemblance.
	Strict bool
}

// Weakness returns a sentence on why password is refused, or "".
func (p Policy) Weakness(password string) string {
	text := string(normal(password))
	switch {
	case utf8.RuneCountInString(text) < p.MinLength:
		return fmt.Sprintf("Password must be at least %d characters", p.MinLength)
	case p.RequireClasses && !hasClasses(text):
		return "Password must have an upper-case letter, a lower-case letter, a digit and a symbol"
	case isCommon(strings.ToLower(text)), p.Strict && isDecoratedWord(text):
		return "Password is too common; choose one that is harder to guess"
	}
	return ""
}

// Resemblance returns a sentence on why password is refused to somebody with these names, or "".
func (p Policy) Resemblance(password string, names ...string) string {
	if p.Strict && isMadeOf(password, names) {
		return "Password is too close to the account's name or email address, or to the name of this site"
	}
	return ""
}

// hasClasses counts a letter of a script without case as either case, or nobody
// could meet the rule in Arabic, Hindi or Chinese.
func hasClasses(text string) bool {
	for _, class := range [][]*unicode.RangeTable{
		{unicode.Upper, unicode.Lo}, {unicode.Lower, unicode.Lo}, {unicode.Digit}, {unicode.Punct, unicode.Symbol},
	} {
		if !strings.ContainsFunc(text, func(r rune) bool { return unicode.In(r, class...) }) {
			return false
		}
	}
	return true
}

// isCommon goes by zxcvbn's 30,000 most used passwords. That list leaves out
// what zxcvbn finds by pattern, so repeats and runs of keys are added here.
func isCommon(text string) bool {
	return slices.Contains(frequency.FrequencyLists["passwords"], text) || isRun(text)
}

func isRun(text string) bool {
	runes := []rune(text)
	for unit := 1; unit <= 4 && 2*unit <= len(runes); unit++ {
		if slices.Equal(runes[unit:], runes[:len(runes)-unit]) {
			return true
		}
	}
	return onAny(text, "01234567890", "abcdefghijklmnopqrstuvwxyz", "qwertyuiop", "asdfghjkl;")
}

// onAny reports whether text runs along one of rows, in either direction.
func onAny(text string, rows ...string) bool {
	backwards := reversed(text)
	return slices.ContainsFunc(rows, func(row string) bool { return strings.Contains(row, text) || strings.Contains(row, backwards) })
}

func reversed(text string) string {
	runes := []rune(text)
	slices.Reverse(runes)
	return string(runes)
}
