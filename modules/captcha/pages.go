package captcha

import (
	"net/url"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// widget is the data for captcha-widget.html.
type widget struct {
	Script, Class, SiteKey string
	// Invisible is true if the page shows no challenge, and fetches a token when its form is submitted.
	Invisible bool
}

func (*captcha) pages() pagekit.Set { return pagekit.Set{Files: files} }

func (m *captcha) wire(site *web.Site) {
	if m.provider == nil {
		return
	}
	data := widget{Script: m.provider.script, Class: m.provider.class, SiteKey: m.settings.SiteKey, Invisible: m.scoresOnly()}
	if data.Invisible {
		data.Script += "?render=" + url.QueryEscape(data.SiteKey)
	}
	site.Widget.Template, site.Widget.Data, site.Widget.Sources = "captcha-widget.html", data, m.provider.sources
}
