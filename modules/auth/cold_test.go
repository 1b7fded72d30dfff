package auth_test

import (
	"fmt"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
)

func TestAStoredSessionKeepsEveryField(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		ada := s.AddUser("ada")
		Must(t, s.Database.Write(t.Context(), "default", func(tx *database.Tx) error {
			for seed := range uint64(50) {
				want, got, err := auth.StoreAndLoad(tx, seed, fmt.Sprint("s", seed), ada.ID)
				Must(t, err)
				Equal(t, "the session", got, want)
			}
			return nil
		}))
	})
}

func TestFirstUsesAtOnceEachGetTheirOwnVerdict(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		issuer := env.Start()
		var sessions []*Session
		for _, tenant := range []string{"acme", "globex", "initech"} {
			issuer.AddTenant(tenant)
			for i := range 8 {
				name := fmt.Sprint("user", i)
				issuer.AddUser(tenant + "/" + name)
				session := issuer.In(tenant).Login(name)
				if sessions = append(sessions, session); i%4 == 0 {
					session.Post("/auth/logout", J{}).OK()
				}
			}
		}
		replica := env.Start()
		for i, answer := range Race(len(sessions), func(i int) *Response { return replica.As(sessions[i].AccessToken).Get("/auth/me") }) {
			if i%4 == 0 {
				answer.Want(401, "SESSION_NOT_FOUND")
			} else {
				answer.OK().Has("user.id", sessions[i].UserID)
			}
		}
	})
}
