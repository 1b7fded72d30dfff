package traffic

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// MayBeVisitorsQuery reports whether the query came from the page that the visitor requested. Caddy forwards
// that query unless it is given another. Behind other proxies the visitor can forge the header, so a match must
// only ever reduce access. The queries are compared after parsing, since a proxy may re-encode one of them.
func MayBeVisitorsQuery(r *http.Request) bool {
	return r.URL.RawQuery != "" && slices.ContainsFunc(r.Header["X-Forwarded-Uri"], func(uri string) bool {
		_, query, _ := strings.Cut(uri, "?")
		visitors, _ := url.ParseQuery(query) // What is well formed is kept, as it is of ours.
		return maps.EqualFunc(visitors, r.URL.Query(), slices.Equal)
	})
}
