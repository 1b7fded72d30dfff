package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/MicahParks/keyfunc/v3"
	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/verify"
)

// With these set, the program is another service: one handler, behind each way to check a token.
// The values are Latchkey's URL and an access key.
const serviceVariable, keyVariable = "LATCHKEY_BENCH_SERVICE", "LATCHKEY_BENCH_KEY"

// nobody is as long as a user's id.
var nobody = strings.Repeat("x", 36)

func serveService(ctx context.Context, latchkey string) error {
	tokens, err := verify.New(ctx, latchkey, os.Getenv(keyVariable))
	if err != nil {
		return err
	}
	defer tokens.Close()
	keys, err := keyfunc.NewDefaultCtx(ctx, []string{latchkey + "/.well-known/jwks.json"})
	if err != nil {
		return err
	}
	mux := http.NewServeMux()
	mux.Handle("GET /open", greeting(func(*http.Request) (string, error) { return nobody, nil }))
	mux.Handle("GET /verify", tokens.Require(checkedPermission)(greeting(func(r *http.Request) (string, error) { return verify.CallerFrom(r.Context()).UserID, nil })))
	mux.Handle("GET /signature", bySignature(keys))
	mux.Handle("GET /request", byRequest(latchkey))
	return serveUntilDone(ctx, "service", mux)
}

// greeting answers with the caller's id.
type greeting func(*http.Request) (userID string, err error)

func (identify greeting) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	userID, err := identify(r)
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnauthorized)
		return
	}
	w.Header().Set("Content-Type", "text/plain")
	_, _ = io.WriteString(w, userID)
}

func bySignature(keys keyfunc.Keyfunc) greeting {
	parser := jwt.NewParser(jwt.WithValidMethods([]string{"RS256"}), jwt.WithIssuer("latchkey"), jwt.WithAudience("latchkey"), jwt.WithExpirationRequired())
	return func(r *http.Request) (string, error) {
		var claims struct {
			jwt.RegisteredClaims
			TenantID    string   `json:"tenant_id"`
			Permissions []string `json:"permissions"`
		}
		_, err := parser.ParseWithClaims(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "), &claims, keys.Keyfunc)
		if err == nil && (claims.TenantID != "default" || !slices.Contains(claims.Permissions, checkedPermission)) {
			err = jwt.ErrTokenInvalidClaims
		}
		return claims.Subject, err
	}
}

func byRequest(latchkey string) greeting {
	client := &http.Client{Timeout: time.Minute, Transport: &http.Transport{MaxIdleConnsPerHost: 64}}
	return func(r *http.Request) (string, error) {
		question, err := http.NewRequestWithContext(r.Context(), http.MethodGet, latchkey+"/apis/v1/auth/verify?permission="+checkedPermission, nil) //nolint:gosec // The benchmark started that server.
		if err != nil {
			return "", err
		}
		question.Header.Set("Authorization", r.Header.Get("Authorization"))
		answer, err := client.Do(question) //nolint:gosec // As above.
		if err != nil {
			return "", err
		}
		defer answer.Body.Close()
		if _, err = io.Copy(io.Discard, answer.Body); err == nil && answer.StatusCode != http.StatusOK {
			err = fmt.Errorf("/auth/verify answered %s", answer.Status)
		}
		return answer.Header.Get("X-User-Id"), err
	}
}
