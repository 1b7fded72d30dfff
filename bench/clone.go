package main

import (
	"crypto"
	"crypto/x509"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// crowd is more signed-in people than could be signed in one by one. One person signs in,
// and the others get copies of that person's rows and of their token's claims.
type crowd struct {
	people []person
	// signedIn are further people, who have signed in and so have refresh tokens and passwords.
	signedIn []person
	// key checks their tokens.
	key crypto.PublicKey
}

// row is a table's row by column, so that a copy has whatever columns the table has.
type row = map[string]any

// shape is the size of a crowd, the number of tenants that it is spread over, and the number who sign in. The last two are at least 1.
type shape struct{ size, tenants, signedIn int }

// serveCrowd starts a server on a new database with a crowd.
func (s *site) serveCrowd(of shape, more settings) (server *process, c crowd, db settings, err error) {
	if db, err = s.newDatabase(); err != nil {
		return nil, c, nil, err
	}
	db["auth.access_token_expiry"] = "12h"
	maps.Copy(db, more)
	of.signedIn = max(of.signedIn, 1)
	if _, _, err := s.importUsers(db, of.signedIn); err != nil {
		return nil, c, nil, err
	}
	if c.signedIn, err = s.openSessions(db, of.signedIn, of.signedIn); err != nil {
		return nil, c, nil, err
	}
	err = s.inProcess(db, func(m modules) error {
		c.people = make([]person, of.size)
		for n := range c.people {
			c.people[n] = personAt(of.signedIn + n)
			c.people[n].tenant, c.people[n].session = tenantAt(n*of.tenants/of.size), kit.NewID()
		}
		if err := s.copyRows(m, c.signedIn[0], c.people); err != nil {
			return err
		}
		c.key, err = s.copyTokens(m, c.signedIn[0], c.people)
		return errors.Join(err, s.settle(m))
	})
	if err == nil {
		server, err = s.start(s.command(db, "serve"))
	}
	return server, c, db, err
}

func tenantAt(n int) string {
	if n == 0 {
		return kit.DefaultTenant
	}
	return fmt.Sprint("tenant_", n)
}

func (s *site) copyRows(m modules, first person, people []person) error {
	ctx := database.WithTimeout(s.ctx, time.Hour)
	tables := []struct {
		name, owner string
		original    row
		differences func(*person) row
	}{
		{"lk_users", "id", row{}, func(p *person) row {
			return row{"id": p.id, "email": p.email, "email_key": p.email, "first_name": p.first, "last_name": p.last}
		}},
		{"lk_user_roles", "user_id", row{}, func(p *person) row { return row{"user_id": p.id} }},
		{"lk_sessions", "user_id", row{}, func(p *person) row { return row{"id": p.session, "user_id": p.id} }},
	}
	err := m.Database.Read(ctx, kit.DefaultTenant, func(tx *database.Tx) (err error) {
		for _, t := range tables {
			err = errors.Join(err, tx.Table(t.name).Where(t.owner+" = ?", first.id).Take(&t.original).Error)
		}
		return err
	})
	for len(people) > 0 && err == nil {
		tenant := people[0].tenant
		end := slices.IndexFunc(people, func(p person) bool { return p.tenant != tenant })
		if end < 0 {
			end = len(people)
		}
		members := people[:end]
		people = people[end:]
		err = m.Database.Write(ctx, tenant, func(tx *database.Tx) (err error) {
			if s.admin == "" {
				err = tx.DB().Exec("PRAGMA cache_size = -500000").Error
			}
			if tenant != kit.DefaultTenant && err == nil {
				_, err = m.Tenants.Create(tx.Context(), tenant, tenant)
			}
			for _, t := range tables {
				for some := range slices.Chunk(members, 20) {
					rows := make([]row, len(some))
					for i := range some {
						rows[i] = maps.Clone(t.original)
						maps.Copy(rows[i], t.differences(&some[i]))
						rows[i]["tenant_id"] = tenant
					}
					if err == nil {
						err = tx.DB().Table(t.name).Create(rows).Error
					}
				}
			}
			return err
		})
	}
	return err
}

// copyTokens signs with the server's own key, and returns its public half.
func (s *site) copyTokens(m modules, first person, people []person) (crypto.PublicKey, error) {
	original := jwt.MapClaims{}
	token, _, err := jwt.NewParser().ParseUnverified(first.access, original)
	if err != nil {
		return nil, err
	}
	var stored struct {
		ID, Algorithm string
		PrivateKey    []byte
	}
	if err := m.Database.GetDB().Table("lk_signing_keys").Where("id = ?", token.Header["kid"]).Take(&stored).Error; err != nil {
		return nil, err
	}
	der, err := m.Keyring.Key("auth.signing_keys").Decrypt(stored.PrivateKey, stored.ID+" "+stored.Algorithm)
	if err != nil {
		return nil, err
	}
	private, err := x509.ParsePKCS8PrivateKey(der)
	if err != nil {
		return nil, err
	}
	signing := &load{name: "signing", clients: runtime.GOMAXPROCS(0), limit: len(people), work: func(_ *client, _, n int) (err error) {
		p, claims := &people[n], maps.Clone(original)
		maps.Copy(claims, jwt.MapClaims{"jti": kit.NewID(), "tenant_id": p.tenant, "sub": p.id, "user_id": p.id, "sid": p.session, "email": p.email})
		p.access, err = (&jwt.Token{Method: token.Method, Header: token.Header, Claims: claims}).SignedString(private)
		return err
	}}
	return private.(crypto.Signer).Public(), signing.round(s.ctx, time.Hour)
}
