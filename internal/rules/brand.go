package rules

import (
	"cmp"
	"context"
	"strings"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/color"
)

// ServerBrand returns the branding from the settings alone. A nil Book has only the name.
func (b *Book) ServerBrand(appName string) brand.Brand {
	own := brand.Brand{Color: brand.DefaultColor}
	if b != nil && b.Server != nil {
		own = *b.Server
	}
	own.Name, own.LogoName = appName, appName
	return own
}

// Brand returns the branding of a tenant's pages and emails. On an error it also returns the server's branding.
func (b *Book) Brand(ctx context.Context, tenantID, appName string) (brand.Brand, error) {
	shown := b.ServerBrand(appName)
	if b == nil {
		return shown, nil
	}
	name, err := b.Name(ctx, tenantID)
	if err != nil {
		return shown, err
	}
	r, err := b.Of(ctx, tenantID)
	if err != nil {
		return shown, err
	}
	shown.Name, shown.TermsURL, shown.PrivacyURL = cmp.Or(name, appName), r.TermsURL, r.PrivacyURL
	// A dark logo is the twin of one logo, and must not stand in for another.
	if r.Logo != "" {
		shown.Logo, shown.DarkLogo = brand.LogoAt(r.Logo), brand.Logo{}
	}
	if r.DarkLogo != "" && shown.Logo.Path != "" {
		shown.DarkLogo = brand.LogoAt(r.DarkLogo)
	}
	if strings.HasPrefix(r.Logo, LogosPath+tenantID+"/") {
		shown.LogoName = shown.Name
	}
	if c, ok := color.Parse(r.Color); ok {
		shown.Color = c
	}
	return shown, nil
}

// LogosPath is followed by a logo's owner, a slash and its file.
const LogosPath = "/account/assets/logos/"
