package metrics_test

import (
	"net/http"
	"regexp"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestFigures(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("metrics.address=127.0.0.1:0")
		admin := s.Login("admin")
		s.TryLogin("admin", "wrong")
		for range 2 {
			admin.Get("/user/" + admin.UserID).OK()
		}
		s.Do("BREW", "/coffee/hunter2", nil).Want(404)
		s.Get("//metrics").Want(404)
		s.Post("/auth/password/forgot", J{"email": "admin@localhost"})
		s.Settle()

		address := regexp.MustCompile(`(http://\S+)/metrics"`).FindStringSubmatch(s.Log.String())[1]
		r, err := NewClient(t, address).Try(http.MethodGet, "//metrics", nil)
		Must(t, err)
		Contains(t, r.OK().Body,
			`latchkey_http_requests_total{method="GET",route="/apis/v1/user/:id",status="200"} 2`,
			`latchkey_http_request_duration_seconds_count{method="POST",route="/apis/v1/auth/login"} 2`,
			`latchkey_sign_ins_total{outcome="success",route="/apis/v1/auth/login"} 1`,
			`latchkey_sign_ins_total{outcome="INVALID_CREDENTIALS",route="/apis/v1/auth/login"} 1`,
			`latchkey_job_attempts_total{queue="mail",status="sent"} 1`, `latchkey_jobs_waiting{queue="mail"}`,
			`latchkey_cache_hits_total{cache="auth.sessions"}`, "latchkey_hash_waiting 0", "latchkey_feed_lag_seconds",
			`latchkey_db_connections_max{pool="main"} 6`, "go_goroutines")
		Lacks(t, "the figures", r.Body, admin.UserID, "hunter2", "BREW", `latchkey_cache_misses_total{cache="auth.sessions"} 0`)
	})
}
