package main

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func onChi(auth *http_server.HTTPServer) http.Handler {
	router := chi.NewRouter()
	router.Mount("/id", auth.Handler())
	router.With(auth.RequireHTTP(http_server.SignedIn)).Get("/hello", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(map[string]string{"hello": kit.CallerFrom(r.Context()).Principal.Email})
	})
	// With runs after chi has matched {id}. The router's own Use would run before, and SelfOr would find no id.
	router.With(auth.RequireHTTP(http_server.SelfOr("inbox:read"))).Get("/inbox/{id}", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprintln(w, "No messages")
	})
	return router
}
