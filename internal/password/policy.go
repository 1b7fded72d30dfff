package password

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/catalogue"
)

// CheckStorable reports why a scheme cannot hash the whole of password. Its error completes a sentence that starts with a field's name.
func CheckStorable(scheme Scheme, password string) error {
	switch {
	case !utf8.ValidString(password) || strings.ContainsRune(password, 0):
		return catalogue.Fault("must be valid UTF-8 with no NUL character", "problem.password.encoding")
	case Size(password) > scheme.MaxBytes():
		return TooLong(scheme.MaxBytes())
	}
	return nil
}

// TooLong returns the problem of a password of more than limit bytes.
func TooLong(limit int) error {
	return catalogue.Fault(fmt.Sprintf("must be at most %d bytes", limit), "problem.password.too_long", "Count", limit)
}

// Policy is what a new password must meet.
type Policy struct {
	MinLength      int // in characters
	RequireClasses bool
	// Strict also refuses decorated words, and the names given to Resemblance.
	Strict bool
}

// Weakness returns an error that says in a sentence why password is refused, or nil.
func (p Policy) Weakness(password string) error {
	text := string(normal(password))
	switch {
	case utf8.RuneCountInString(text) < p.MinLength:
		return catalogue.Fault(fmt.Sprintf("Password must be at least %d characters", p.MinLength), "problem.password.too_short", "Count", p.MinLength)
	case p.RequireClasses && !hasClasses(text):
		return catalogue.Fault("Password must have an upper-case letter, a lower-case letter, a digit and a symbol", "problem.password.classes")
	case isCommon(strings.ToLower(text)), p.Strict && isDecoratedWord(text):
		return catalogue.Fault("Password is too common; choose one that is harder to guess", "problem.password.too_common")
	}
	return nil
}

// Resemblance returns an error that says in a sentence why password is too close to one of names, or nil.
func (p Policy) Resemblance(password string, names ...string) error {
	if p.Strict && isMadeOf(password, names) {
		return catalogue.Fault("Password is too close to the account's name or email address, or to the name of this site", "problem.password.too_close")
	}
	return nil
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

// isCommon uses zxcvbn's 30,000 most common passwords. That list leaves out what
// zxcvbn finds by pattern, so repeats and keyboard runs are checked here too.
func isCommon(text string) bool {
	return amongPasswords(text, math.MaxInt) || isRun(text)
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
