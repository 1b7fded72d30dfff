package password

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type strictKey struct{}

// Strictly marks a request whose new passwords must meet the strict rules, whatever the settings say.
func Strictly(ctx context.Context) context.Context { return context.WithValue(ctx, strictKey{}, true) }

// IsStrict reports whether ctx comes from Strictly.
func IsStrict(ctx context.Context) bool { return ctx.Value(strictKey{}) != nil }

const (
	// Decoration is usual if it is no longer than this, where a year, a date or a run counts as patternLength.
	usualLength   = 6
	patternLength = 2
	// maxDecoration and maxNames bound the work that a long password can cause.
	maxDecoration = 12
	maxNames      = 8
	// A stem this short is no word, and random strings often hold one.
	shortStem = 3
)

// stem is what is left of a password without the digits and symbols around it.
type stem struct {
	text string
	// plain is true if the decoration holds a pattern and at most one more character.
	plain bool
}

// isDecoratedWord reports whether password is one entry of zxcvbn's lists of passwords,
// names and English words, or a run of keys, in a form that cracking tools try first.
func isDecoratedWord(password string) bool {
	wanted := map[string]bool{}
	for _, s := range stems(password) {
		// Almost any digits can be read as letters, so at least half of the stem must be real letters.
		length, letters := utf8.RuneCountInString(s.text), count(s.text, isLetter)
		switch {
		case length <= shortStem:
			if s.plain && letters == length {
				return true
			}
		case isPattern(s.text):
			return true
		case 2*letters >= length:
			word := skeleton(s.text)
			wanted[word], wanted[reversed(word)] = true, true
		}
	}
	// The lists are searched as they are, since an index would stay in memory.
	var word []byte
	for listed := range allWords {
		if word = appendSkeleton(word[:0], listed); len(wanted) == 0 || wanted[string(word)] {
			return len(wanted) > 0
		}
	}
	return false
}

// isMadeOf reports whether password holds nothing but names, their words and the usual decoration.
func isMadeOf(password string, names []string) bool {
	parts := []string{"password", "admin", "login"} // These go with any name.
	for _, name := range names {
		name = fold(name)
		local, _, _ := strings.Cut(name, "@")
		for _, part := range append(strings.FieldsFunc(name, isDecoration), name, local) {
			parts = append(parts, skeleton(part), reversed(skeleton(part)))
		}
	}
	slices.Sort(parts)
	parts = slices.Compact(parts)
	return slices.ContainsFunc(stems(password), func(s stem) bool { return joins(skeleton(s.text), parts) })
}

// joins reports whether text is a concatenation of a few of parts.
func joins(text string, parts []string) bool {
	reached := map[int]bool{0: true}
	for range maxNames {
		next := map[int]bool{}
		for at := range reached {
			for _, part := range parts {
				if part != "" && strings.HasPrefix(text[at:], part) {
					next[at+len(part)] = true
				}
			}
		}
		if reached = next; reached[len(text)] {
			return true
		}
	}
	return false
}

// stems returns each way to strip the usual decoration from password, and to undo a doubling.
// There are several because a digit or a symbol at the edge may stand for a letter.
func stems(password string) (found []stem) {
	whole := fold(password)
	for _, text := range slices.Compact([]string{whole, single(whole)}) {
		runes := []rune(text)
		for from := 0; from <= min(maxDecoration, len(runes)) && (from == 0 || isDecoration(runes[from-1])); from++ {
			before, patternBefore := measure(string(runes[:from]))
			for to := len(runes); to >= max(from, len(runes)-maxDecoration) && (to == len(runes) || isDecoration(runes[to])); to-- {
				if after, patternAfter := measure(string(runes[to:])); before+after <= usualLength {
					rest, plain := string(runes[from:to]), (patternBefore || patternAfter) && before+after <= patternLength+1
					found = append(found, stem{rest, plain}, stem{single(rest), plain})
				}
			}
		}
	}
	return slices.Compact(found)
}

// single returns the half of a text that is doubled, with or without a character between.
func single(text string) string {
	runes := []rune(text)
	half := len(runes) / 2
	if half > 0 && slices.Equal(runes[:half], runes[len(runes)-half:]) && (len(runes)%2 == 0 || isDecoration(runes[half])) {
		return string(runes[:half])
	}
	return text
}

var (
	piece = regexp.MustCompile(`\d+|\D+`)
	year  = regexp.MustCompile(`^(19|20)\d\d$`)
	date  = regexp.MustCompile(`^([0-3]\d[01]\d|[01]\d[0-3]\d)(19|20)?\d\d$|^(19|20)?\d\d[01]\d[0-3]\d$`)
)

// measure returns the length of a decoration as a guesser sees it, and whether it holds a pattern.
func measure(decoration string) (length int, patterned bool) {
	for _, p := range piece.FindAllString(decoration, -1) {
		if size := utf8.RuneCountInString(p); size > patternLength && (isPattern(p) || year.MatchString(p) || date.MatchString(p)) {
			length, patterned = length+patternLength, true
		} else {
			length += size
		}
	}
	return length, patterned
}

// isPattern is isRun with more of the keyboard, and with the first thousand passwords.
func isPattern(text string) bool {
	return isRun(text) || onAny(text, "!@#$%^&*()_+", "zxcvbnm,./", "azertyuiop", "qwertzuiop", "1q2w3e4r5t6y7u8i9o0p", "q1w2e3r4t5y6u7i8o9p0") ||
		amongPasswords(text, 1000)
}

// fold drops case and accents.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Diacritic, r) && unicode.IsMark(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
}

// skeleton gives one spelling to a word and to its forms with separators, or with digits and symbols for letters.
func skeleton(text string) string { return string(appendSkeleton(nil, text)) }

func appendSkeleton(to []byte, text string) []byte {
	for _, b := range []byte(text) {
		switch b {
		case ' ', '.', '-', '_':
			continue
		case '4', '@':
			b = 'a'
		case '8':
			b = 'b'
		case '3':
			b = 'e'
		case '9':
			b = 'g'
		case '1', '!', '|', 'l':
			b = 'i'
		case '0':
			b = 'o'
		case '5', '$':
			b = 's'
		case '7', '+':
			b = 't'
		}
		to = append(to, b)
	}
	return to
}

func isLetter(r rune) bool     { return unicode.IsLetter(r) || unicode.IsMark(r) }
func isDecoration(r rune) bool { return !isLetter(r) }

func count(text string, matches func(rune) bool) (n int) {
	for _, r := range text {
		if matches(r) {
			n++
		}
	}
	return n
}
