package verify

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/bearer"
	"github.com/latchkey/latchkey/internal/permission"
)

// Middleware accepts a request that has a valid token in its Authorization header, and puts its [Caller] in the request's
// context. It responds to any other request with 401, or with 503 if Latchkey is down.
func (v *Verifier) Middleware(next http.Handler) http.Handler { return v.guard(nil, next) }

// Require is [Verifier.Middleware] for callers who have all of these permissions. Others get 403.
// It panics if an argument is not a valid permission code.
func (v *Verifier) Require(code string, more ...string) func(http.Handler) http.Handler {
	codes := append([]string{code}, more...)
	for _, code := range codes {
		if err := permission.Check(code); err != nil {
			panic(fmt.Sprintf("verify: the permission %q %v", code, err))
		}
	}
	return func(next http.Handler) http.Handler { return v.guard(codes, next) }
}

func (v *Verifier) guard(codes []string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		token, _ := bearer.Token(r.Header.Get("Authorization"))
		a, refused := v.check(r.Context(), token)
		if refused != nil {
			v.refuse(w, refused, nil)
			return
		}
		for _, code := range codes {
			if !a.caller.Can(code) {
				// Include the caller's current scopes, so that a client which requests exactly these loses none.
				scopes := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a.caller.Scopes, codes))))
				v.refuse(w, &refusal{status: http.StatusForbidden, code: "INSUFFICIENT_PERMISSIONS", message: "This needs the permission " + code}, scopes)
				return
			}
		}
		next.ServeHTTP(w, r.WithContext(&callerContext{r.Context(), a.callerWith(token)}))
	})
}

type errorResponse struct {
	Error string `json:"error"`
	Code  string `json:"code"`
}

func (v *Verifier) refuse(w http.ResponseWriter, r *refusal, scopes []string) {
	header := w.Header()
	header.Set("Content-Type", "application/json")
	header.Set("Cache-Control", "no-store")
	if r.status == http.StatusServiceUnavailable {
		header.Set("Retry-After", "1")
	} else {
		header.Set("WWW-Authenticate", v.challenge(r, scopes))
	}
	w.WriteHeader(r.status)
	_ = json.NewEncoder(w).Encode(errorResponse{Error: r.message, Code: r.code}) // The client may be gone.
}

// challenge follows RFC 6750, which names an error only where a token was sent. Scopes hold no quote or backslash.
func (v *Verifier) challenge(r *refusal, scopes []string) string {
	parameters := []string{`realm="latchkey"`}
	switch {
	case r.status == http.StatusForbidden:
		parameters = append(parameters, `error="insufficient_scope"`, `scope="`+strings.Join(scopes, " ")+`"`)
	case r != errNoToken:
		parameters = append(parameters, `error="invalid_token"`)
	}
	if v.settings.resource != nil {
		parameters = append(parameters, fmt.Sprintf("resource_metadata=%q", v.settings.resource.metadata.String()))
	}
	return "Bearer " + strings.Join(parameters, ", ")
}
