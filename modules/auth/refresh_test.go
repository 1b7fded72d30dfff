package auth_test

import (
	"encoding/base64"
	"regexp"
	"slices"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestParallelRefreshesHaveOneWinner(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		replicas := []*Server{env.Start(), env.Start()}
		token := replicas[0].Login("admin").RefreshToken
		for range 5 {
			answers := Race(20, func(i int) *Response { return replicas[i%2].Refresh(token) })
			Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 1, "INVALID_REFRESH_TOKEN": 19})
			winner := replicas[0].SessionOf(answers[slices.IndexFunc(answers, func(r *Response) bool { return r.Status == 200 })])
			winner.Get("/auth/me").OK()
			token = winner.RefreshToken
		}
	})
}

func TestReuseAfterTheWindowEndsTheSession(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		first, other := s.Login("admin"), s.Login("admin")
		second := s.SessionOf(s.Refresh(first.RefreshToken).OK())
		env.Advance(9 * time.Second)
		third := s.SessionOf(s.Refresh(second.RefreshToken).OK())

		s.Refresh(first.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")
		third.Get("/auth/me").OK()

		// Each token has its own window: the second is still in it, the first is not.
		env.Advance(2 * time.Second)
		s.Refresh(second.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")
		third.Get("/auth/me").OK()
		for range 2 {
			s.Refresh(first.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")
		}
		third.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		s.Refresh(third.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")
		other.Get("/auth/me").OK()
		Equal(t, "thefts recorded", len(s.Events("session.reuse_detected")), 1)
	})
}

func TestRetryGetsTheSameSuccessor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.refresh_retry=true")
		first := s.Login("admin")
		answers := Race(20, func(int) *Response { return s.Refresh(first.RefreshToken) })
		successor := answers[0].Text("token.refresh_token")
		for _, r := range answers {
			s.SessionOf(r.OK().Has("token.refresh_token", successor)).Get("/auth/me").OK()
		}
		last := s.SessionOf(s.Refresh(successor).OK())

		env.Advance(11 * time.Second)
		s.Refresh(successor).Want(401, "INVALID_REFRESH_TOKEN")
		last.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
	})
}

func TestRefreshTakesConstantStorage(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		first := s.Login("admin").RefreshToken
		token := first
		sizeAfter := func(refreshes int) int {
			for range refreshes {
				token = s.Refresh(token).OK().Text("token.refresh_token")
			}
			return len(regexp.MustCompile(`(?m)^river_.*\n`).ReplaceAllString(s.Dump("default"), ""))
		}
		published := len(s.Events(""))
		Equal(t, "bytes stored", sizeAfter(40), sizeAfter(40))
		Equal(t, "events", len(s.Events("")), published)

		s.Refresh(first).Want(401)
		s.Refresh(token).Want(401)
		Equal(t, "thefts recorded", len(s.Events("session.reuse_detected")), 1)
	})
}

func TestAlteredRefreshTokenIsUnknown(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		first := s.Login("admin")
		current := s.Refresh(first.RefreshToken).OK().Text("token.refresh_token")
		env.Advance(time.Minute)
		raw, err := base64.RawURLEncoding.DecodeString(current)
		Must(t, err)
		for i := range raw {
			altered := slices.Clone(raw)
			altered[i] ^= 1
			text := base64.RawURLEncoding.EncodeToString(altered)
			s.Refresh(text).Want(401, "INVALID_REFRESH_TOKEN")
			s.Post("/auth/logout", J{"refresh_token": text}).Want(404)
		}
		s.Refresh(current).OK()
	})
}

func TestSignOutRacingRefreshLeavesNothingLive(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		for range 5 {
			session := s.Login("admin")
			answers := Race(2, func(i int) *Response {
				return s.Post([]string{"/auth/refresh", "/auth/logout"}[i], J{"refresh_token": session.RefreshToken})
			})
			answers[1].OK()
			if answers[0].Status == 200 {
				session = s.SessionOf(answers[0])
			}
			session.Get("/auth/me").Want(401)
			s.Refresh(session.RefreshToken).Want(401)
		}
	})
}

func TestAccessTokenDoesNotOutliveItsSession(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.refresh_token_expiry=1m")
		admin := s.SessionOf(s.TryLogin("admin", Password).OK().Has("token.expires_in", "60"))
		admin.Get("/auth/me").OK()
		env.Advance(time.Minute)
		admin.Get("/auth/me").Want(401, "TOKEN_EXPIRED")
	})
}
