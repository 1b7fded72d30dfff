package verify

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/latchkey/latchkey/internal/permission"
)

const metadataPath = "/.well-known/oauth-protected-resource"

type resource struct {
	url      string
	scopes   []string
	metadata *url.URL
}

func newResource(resourceURL string, scopes []string) (*resource, error) {
	u, err := url.Parse(resourceURL)
	if err != nil || !isPlainURL(u) {
		return nil, errors.New("WithResource takes a URL like https://notes.example.com/mcp, with no password, query or fragment")
	}
	for _, scope := range scopes {
		if err := permission.Check(scope); err != nil {
			return nil, fmt.Errorf("the scope %q of WithResource %w", scope, err)
		}
	}
	// RFC 9728 puts its name between the host and the path.
	path := u.EscapedPath()
	if path == "/" {
		path = ""
	}
	metadata, err := u.Parse(metadataPath + path)
	return &resource{url: resourceURL, scopes: slices.Clone(scopes), metadata: metadata}, err
}

type resourceMetadata struct {
	Resource      string   `json:"resource"`
	Servers       []string `json:"authorization_servers"`
	Scopes        []string `json:"scopes_supported,omitempty"`
	BearerMethods []string `json:"bearer_methods_supported"`
}

// ResourceMetadata returns the path and the handler of the service's protected resource metadata (RFC 9728),
// from which a client learns where to get a token. Serve it unguarded. It panics without [WithResource].
//
//	mux.Handle(tokens.ResourceMetadata())
func (v *Verifier) ResourceMetadata() (path string, handler http.Handler) {
	own := v.settings.resource
	if own == nil {
		panic("verify: ResourceMetadata needs the option WithResource")
	}
	return own.metadata.EscapedPath(), http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header, issuer := w.Header(), v.providerKeys.current.Load().issuer
		// It is public, and a client may run in a browser.
		header.Set("Access-Control-Allow-Origin", "*")
		header.Set("Allow", "GET, HEAD, OPTIONS")
		switch {
		case r.Method == http.MethodOptions:
			header.Set("Access-Control-Allow-Headers", "*")
			w.WriteHeader(http.StatusNoContent)
		case r.Method != http.MethodGet && r.Method != http.MethodHead:
			w.WriteHeader(http.StatusMethodNotAllowed)
		case issuer == "": // The provider has been turned off.
			v.refuse(w, errNoAnswer, nil)
		default:
			header.Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(resourceMetadata{Resource: own.url, Servers: []string{issuer}, Scopes: own.scopes, BearerMethods: []string{"header"}})
		}
	})
}
