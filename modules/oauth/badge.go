package oauth

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/web"
)

//go:embed icons/*.svg
var icons embed.FS

// iconClasses has every built-in icon. The single-colour ones are inverted in the dark theme, as their owners require.
var iconClasses = map[string]string{google: "", microsoft: "", github: "one-color", apple: "one-color"}

// An icon is embedded in each page that shows it, so it must be small.
const maxIconBytes = 32 << 10

func badgeWith(label string) web.Badge { return web.Badge{Label: label, Initial: brand.Initial(label)} }

// badgeOf also accepts a provider that is no longer in the settings, since users may still be linked to it.
func (m *OAuth) badgeOf(name string) web.Badge {
	if p := m.providers[name]; p != nil {
		return p.badge
	}
	return badgeWith(labelOf(name))
}

// badgeIn is badgeOf that also knows a tenant's connections.
func (m *OAuth) badgeIn(ctx context.Context, tenantID, name string) web.Badge {
	if c := m.listed(ctx, tenantID, name); c.Key != "" {
		return badgeWith(c.Name)
	}
	return m.badgeOf(name)
}

func labelOf(name string) string {
	if known := map[string]string{github: "GitHub", "gitlab": "GitLab", "linkedin": "LinkedIn"}[name]; known != "" || !providerName().MatchString(name) {
		return cmp.Or(known, name)
	}
	return strings.ToUpper(name[:1]) + strings.NewReplacer("_", " ", "-", " ").Replace(name[1:])
}

// readBadge loads the provider's label and icon. key is the provider's setting, for errors.
func (p *provider) readBadge(key string) error {
	p.badge = badgeWith(cmp.Or(ident.OneLine(p.Label), labelOf(p.name)))
	for name, class := range iconClasses {
		if p.Icon == name || p.Icon == "" && p.is(name) {
			content, err := icons.ReadFile("icons/" + name + ".svg")
			p.badge.Icon, p.badge.IconClass = web.DataURL("image/svg+xml", content), class
			return err
		}
	}
	if p.Icon == "" {
		return nil
	}
	content, err := os.ReadFile(p.Icon)
	switch kind := brand.TypeOf(p.Icon); {
	case err != nil:
	case kind == "":
		err = errors.New("the file has a different extension")
	case len(content) > maxIconBytes:
		err = errors.New("the file is too large")
	default:
		p.badge.Icon, p.badge.IconClass = web.DataURL(kind, content), string(brand.Inspect(content).Ink)+"-ink"
		return nil
	}
	return fmt.Errorf("%s.icon takes google, github, microsoft, apple, or the path of a PNG, JPEG, WebP or SVG file of at most %d KiB: %w", key, maxIconBytes>>10, err)
}
