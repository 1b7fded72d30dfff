package api_docs

import (
	"embed"
	"errors"
	"io/fs"
	"net/http"
	"strings"

	"github.com/swaggest/swgui/v5/static"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "APIDocs"

//go:embed assets
var assets embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
}

type apiDocs struct{ kit.Module[*Params] }

// Module adds /docs to the HTTP server.
func Module(scope string) fx.Option { return kit.Define(scope, func() *apiDocs { return &apiDocs{} }) }

// Swagger UI sets styles from script, and draws its icons from data: URLs.
const policy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; connect-src 'self'; " +
	"object-src 'none'; base-uri 'none'; frame-ancestors 'none'"

// Setup declares the routes.
func (m *apiDocs) Setup() error {
	const script, style = "text/javascript", "text/css"
	return errors.Join(
		m.serve("//docs", assets, "assets/index.html", "text/html"),
		m.serve("//docs/start.js", assets, "assets/start.js", script),
		m.serve("//docs/swagger-ui.js", static.FS, "swagger-ui-bundle.js.gz", script),
		m.serve("//docs/swagger-ui.css", static.FS, "swagger-ui.css.gz", style),
	)
}

func (m *apiDocs) serve(path string, files fs.FS, name, kind string) error {
	route := http_server.Route{
		Method: http.MethodGet, Path: path, ID: "page " + path, Access: http_server.Public,
		ErrorPage: func(_ *http_server.Call, refusal *kit.Error) http_server.Raw {
			return http_server.Raw{Body: []byte(refusal.Message), Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}}}
		},
	}
	return http_server.Handle(m.Params().HTTPServer, route, func(*http_server.Call, *http_server.Empty) (http_server.Raw, error) {
		body, err := fs.ReadFile(files, name)
		header := http.Header{
			"Content-Type": {kind + "; charset=utf-8"}, "Cache-Control": {"public, max-age=3600"},
			"Content-Security-Policy": {policy}, "Referrer-Policy": {"no-referrer"},
		}
		if strings.HasSuffix(name, ".gz") { // Every browser takes it.
			header.Set("Content-Encoding", "gzip")
		}
		return http_server.Raw{Body: body, Header: header}, err
	})
}
