package traffic

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// MayBeVisitorsQuery reports whether the query is that of the page which the visitor asked for.
// Caddy passes that on unless it is given another. Behind other proxies the visitor can
// forge the header, so a match may only ever take something away. The queries are
// compared as parsed, since a proxy on the way may encode one of them anew.
func MayBeVisitorsQuery(r *http.Request) bool {
	return r.URL.RawQuery != "" && slices.ContainsFunc(r.Header["X-Forwarded-Uri"], func(uri string) bool {
		_, query, _ := strings.Cut(uri, "?")
		visitors, _ := url.ParseQuery(query) // What is well formed is kept, as it is of ours.
		return maps.EqualFunc(visitors, r.URL.Query(), slices.Equal)
	})
}
