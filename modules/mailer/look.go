package mailer

import (
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/color"
	"github.com/latchkey/latchkey/internal/rules"
)

var (
	defaultColor = color.RGB{0x43, 0x38, 0xca}
	// background is that of layout.html.
	background = color.RGB{0xf3, 0xf4, 0xf8}
)

// look is what templates see of a tenant's. The URLs are whole, and may be empty.
type look struct {
	Logo, TermsURL, PrivacyURL string
	// OnColor is for text on Color, and TextColor is Color as text on a light background.
	Color, OnColor, TextColor string
}

func lookOf(own rules.Look, publicURL string) look {
	c, ok := color.Parse(own.Color)
	if !ok {
		c = defaultColor
	}
	l := look{TermsURL: own.TermsURL, PrivacyURL: own.PrivacyURL, Color: c.String(), OnColor: c.Text().String(), TextColor: c.On(background).String()}
	if own.Logo != "" {
		l.Logo = publicURL + own.Logo
	}
	return l
}

// withLinks adds the footer of a text, which has no layout. A template may have placed the links itself.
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
