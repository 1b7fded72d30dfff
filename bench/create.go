package main

import (
	"errors"
	"fmt"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// newcomers is past the number of anybody in a crowd.
const newcomers = 1_000_000_000

// create has an administrator add users who have no password to one tenant.
func (s *site) create() error {
	// The tenant has users already, since PostgreSQL picks its indexes at random in an empty table.
	other, _, twin, err := s.serveCrowd(shape{size: s.sessions}, nil)
	if err != nil {
		return err
	}
	other.stop()
	server, _, db, err := s.serveCrowd(shape{size: s.sessions}, nil)
	if err != nil {
		return err
	}
	admin, err := signInAdmin(server)
	baselines, baselinesErr := s.serveBaselinesOn(twin)
	if err := errors.Join(err, baselinesErr); err != nil {
		return err
	}
	creating := func(name string, at *process, path string) *load {
		return &load{name: name, url: at.url, clients: 16, work: func(c *client, _, n int) error {
			address := personAt(newcomers + n).email
			return c.check(request{path: path, token: admin, body: `{"email":"` + address + `"}`, want: address})
		}}
	}
	bare, ours := creating("baseline: inserting the same rows", baselines, "/user"), creating("POST /user, 16 clients", server, "/apis/v1/user")
	if err := alternateIn(s.ctx, 5, s.step, bare, ours); err != nil {
		return err
	}
	s.row(bare, baselines, "")
	s.row(ours, server, ofBaseline(ours, bare, 0.7))
	server.stop()
	return s.compareRows(db, twin)
}

// compareRows fails unless both databases have as many rows for one of the users.
func (s *site) compareRows(ours, baseline settings) error {
	var counts [2][3]int64
	for i, db := range []settings{ours, baseline} {
		err := s.inProcess(db, func(m modules) error {
			return m.Database.Read(s.ctx, kit.DefaultTenant, func(tx *database.Tx) error {
				id := tx.Table("lk_users").Select("id").Where("email = ?", personAt(newcomers).email)
				return errors.Join(
					tx.Table("lk_user_terms").Where("user_id IN (?)", id).Count(&counts[i][0]).Error,
					tx.Table("lk_user_roles").Where("user_id IN (?)", id).Count(&counts[i][1]).Error,
					tx.Table("lk_audit_logs").Where("resource_id IN (?)", id).Count(&counts[i][2]).Error)
			})
		})
		if err != nil {
			return err
		}
	}
	if counts[0] != counts[1] {
		return fmt.Errorf("a user has %d search terms, roles and audit entries, and %d in the baseline", counts[0], counts[1])
	}
	return nil
}
