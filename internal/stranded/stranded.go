// Package stranded answers a browser whose sign-in at a provider cannot go on,
// and which has no application to be sent back to.
package stranded

import (
	"bytes"
	"html/template"
	"net/http"

	"github.com/latchkey/latchkey/modules/http_server"
)

// Notice says what happened, and where a person can start again.
type Notice struct {
	Title, Text string
	// Tenant is that of the sign-in, as far as the request tells. It need not exist.
	Tenant string
	// Apps are the origins of the applications that may use providers.
	Apps []string
}

// Page is provided by the oauth module.
type Page struct {
	// Hosted shows a notice in the look of the hosted pages. Their module sets it.
	Hosted func(*http_server.Call, Notice) (http_server.Raw, error)
}

var plain = template.Must(template.New("").Parse(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>{{.Title}}</title>
</head>
<body>
<main>
<h1>{{.Title}}</h1>
<p>{{.Text}}</p>
{{range .Apps}}<p><a href="{{.}}">Back to {{.}}</a></p>
{{else}}<p>Go back to the application to sign in.</p>
{{end}}</main>
</body>
</html>
`))

// Show falls back to a plain page where the binary has no hosted pages, or their template is broken.
func (p *Page) Show(call *http_server.Call, notice Notice) http_server.Raw {
	if p.Hosted != nil {
		if page, err := p.Hosted(call, notice); err == nil {
			return page
		}
	}
	var body bytes.Buffer
	_ = plain.Execute(&body, notice) // It prints only strings, into memory.
	return http_server.Raw{Body: body.Bytes(), Header: http.Header{
		"Content-Type": {"text/html; charset=utf-8"}, "Referrer-Policy": {"no-referrer"},
		"Content-Security-Policy": {"default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
	}}
}
