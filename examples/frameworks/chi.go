package main

import (
	"encoding/json"
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/latchkey/latchkey/verify"
)

func underChi(tokens *verify.Verifier) http.Handler {
	router := chi.NewRouter()
	router.With(tokens.Require("report:read")).Get("/reports", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(map[string]string{"reports_for": verify.CallerFrom(r.Context()).Subject})
	})
	return router
}
