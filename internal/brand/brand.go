// Package brand holds the branding of a page or an email: the name, the logos and the colour that it shows.
package brand

import (
	"unicode"

	"github.com/latchkey/latchkey/internal/color"
)

// DefaultColor is the colour of an installation that has not chosen one.
var DefaultColor = color.RGB{0x4f, 0x46, 0xe5}

// Brand is a tenant's branding, with the server's values for whatever the tenant has not set.
type Brand struct {
	// Name is on one line. An administrator chose it, so it must never be treated as markup or as a template.
	Name string
	// LogoName is what the logo stands for. It differs from Name where a tenant has a name and the server's logo.
	LogoName string
	// DarkLogo is zero whenever Logo is zero.
	Logo, DarkLogo       Logo
	Color                color.RGB
	TermsURL, PrivacyURL string
}

// BesideWordmark returns the alt text of a logo that spells its name, and the name that is still to be written beside it, or "".
func (b Brand) BesideWordmark() (alt, beside string) {
	if b.LogoName == b.Name {
		return b.Name, ""
	}
	return b.LogoName, b.Name
}

// Initial returns the first letter of a name, for a tile that stands in for a logo.
func Initial(name string) string {
	for _, r := range name {
		if unicode.In(r, unicode.Letter, unicode.Number) {
			return string(unicode.ToUpper(r))
		}
	}
	return ""
}
