package policy

import (
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path"
	"regexp"
	"strings"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	logosPath = rules.LogosPath
	// ofSettings is the owner of the logos from the settings. It cannot be a tenant's id.
	ofSettings = "-"
)

// logos holds images by their names, OWNER/HASH.TAG.KIND. A policy has only the name, and so do its cache and its events.
type logos map[string][]byte

var logoName = regexp.MustCompile(`^(-|[a-z0-9_]+)/[0-9a-f]{32}(` + brand.TagPattern + `)?\.(png|jpeg|webp)$`)

func logoPath(name string) (string, error) {
	if !logoName.MatchString(name) {
		return "", errors.New("is not the name of a stored image")
	}
	return logosPath + name, nil
}

func typeOfLogo(name string) string { return "image/" + strings.TrimPrefix(path.Ext(name), ".") }

// add validates an image, stores it and returns its name. Its errors complete a sentence that starts with a field's name.
func (l logos) add(owner string, content []byte) (string, error) {
	kind, err := kindOfImage(content)
	if err != nil {
		return "", err
	}
	decoding.Lock()
	defer decoding.Unlock()
	name := fmt.Sprintf("%s/%.16x%s.%s", owner, sha256.Sum256(content), brand.Inspect(content).Tag(), kind)
	l[name] = content
	return name, nil
}

var errNotEncoded = errors.New("must be a PNG, JPEG or WebP image as a data URL or in base64, and cannot be SVG, a path or a URL")

// addEncoded is add for a data URL, whose label it ignores, or for base64.
func (l logos) addEncoded(owner, text string) (string, error) {
	if label, rest, cut := strings.Cut(strings.TrimSpace(text), ","); cut {
		if label = strings.ToLower(label); !strings.HasPrefix(label, "data:") || !strings.HasSuffix(label, ";base64") {
			return "", errNotEncoded
		}
		text = rest
	}
	// A + arrives as a space if a client forgets to escape it in a form.
	content, err := base64.RawStdEncoding.DecodeString(strings.NewReplacer("-", "+", " ", "+", "_", "/", "=", "").Replace(text))
	if err != nil {
		return "", errNotEncoded
	}
	return l.add(owner, content)
}

func dataURL(mediaType string, content []byte) string {
	return "data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(content)
}

// readLogoFile is for the settings and the command line. It must never be reachable from a request.
func readLogoFile(path string) (content []byte, err error) {
	file, err := os.Open(path) //nolint:gosec // The operator names the file.
	if err == nil {
		defer file.Close()
		content, err = io.ReadAll(io.LimitReader(file, maxLogoBytes+1))
	}
	if err != nil {
		return nil, fmt.Errorf("must be the path of a PNG, JPEG or WebP file: %w", errors.Unwrap(err))
	}
	return content, nil
}

// withLogoFiles reads the files that a command's change names.
func withLogoFiles(c change) (change, error) {
	for _, name := range logoFields {
		if path := c.set[name]; path != "" && path != noEntries && !strings.HasPrefix(path, "data:") {
			content, err := readLogoFile(path)
			if err != nil {
				return c, fmt.Errorf("%s %w", name, err)
			}
			c.set[name] = dataURL("", content)
		}
	}
	return c, nil
}

// addLogoRoute adds a route instead of a page, since emails need the logo in a binary that has no pages.
func (m *module) addLogoRoute() error {
	return http_server.Handle(m.Params().HTTPServer, http_server.Route{
		Method: http.MethodGet, Path: "/" + logosPath + ":owner/:file", ID: "getLogo", Yields: true, Access: http_server.Public,
		ErrorPage: func(_ *http_server.Call, refusal *kit.Error) http_server.Raw {
			return http_server.Raw{Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}}, Body: []byte(http.StatusText(refusal.Status))}
		},
	}, m.getLogo)
}

type logoRequest struct {
	Owner string `path:"owner"`
	File  string `path:"file"`
}

// getLogo returns the same 404 for an unknown tenant and an unknown image.
func (m *module) getLogo(call *http_server.Call, request *logoRequest) (answer http_server.Raw, err error) {
	name := request.Owner + "/" + request.File
	content, found := m.defaultLogos[name]
	if !found {
		if !logoName.MatchString(name) || ident.CheckTenantID(request.Owner) != nil {
			return answer, kit.ErrNotFound
		}
		err = m.Params().Database.Read(call.Context(), request.Owner, func(tx *database.Tx) (err error) {
			content, err = findLogo(tx, name)
			return err
		})
		if err != nil {
			return answer, err
		}
	}
	tag := `"` + request.File + `"`
	answer.Header = http.Header{
		"Content-Type": {typeOfLogo(name)}, "Cache-Control": {"public, max-age=86400, immutable"}, "Etag": {tag},
		// A file can be an image and a page or a script at once.
		"X-Content-Type-Options": {"nosniff"}, "Content-Security-Policy": {traffic.DataPolicy + "; sandbox"},
	}
	if answer.Body = content; strings.Contains(call.Request().Header.Get("If-None-Match"), tag) {
		answer.Status, answer.Body = http.StatusNotModified, nil
	}
	return answer, nil
}
