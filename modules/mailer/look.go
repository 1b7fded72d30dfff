package mailer

import (
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/catalogue"
)

// look is a tenant's branding as templates see it. The URLs are absolute, and may be empty.
type look struct {
	Brand                      shownBrand
	Logo, TermsURL, PrivacyURL string
	// OnColor is for text on Color, TextColor is Color as text on a light background, and EdgeColor outlines a button of Color.
	Color, OnColor, TextColor, EdgeColor string
}

// shownBrand is the name and logo that an email shows.
type shownBrand struct {
	// Name is the tenant's name, or else app.name. Beside is the text next to the logo. It is empty if the
	// logo is a wordmark that includes the name, which is then its Alt.
	Name, Beside, Alt string
	// Outlook respects only these attributes, and would otherwise show the logo at its full size.
	Width, Height int
	// LightInk is true for a logo that needs a dark plate.
	LightInk bool
}

func lookOf(b brand.Brand, publicURL string) look {
	p := b.Color.Light()
	l := look{
		Brand: shownBrand{Name: b.Name, Beside: b.Name}, TermsURL: b.TermsURL, PrivacyURL: b.PrivacyURL,
		Color: p.Fill.String(), OnColor: p.OnFill.String(), TextColor: p.Link.String(), EdgeColor: p.Edge.String(),
	}
	if b.Logo.Path == "" || b.Logo.Vector { // Mail clients show no SVG.
		return l
	}
	l.Logo, l.Brand.LightInk = publicURL+b.Logo.Path, b.Logo.Ink == brand.LightInk
	if l.Brand.Width, l.Brand.Height = b.Logo.Size(); b.Logo.IsWordmark() {
		l.Brand.Alt, l.Brand.Beside = b.BesideWordmark()
	}
	return l
}

// withLinks adds the footer to a plain-text email, which has no layout. It skips links that the template already contains.
func withLinks(words *catalogue.Words, text string, l look) string {
	var footer string
	for _, link := range [][2]string{{"mailer.mail.terms", l.TermsURL}, {"mailer.mail.privacy", l.PrivacyURL}} {
		if label, address := link[0], link[1]; address != "" && !slices.Contains(strings.Fields(text), address) {
			footer += words.Text("mailer.mail.labelled_link", "Label", words.Text(label), "URL", address) + "\n"
		}
	}
	if footer == "" {
		return text
	}
	return text + "\n" + footer
}
