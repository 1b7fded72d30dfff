package policy

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const lookPath = "/admin/branding"

func (m *module) addLookPage(set *pagekit.Set) {
	set.Pages = append(set.Pages, pagekit.Page{
		Path: lookPath, Yields: true, Access: http_server.Permission(readPermission), Menu: "Branding", Order: -440,
		Show: web.Showing("policy-branding.html", "Branding", m.loadLook),
	})
	set.Actions = append(set.Actions, pagekit.Action{
		Path: lookPath, Yields: true, Access: http_server.Permission(updatePermission), From: lookPath, Done: "The branding has been saved.", Do: web.Handler(m.saveLook),
	})
}

func (m *module) wireLook(site *web.Site) {
	site.Uploads = append(site.Uploads, lookPath)
}

type lookPage struct {
	// Own has the value that the form shows in each field, and Defaults has the value that applies if the field is empty.
	Own, Defaults values
	Logos         []logoChoice
	Digest        string
}

type logoChoice struct {
	Field, Label, Hint string
	// URL is the current image's URL. Own is true if the tenant has set the field, and Dark is true if the image is for dark mode.
	URL       string
	Own, Dark bool
}

// digestOfLook leaves the logos out, since the form sends a logo only if a new one was chosen.
func digestOfLook(own values) string {
	shown := values{}
	for _, name := range lookTexts {
		if text, set := own[name]; set {
			shown[name] = text
		}
	}
	return fmt.Sprintf("%.12x", sha256.Sum256(fmt.Appendf(nil, "%q", shown)))
}

func (m *module) loadLook(v *web.Visit) (lookPage, error) {
	p, err := m.of(v.Context(), v.Tenant)
	if err != nil {
		return lookPage{}, err
	}
	page := lookPage{Own: values{}, Defaults: values{}, Digest: digestOfLook(p.own), Logos: []logoChoice{
		{Field: logoField, Label: "Logo", Hint: fmt.Sprintf("PNG, JPEG or WebP, of at most %d KiB and %d pixels per side.", maxLogoBytes>>10, maxLogoSide)},
		{Field: darkLogoField, Label: "Dark mode logo", Hint: "Optional. It replaces the logo in dark mode.", Dark: true},
	}}
	for _, name := range lookTexts {
		page.Own[name], page.Defaults[name] = "", cmp.Or(m.defaults[name], "none")
		if text, own := p.own[name]; own {
			page.Own[name] = cmp.Or(text, noEntries)
		}
	}
	for i, path := range []string{p.rules.Logo, p.rules.DarkLogo} {
		page.Logos[i].URL = v.Site().AssetURL(path)
		_, page.Logos[i].Own = p.own[logoFields[i]]
	}
	return page, nil
}

func (m *module) saveLook(v *web.Visit) (web.Response, error) {
	c := change{set: values{}, agree: func(o outcome) error {
		if v.Get("seen") != digestOfLook(o.before.own) {
			return errStale
		}
		return nil
	}}
	for _, name := range lookTexts {
		if text := strings.TrimSpace(v.Get(name)); text != "" {
			c.set[name] = text
		} else {
			c.unset = append(c.unset, name)
		}
	}
	for _, name := range logoFields {
		switch content, err := v.File(name); {
		case err != nil:
			return web.Response{}, err
		case content != nil:
			c.set[name] = dataURL("", content)
		case v.Checked("remove_" + name):
			c.unset = append(c.unset, name)
		}
	}
	_, err := m.update(v.Context(), v.Tenant, c)
	return v.Done(err)
}
