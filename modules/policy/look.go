package policy

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/color"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/kit"
)

const logoField, darkLogoField = "logo", "dark_logo"

var (
	logoFields = []string{logoField, darkLogoField}
	// lookTexts are the branding fields that are typed as text.
	lookTexts = []string{"color", "locale", "terms_url", "privacy_url"}
)

var lookFields = []field{
	{logoField, "", lookField(logoPath, func(l *rules.Look) *string { return &l.Logo })},
	{darkLogoField, "", lookField(logoPath, func(l *rules.Look) *string { return &l.DarkLogo })},
	{"color", "", lookField(parseColor, func(l *rules.Look) *string { return &l.Color })},
	{"locale", "", lookField(catalogue.ParseTag, func(l *rules.Look) *string { return &l.Locale })},
	{"terms_url", "", lookField(parseLink, func(l *rules.Look) *string { return &l.TermsURL })},
	{"privacy_url", "", lookField(parseLink, func(l *rules.Look) *string { return &l.PrivacyURL })},
}

func isLook(name string) bool {
	return slices.Contains(logoFields, name) || slices.Contains(lookTexts, name)
}

func lookField(parse func(string) (string, error), place func(*rules.Look) *string) func(string, *rules.Rules) error {
	return func(text string, into *rules.Rules) (err error) {
		if text != "" {
			*place(&into.Look), err = parse(text)
		}
		return err
	}
}

func parseColor(text string) (string, error) {
	c, ok := color.Parse(text)
	if !ok {
		return "", errors.New(`must be a colour such as "#0f766e"`)
	}
	return c.String(), nil
}

const maxLink = 2048

// parseLink refuses characters that could end the link in a plain-text email, or make it seem to lead to another host.
func parseLink(text string) (string, error) {
	if len(text) > maxLink {
		return "", kit.Because(kit.ReasonTooLong, fmt.Errorf("must be at most %d bytes", maxLink))
	}
	odd := func(r rune) bool {
		return !unicode.IsPrint(r) || r >= utf8.RuneSelf && !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) || strings.ContainsRune(` "<>\`, r)
	}
	if u, err := url.Parse(text); err != nil || u.Scheme != "https" || u.Hostname() == "" || u.User != nil || strings.ContainsFunc(text, odd) {
		return "", errors.New("must be an https URL such as https://example.com/legal, with no user name, spaces or quotes")
	}
	return text, nil
}

// pairLogos keeps the settings' dark logo from standing in for a tenant's own logo.
func (p *policy) pairLogos() {
	if _, own := p.own[logoField]; own {
		p.all[darkLogoField] = p.own[darkLogoField]
	}
}

// readLook validates and names a change's logos. Every change passes through it, so nobody
// can set a logo's name directly. It runs before the transaction, since decoding takes time.
func (m *module) readLook(ctx context.Context, tenantID string, c change) (change, error) {
	c.set, c.logos = maps.Clone(c.set), logos{}
	for _, f := range lookFields {
		text := c.set[f.name]
		switch {
		case text == noEntries:
			c.set[f.name] = f.off
		case text == "" || !slices.Contains(logoFields, f.name):
		case strings.Contains(text, logosPath):
			current, err := m.of(ctx, tenantID)
			if err != nil {
				return c, err
			}
			// A client may know the server under another host name.
			if name := current.all[f.name]; name == "" || !strings.HasSuffix(text, logosPath+name) {
				c.problems.Add(f.name, "is not the URL of the current image; leave it out, or send an image")
			}
			delete(c.set, f.name)
		default:
			name, err := c.logos.addEncoded(tenantID, text)
			c.set[f.name] = name
			c.problems.Check(f.name, err)
		}
	}
	return c, nil
}

// readLookSettings adds the branding from the settings to the defaults.
func (m *module) readLookSettings() (problems kit.FieldErrors) {
	s := m.settings
	maps.Copy(m.defaults, values{"color": s.Color, "locale": s.Locale, "terms_url": s.TermsURL, "privacy_url": s.PrivacyURL})
	m.defaultLogos = logos{}
	for i, path := range []string{s.Logo, s.DarkLogo} {
		var name string
		if path != "" {
			content, err := readLogoFile(path)
			if err == nil {
				name, err = m.defaultLogos.add(ofSettings, content)
			}
			problems.Check(logoFields[i], err)
		}
		m.defaults[logoFields[i]] = name
	}
	return problems
}

// tenantLook is the branding in a response.
type tenantLook struct {
	Logo       string `json:"logo" doc:"The logo's URL, or empty if there is none."`
	DarkLogo   string `json:"dark_logo" doc:"The URL of the logo for dark mode, or empty if there is none."`
	Color      string `json:"color" doc:"The brand colour of pages and emails."`
	Locale     string `json:"locale" doc:"The language of pages and emails for users whose own language is unknown or not available."`
	TermsURL   string `json:"terms_url"`
	PrivacyURL string `json:"privacy_url"`
}

func (m *module) describeLook(l rules.Look) tenantLook {
	whole := func(path string) string {
		if path == "" {
			return ""
		}
		return m.Params().HTTPServer.PublicURL() + path
	}
	return tenantLook{Logo: whole(l.Logo), DarkLogo: whole(l.DarkLogo), Color: l.Color, Locale: l.Locale, TermsURL: l.TermsURL, PrivacyURL: l.PrivacyURL}
}

// lookChanges is the branding in an update.
type lookChanges struct {
	Logo       *given[string] `json:"logo" doc:"A PNG, JPEG or WebP image as a data URL or in base64, up to 256 KiB and 2048 pixels a side. Its current URL keeps it, and - ignores the server's setting."`
	DarkLogo   *given[string] `json:"dark_logo" doc:"The logo for pages in dark mode, in the same form as logo."`
	Color      *given[string] `json:"color" doc:"The brand colour of pages and emails, such as #0f766e. Send - to ignore the server's setting."`
	Locale     *given[string] `json:"locale" doc:"A BCP 47 tag such as pt-BR, for users whose own language is unknown or not available. Send - to ignore the server's setting."`
	TermsURL   *given[string] `json:"terms_url" doc:"The https URL of your terms of service. Send - to ignore the server's setting."`
	PrivacyURL *given[string] `json:"privacy_url" doc:"The https URL of your privacy policy. Send - to ignore the server's setting."`
}
