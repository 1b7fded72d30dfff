// Resource-server checks Latchkey's access tokens by itself, with no Latchkey code.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/MicahParks/keyfunc/v3"
	"github.com/golang-jwt/jwt/v5"
)

var (
	address = flag.String("address", "127.0.0.1:3000", "where to listen")
	server  = flag.String("latchkey", "http://127.0.0.1:8080", "Latchkey's URL")
	tenant  = flag.String("tenant", "default", "the one tenant whose users may call")
)

type claims struct {
	jwt.RegisteredClaims
	TenantID    string   `json:"tenant_id"`
	Permissions []string `json:"permissions"`
}

// can refuses where the token had no room for its permissions. /auth/verify would know.
func (c claims) can(code string) bool {
	return slices.ContainsFunc(c.Permissions, func(held string) bool {
		prefix, wildcard := strings.CutSuffix(held, "*")
		return held == code || wildcard && strings.HasPrefix(code, prefix)
	})
}

func main() {
	flag.Parse()
	// Fetching as often as auth.key_set_max_age allows finds each new key before it signs.
	keys, err := keyfunc.NewDefaultOverrideCtx(context.Background(), []string{*server + "/.well-known/jwks.json"},
		keyfunc.Override{RefreshInterval: 5 * time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	parser := jwt.NewParser(jwt.WithValidMethods([]string{"RS256", "ES256", "EdDSA"}),
		jwt.WithIssuer("latchkey"), jwt.WithAudience("latchkey"), jwt.WithExpirationRequired())

	http.HandleFunc("GET /reports", func(w http.ResponseWriter, r *http.Request) {
		var c claims
		switch _, err := parser.ParseWithClaims(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "), &c, keys.Keyfunc); {
		case err != nil:
			w.Header().Set("WWW-Authenticate", "Bearer")
			http.Error(w, "Sign in first", http.StatusUnauthorized)
		// All tenants share the keys, and each has an administrator who holds "*".
		case c.TenantID != *tenant || !c.can("report:read"):
			http.Error(w, "Not allowed", http.StatusForbidden)
		default:
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(map[string]string{"reports_for": c.Subject})
		}
	})

	listener, err := net.Listen("tcp", *address)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Reports is listening on http://%s\n", listener.Addr())
	log.Fatal((&http.Server{ReadTimeout: 15 * time.Second}).Serve(listener))
}
