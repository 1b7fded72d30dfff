package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

const byTime = "audit log by time"

// sized is a server with so many users and audit entries.
type sized struct {
	users      int
	db         settings
	server     *process
	people     []person
	admin      string // an access token
	importTook time.Duration
	importPeak float64
}

// scale runs the same work against two sizes of database, in turn.
func (s *site) scale() (err error) {
	small, large := &sized{users: s.users / 10}, &sized{users: s.users}
	for _, z := range []*sized{small, large} {
		if z.db, err = s.newDatabase(); err != nil {
			return err
		}
		if z.importTook, z.importPeak, err = s.importUsers(z.db, z.users); err != nil {
			return err
		}
		s.line("  import of %d users: %.1f s, %s", z.users, z.importTook.Seconds(), atMost("MiB", z.importPeak, 200))
		if err := s.fillAuditLog(z.db); err != nil {
			return err
		}
	}
	s.line("  ten times the rows: %s", atMost("times as long", large.importTook.Seconds()/small.importTook.Seconds(), 12))
	if err := cmp.Or(s.serveSized(small), s.serveSized(large)); err != nil {
		return err
	}
	few, many := small.loads(), large.loads()
	for i := range few {
		if err := cmp.Or(s.cacheFile(small.db), s.cacheFile(large.db), alternateIn(s.ctx, 6, s.step/4, few[i], many[i])); err != nil {
			return err
		}
		most := 1.5
		if many[i].name == byTime {
			most = 1.3
		}
		s.row(many[i], large.server, fmt.Sprintf("%.0f a second at a tenth; %s", few[i].perSecond(), atMost("times", few[i].perSecond()/many[i].perSecond(), most)))
	}
	return nil
}

// cacheFile reads a SQLite database into the system's page cache, which some machines empty after a minute of disuse.
// A load's warm-up would bring back all that it reads of a small database, but only part of a large one.
func (s *site) cacheFile(db settings) error {
	if s.admin != "" {
		return nil
	}
	file, err := os.Open(db.sqliteFile())
	if err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, file)
	return errors.Join(err, file.Close())
}

func (s *site) serveSized(z *sized) (err error) {
	if z.people, err = s.openSessions(z.db, min(2000, s.users/10), z.users); err != nil {
		return err
	}
	if z.server, err = s.start(s.command(z.db, "serve")); err != nil {
		return err
	}
	z.admin, err = signInAdmin(z.server)
	return cmp.Or(err, s.useEach(z.server, z.people))
}

func (z *sized) loads() []*load {
	// Each request is about another user, drawn from all of them.
	asAdmin := func(name string, ask func(p person, created time.Time) (path, want string)) *load {
		return &load{name: name, url: z.server.url, clients: 8, work: func(c *client, _, n int) error {
			n = n * 7919 % z.users
			path, want := ask(personAt(n), createdAt(n))
			return c.check(request{path: "/apis/v1" + path, token: z.admin, want: want})
		}}
	}
	const audit = "/audit-logs?"
	return []*load{
		reading("who am I", z.server, z.people, (*person).whoAmI),
		changing("refresh", z.server, 16, z.people, (*person).refreshTokens),
		changing("sign-in", z.server, 4, z.people, (*person).signIn),
		asAdmin("user by id", func(p person, _ time.Time) (string, string) { return "/user/" + p.id, p.email }),
		asAdmin("search by the start of a name", func(p person, _ time.Time) (string, string) { return "/users?keywords=" + p.last[:12], p.id }),
		asAdmin("search by the start of an address", func(p person, _ time.Time) (string, string) { return "/users?keywords=" + p.email[:17], p.id }),
		asAdmin("audit log", func(person, time.Time) (string, string) { return audit, "user.logged_in" }),
		asAdmin("audit log by actor", func(p person, _ time.Time) (string, string) { return audit + "actor_id=" + p.id, p.id }),
		asAdmin("audit log by resource", func(p person, _ time.Time) (string, string) { return audit + "resource_id=" + p.id, p.id }),
		asAdmin("audit log by action", func(person, time.Time) (string, string) { return audit + "action_type=role.assign", "user_role" }),
		asAdmin("audit log by resource type", func(person, time.Time) (string, string) { return audit + "resource_type=user_role", "role.assign" }),
		asAdmin(byTime, func(p person, at time.Time) (string, string) {
			return audit + "from=" + at.AddDate(0, 0, -1).Format(time.RFC3339) + "&to=" + at.Format(time.RFC3339), p.id
		}),
	}
}
