package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"go.yaml.in/yaml/v3"
	"golang.org/x/crypto/bcrypt"
)

// strict measures a server that has configs/strict.yaml, but for its rate limits.
func (s *site) strict() error {
	file, err := filepath.Abs(s.strictFile)
	if err != nil {
		return err
	}
	alone, err := bcryptAsIn(file)
	if err != nil {
		return err
	}
	const clients = 16
	server, c, db, err := s.serveCrowd(shape{size: s.sessions, signedIn: clients}, nil)
	if err != nil {
		return err
	}
	server.stop()
	if server, err = s.start(s.command(db, "serve", "--config", file)); err != nil {
		return err
	}
	for _, people := range [][]person{c.people, c.signedIn} {
		for i := range people {
			people[i].header = "X-Tenant-ID: default"
		}
	}
	signIns := changing("sign-in, 16 clients", server, clients, c.signedIn, (*person).signIn)
	// Each client's first sign-in replaces its user's Argon2id hash.
	if err := cmp.Or(signIns.round(s.ctx, 0), s.useEach(server, c.people)); err != nil {
		return err
	}
	cores := min(runtime.GOMAXPROCS(0), clients)
	calm := changing(fmt.Sprintf("sign-in, %d clients", cores), server, cores, c.signedIn, (*person).signIn)
	registration := registering(server, cores, c.signedIn[0].header)
	if err := alternate(s.ctx, 3*s.step, alone, signIns, calm, registration); err != nil {
		return err
	}
	s.row(alone, nil, "")
	s.row(signIns, server, ofBaseline(signIns, alone, 0.85))
	s.row(calm, server, lokstra(calm, 200))
	s.row(registration, server, lokstra(registration, 300))

	me, refresh := reading("GET /auth/me", server, c.people, (*person).whoAmI), changing("refresh", server, clients, c.signedIn, (*person).refreshTokens)
	if err := alternate(s.ctx, min(s.step, time.Second), me, refresh); err != nil {
		return err
	}
	s.row(me, server, lokstra(me, 100))
	s.row(refresh, server, "")
	return nil
}

// bcryptAsIn is the hash alone, on every core, at the cost that a settings file gives it.
func bcryptAsIn(file string) (*load, error) {
	var given struct {
		User struct {
			Cost int `yaml:"bcrypt_cost"`
		} `yaml:"user"`
	}
	text, err := os.ReadFile(file) //nolint:gosec // Whoever runs this names the file.
	if err == nil {
		err = yaml.Unmarshal(text, &given)
	}
	if err == nil && given.User.Cost == 0 {
		err = fmt.Errorf("%s does not set user.bcrypt_cost", file)
	}
	return &load{name: fmt.Sprintf("baseline: bcrypt alone, cost %d", given.User.Cost), clients: runtime.GOMAXPROCS(0), work: func(*client, int, int) error {
		_, err := bcrypt.GenerateFromPassword([]byte(plainPassword), given.User.Cost)
		return err
	}}, err
}
