package web

import (
	"encoding/base64"
	"fmt"
	"html"
	"html/template"
	"io"
	"net/url"
	"regexp"
	"strings"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/color"
	"github.com/latchkey/latchkey/internal/ident"
)

// knownBrand is a visit's brand, and the tenant that the visit had when it was read.
type knownBrand struct {
	brand.Brand
	tenant string
}

// brand returns the tenant's branding. If that cannot be read it returns the server's, so that an error can still be shown.
func (v *Visit) brand() brand.Brand {
	if s := v.section; v.known.tenant != v.Tenant {
		v.known = knownBrand{s.Rules.ServerBrand(s.AppName), v.Tenant}
		if ident.CheckTenantID(v.Tenant) == nil && v.CheckTenant() == nil {
			v.known.Brand, _ = s.Rules.Brand(v.Context(), v.Tenant, s.AppName)
		}
	}
	return v.known.Brand
}

// Brand is the branding that a page shows.
type Brand struct {
	// Name is the tenant's, or else app.name.
	Name, Initial string
	// Beside is the name to write beside the logo, and Alt the logo's own text. A wordmark has the name as Alt, and not as Beside too.
	Beside, Alt    string
	Logo, DarkLogo Picture
	// Ink says in which theme the logo needs a plate behind it: dark ink needs one in the dark theme.
	Ink brand.Ink
	// Icon is for the browser's tab.
	Icon template.URL
}

// Picture is an image at the size that suits it. Its URL may be empty.
type Picture struct {
	URL           string
	Width, Height int
}

func (s *Site) pictureOf(l brand.Logo) Picture {
	width, height := l.Size()
	return Picture{s.AssetURL(l.Path), width, height}
}

// dress gives a view its tenant's branding.
func (w *View) dress() {
	s, b := w.visit.section, w.visit.brand()
	shown := Brand{Name: b.Name, Initial: brand.Initial(b.Name), Beside: b.Name, Logo: s.pictureOf(b.Logo), DarkLogo: s.pictureOf(b.DarkLogo), Ink: b.Logo.Ink}
	if b.DarkLogo.Path != "" && shown.Ink == brand.DarkInk {
		shown.Ink = brand.AnyInk
	}
	if b.Logo.IsWordmark() && (b.DarkLogo.Path == "" || b.DarkLogo.IsWordmark()) {
		shown.Alt, shown.Beside = b.BesideWordmark()
	}
	shown.Icon = template.URL(shown.Logo.URL) //nolint:gosec // It is a path of our own.
	if b.Logo.Path == "" || b.Logo.IsWordmark() {
		shown.Icon = tileOf(shown.Initial, b.Color)
	}
	// The colour goes in the stylesheet's own URL, which every replaced layout links to.
	if b.Color != s.Rules.ServerBrand(s.AppName).Color {
		w.Style += "&color=" + strings.TrimPrefix(b.Color.String(), "#")
	}
	w.Brand, w.Logo, w.DarkLogo, w.TermsURL, w.PrivacyURL = shown, shown.Logo.URL, shown.DarkLogo.URL, b.TermsURL, b.PrivacyURL
}

func tileOf(initial string, c color.RGB) template.URL {
	return DataURL("image/svg+xml", fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="%s"/>`+
		`<text x="16" y="23" text-anchor="middle" font-family="sans-serif" font-size="20" font-weight="700" fill="%s">%s</text></svg>`, c, c.Text(), html.EscapeString(initial)))
}

// DataURL is for an image. Browsers run no script of an SVG file that is shown as one.
func DataURL(mediaType string, content []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(content)) //nolint:gosec // Callers give the type, and the rest is encoded.
}

// Badge is how pages show a provider.
type Badge struct {
	Label, Initial string
	// Icon may be empty. IconClass says how it stays visible in both themes.
	Icon      template.URL
	IconClass string
}

// paletteOf returns the CSS for a colour. A fill that is the colour itself is left to --accent and --on-accent, which an operator may set.
func paletteOf(c color.RGB) string {
	light, dark := c.Light(), c.Dark()
	css := fmt.Sprintf(":root { --accent: %s; --on-accent: %s; --link-on-light: %s; --link-on-dark: %s;", c, c.Text(), light.Link, dark.Link)
	for i, s := range []color.Shades{light, dark} {
		fill, ink := "initial", "initial"
		if s.Fill != c {
			fill, ink = s.Fill.String(), s.OnFill.String()
		}
		css += fmt.Sprintf(" --fill-on-%[1]s: %[2]s; --ink-on-%[1]s: %[3]s; --hover-on-%[1]s: %[4]s; --rim-on-%[1]s: %[5]s;", []string{"light", "dark"}[i], fill, ink, s.Hover, s.Edge)
	}
	return css + " }\n"
}

var setsAccent = regexp.MustCompile(`--accent\s*:`)

// AddStyle serves the stylesheet with the operator's colour. A tenant's comes last, where it overrules that.
func (s *Section) AddStyle(sheet string, c color.RGB) error {
	if setsAccent.MatchString(sheet) { // Shades of c would not go with it, so the stylesheet mixes its own.
		sheet = fmt.Sprintf(":root { --accent: %s; --on-accent: %s; }\n", c, c.Text()) + sheet
	} else {
		sheet = paletteOf(c) + sheet
	}
	plain := []byte(sheet)
	return s.addAsset("style.css", "text/css; charset=utf-8", plain, func(query url.Values) []byte {
		if own, ok := color.Parse(query.Get("color")); ok {
			return []byte(sheet + "\n" + paletteOf(own))
		}
		return plain
	})
}

// File returns the content of a file that came with the form of one of [Site.Uploads], or nil where none was chosen.
func (v *Visit) File(name string) ([]byte, error) {
	parts := v.Request().MultipartForm
	if parts == nil || len(parts.File[name]) == 0 {
		return nil, nil
	}
	file, err := parts.File[name][0].Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}
