// Package ident cleans and matches the names that identify people and tenants, and creates the
// tokens that name a tenant. Its errors complete a sentence that starts with a field's name.
//
// A key is the form that all spellings of one name have in common. Keys are stored, so a change to how they are made needs a migration.
package ident

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/lazy"
)

// MaxLength is the most characters in an email address or a name.
const MaxLength = 255

// TenantIDPattern is the form of a tenant's id.
const TenantIDPattern = `^[a-z0-9_]{1,64}$`

var (
	tenantID = regexp.MustCompile(TenantIDPattern)
	hostName = lazy.Regexp(`^[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*$`)
	// The mapping of UTS 46 as browsers use it: faß.de is not fass.de.
	domains = idna.New(idna.MapForLookup(), idna.Transitional(false), idna.StrictDomainName(false),
		idna.CheckHyphens(false), idna.BidiRule())

	errRequired = catalogue.Fault("is required", "problem.required")
	errEmail    = catalogue.Fault("must be an address such as ada@example.com", "problem.email")
)

// ErrTooLong is the problem of a text of more than MaxLength characters.
var ErrTooLong = catalogue.Fault("must be at most 255 characters", "problem.too_many_characters", "Count", MaxLength)

// CheckTenantID reports why id cannot be a tenant's.
func CheckTenantID(id string) error {
	switch {
	case id == "":
		return errRequired
	case utf8.RuneCountInString(id) > 64:
		return catalogue.Fault("must be at most 64 characters", "problem.too_many_characters", "Count", 64)
	case !tenantID.MatchString(id):
		return catalogue.Fault("must be 1 to 64 lower-case letters, digits and underscores", "problem.tenant_id")
	}
	return nil
}

// Clean trims and composes text. Trimming includes the invisible marks that
// come along when text is copied from a page or typed right to left.
func Clean(text string) string {
	return norm.NFC.String(strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.Is(unicode.Bidi_Control, r) || r == '\u200B' || r == '\u2060' || r == '\uFEFF'
	}))
}

// Name returns text, cleaned, if it has at most MaxLength characters. It may hold
// line breaks, so whoever puts one into a header uses OneLine.
func Name(text string) (string, error) {
	if !utf8.ValidString(text) {
		return "", catalogue.Fault("must be valid UTF-8", "problem.encoding")
	}
	text = Clean(text)
	switch {
	case utf8.RuneCountInString(text) > MaxLength:
		return "", ErrTooLong
	case strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }):
		return "", catalogue.Fault("must not hold control characters", "problem.control_characters")
	}
	return text, nil
}

// OneLine turns each run of spaces, line breaks and control characters into one space.
func OneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}

// identifier is a Name with no invisible characters, which could make two accounts look alike. Persian, the
// Indic scripts and emoji need joiners and selectors, so those may follow a character that they can shape.
func identifier(text string) (string, error) {
	text, err := Name(text)
	shapes := false
	for _, r := range text {
		invisible := unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
		if invisible && (!shapes || !unicode.In(r, unicode.Join_Control, unicode.Variation_Selector)) {
			return "", catalogue.Fault("must not hold line breaks or invisible characters", "problem.invisible_characters")
		}
		shapes = r > unicode.MaxLatin1 && !unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic, unicode.Join_Control)
	}
	return text, err
}

// Username returns text, cleaned, if it can be a username or is empty.
func Username(text string) (string, error) {
	if strings.Contains(text, "@") {
		return "", catalogue.Fault("must not hold @", "problem.at_sign")
	}
	return identifier(text)
}

// Email returns text, cleaned, if it is a single email address with no display name.
func Email(text string) (string, error) {
	text, err := identifier(text)
	if err != nil || text == "" {
		return "", cmp.Or(err, errRequired)
	}
	local, domain, _ := strings.Cut(text, "@")
	if _, ok := canonicalDomain(domain); !ok || local == "" ||
		strings.ContainsAny(local, `<>()[],;:\"`) || strings.ContainsFunc(text, unicode.IsSpace) {
		return "", errEmail
	}
	return text, nil
}

// IsEmail reports whether an identifier is meant as an email address and not as a username.
func IsEmail(text string) bool { return strings.Contains(text, "@") }

// Key returns the key of an email address or a username. Any text has one, so that an invalid identifier is treated like an unknown one.
func Key(text string) string {
	text = Clean(text)
	local, domain, _ := strings.Cut(text, "@")
	if canonical, ok := canonicalDomain(domain); ok {
		return Fold(local) + "@" + canonical
	}
	if IsEmail(text) {
		// Folding could turn this invalid domain into a valid one, and match someone else's email address.
		return Fold(local) + "@@" + Fold(domain)
	}
	return Fold(text)
}

// Fold applies Unicode's caseless matching. It does not match lookalike characters.
func Fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.ToLower(text)
	}
	folded := cases.Fold().String(norm.NFD.String(text))
	// x/text swaps the two cases of Cherokee where Unicode folds both to capitals.
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cherokee, r) {
			return unicode.ToUpper(r)
		}
		return r
	}, folded))
}

func canonicalDomain(domain string) (string, bool) {
	ascii, err := domains.ToASCII(domain)
	ascii = strings.TrimSuffix(ascii, ".")
	return ascii, err == nil && len(ascii) <= 253 && hostName().MatchString(ascii)
}

// Deliverable returns an email address with its domain in ASCII, as SMTP needs it.
func Deliverable(address string) string {
	local, domain, _ := strings.Cut(address, "@")
	if canonical, ok := canonicalDomain(domain); ok {
		domain = canonical
	}
	return local + "@" + domain
}

// Mailbox returns a form that is equal for two email addresses only if their email reaches the same
// person. Keys match more loosely: a mail server treats ſam@ as different from sam@, but not Sam@.
func Mailbox(address string) string { return LowerASCII(Deliverable(Clean(address))) }

// LowerASCII lowers the case of ASCII letters alone.
func LowerASCII(text string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return r
		}
		return unicode.ToLower(r)
	}, text)
}
