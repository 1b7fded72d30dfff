package main

import (
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/apptest/tempschema"
)

// site is one kind of database, and whatever a suite has started on it.
type site struct {
	options
	report
	ctx    context.Context
	folder string
	admin  string // PostgreSQL's URL, or "" for SQLite
	undo   []func() error
}

func (s *site) dialect() string {
	if s.admin == "" {
		return "SQLite"
	}
	return "PostgreSQL"
}

func (s *site) close() (err error) {
	for _, undo := range slices.Backward(s.undo) {
		err = errors.Join(err, undo())
	}
	s.undo = nil
	return err
}

// settings names one database, by full keys.
type settings map[string]string

func (db settings) sqliteFile() string { return filepath.Join(db["app.data_dir"], "latchkey.db") }

// newDatabase returns the shipped settings on an empty database. Rate limits are
// raised and still counted, and the access log is off.
func (s *site) newDatabase() (settings, error) {
	folder, err := os.MkdirTemp(s.folder, "data")
	if err != nil {
		return nil, err
	}
	s.undo = append(s.undo, func() error { return os.RemoveAll(folder) })
	const raised = "1000000000/1m"
	db := settings{
		"app.data_dir": folder, "http_server.port": "0", "http_server.access_log": "false", "user.default_admin_password": plainPassword,
		"rate_limit.login": raised, "rate_limit.register": raised, "rate_limit.mail": raised, "rate_limit.default": raised,
		"rbac.roles.user.permissions": checkedPermission,
	}
	if s.admin != "" {
		address, drop, err := tempschema.Make(s.admin)
		if err != nil {
			return nil, err
		}
		s.undo = append(s.undo, drop)
		db["database.url"], db["app.secret"] = address, rand.Text()+rand.Text()
	}
	return db, nil
}

func (s *site) command(db settings, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.ctx, s.binary, args...) //nolint:gosec // Whoever runs this names the binary.
	cmd.Dir = db["app.data_dir"]
	cmd.Env = slices.DeleteFunc(os.Environ(), func(pair string) bool { return strings.HasPrefix(pair, "LATCHKEY_") })
	for key, value := range db {
		cmd.Env = append(cmd.Env, "LATCHKEY_"+strings.ToUpper(strings.ReplaceAll(key, ".", "_"))+"="+value)
	}
	return cmd
}

func (s *site) start(cmd *exec.Cmd) (*process, error) {
	p, err := start(cmd)
	if err == nil {
		s.undo = append(s.undo, func() error { p.stop(); return nil })
	}
	return p, err
}

// serve starts a server on a new database with so many users, each signed in once.
func (s *site) serve(users int, more settings) (*process, []person, error) {
	db, err := s.newDatabase()
	if err != nil {
		return nil, nil, err
	}
	maps.Copy(db, more)
	if _, _, err := s.importUsers(db, users); err != nil {
		return nil, nil, err
	}
	people, err := s.openSessions(db, users, users)
	if err != nil {
		return nil, nil, err
	}
	server, err := s.start(s.command(db, "serve"))
	return server, people, err
}
