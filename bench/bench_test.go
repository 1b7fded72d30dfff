package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// The baselines and the guarded service run as further copies of this program.
func TestMain(m *testing.M) {
	if os.Getenv(baselineVariable)+os.Getenv(serviceVariable) != "" {
		main()
		return
	}
	m.Run()
}

// The figures are not judged: only that every suite runs and gets right answers.
func TestSuitesRun(t *testing.T) {
	Full(t)
	var out strings.Builder
	Must(t, run(t.Context(), strings.Fields("-sessions 100 -users 1000 -step 20ms -soak 1s -strict ../configs/strict.yaml -only tokens,limits,cold,crowd,create,refresh,provider,services,strict,scale,scim,soak"), &out))
	Contains(t, out.String(), "idle: ", "with session limits", "queries a request", "5000 sessions", "POST /user", "bcrypt alone", "refresh, ES256", "for each signature", "guarded by verify", "queries a second", "audit log by time", "adding one member", "the last quarter")
}

func TestAnotherServerCanBeLoaded(t *testing.T) {
	var out strings.Builder
	args := []string{"-against", "latchkey", "-step", "20ms", "-url"}
	Must(t, run(t.Context(), append(args, SQLite(t).Start("auth.require_verified_email=false").URL), &out))
	Contains(t, out.String(), "who am I", "refresh", "sign-in")
	Contains(t, fmt.Sprint(run(t.Context(), append(args, SQLite(t).Start().URL), &out)), "EMAIL_NOT_VERIFIED", "no verification")
}

func TestOnlyLoopbackIsAccepted(t *testing.T) {
	for address, accepted := range map[string]bool{
		"http://127.0.0.1:1": true, "http://[::1]:1": true, "postgres://u@localhost/db": true,
		"": false, "http://example.invalid": false, "http://localhost.example.invalid": false, "postgres://localhost/db?host=example.invalid": false,
	} {
		_, err := loopback(address)
		Equal(t, address, err == nil, accepted)
	}
}

func TestAWrongAnswerEndsALoad(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "somebody else") }))
	defer server.Close()
	l := reading("who am I", &process{url: server.URL}, []person{personAt(1)}, (*person).whoAmI)
	Contains(t, fmt.Sprint(l.round(t.Context(), time.Minute)), "lacks")
}

func TestPercentiles(t *testing.T) {
	r := result{spent: 4 * time.Second}
	for i := range 200 {
		r.took = append(r.took, time.Duration(200-i))
	}
	Equal(t, "percentiles", []time.Duration{r.percentile(50), r.percentile(95), r.percentile(99)}, []time.Duration{100, 190, 198})
	Equal(t, "rate", r.perSecond(), 50)
}
