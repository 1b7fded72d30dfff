package sso

import (
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

// connectionLine is a connection in an export. Its secret is not encrypted there, and neither is an authenticator's.
type connectionLine struct {
	portable.Record
	Connection company.Connection `json:"connection"`
	Secret     string             `json:"secret,omitempty"`
	Editors    []string           `json:"editors,omitempty"`
}

func (m *sso) part() portable.Part {
	return portable.Part{Module: "sso", Export: exportGiven, Sift: siftGiven, Import: importGiven, Records: []portable.Records{{
		Type: portable.ConnectionType, Export: m.exportConnections, Import: m.importConnection,
		Any: func(tx *database.Tx) (bool, error) {
			all, err := listConnections(tx)
			return len(all) > 0, err
		},
	}}}
}

func (m *sso) exportConnections(tx *database.Tx, write func(portable.Line) error) error {
	all, err := m.allConnections(tx)
	for i := 0; i < len(all) && err == nil; i++ {
		c := all[i]
		err = write(connectionLine{portable.Record{Type: portable.ConnectionType, TenantID: c.TenantID, ID: c.Key}, *c, c.Secret, c.Editors})
	}
	return err
}

// readConnection validates a line like a request, but contacts no server.
func (m *sso) readConnection(read func(any) error) (*company.Connection, error) {
	var line connectionLine
	if err := read(&line); err != nil {
		return nil, err
	}
	c := &line.Connection
	c.TenantID, c.Secret, c.Editors = line.TenantID, line.Secret, line.Editors
	if problems := m.checkIdentity(c.Key, c.Type); len(problems) > 0 {
		return nil, problems.Err()
	}
	shape := newConnection("", "", c.Type)
	if c.Key != line.ID || (c.OIDC == nil) != (shape.OIDC == nil) || (c.SAML == nil) != (shape.SAML == nil) || (c.LDAP == nil) != (shape.LDAP == nil) {
		return nil, errors.New("its key must be its id, and its settings those of its type")
	}
	problems := m.check(c)
	return c, problems.Err()
}

func (m *sso) importConnection(tx *database.Tx, read func(any) error, dryRun bool) error {
	c, err := m.readConnection(read)
	if err == nil && !dryRun {
		err = m.Params().RBAC.Lock(tx)
	}
	if err != nil {
		return err
	}
	switch here, err := m.findConnection(tx, c.Key); {
	case errors.Is(err, errNoConnection):
	case err != nil:
		return err
	case here.Type != c.Type || here.Issuer() != c.Issuer():
		return errors.New("the tenant has a connection of this key with another issuer, which would get its users; delete that one first")
	case c.Enforce && (!here.Enforce || slices.ContainsFunc(c.Domains, func(domain string) bool { return !slices.Contains(here.Domains, domain) })):
		return errors.New("the tenant has this connection, and does not enforce it as the export does; enforce it for the same domains, or delete it")
	default:
		return portable.ErrPresent
	}
	if err := m.checkRoom(tx, c); err != nil || dryRun {
		return err
	}
	return m.insert(tx, c)
}

func exportGiven(tx *database.Tx, batch portable.Batch) error {
	byID, ids := batch.ByID()
	rows, err := listGiven(tx, ids...)
	for _, row := range rows {
		u := byID[row.UserID]
		u.GivenRoles = append(u.GivenRoles, portable.GivenRole{Role: row.RoleKey, Connection: row.ConnectionID, Via: string(row.Via)})
	}
	return err
}

func siftGiven(_ *database.Tx, batch portable.Batch) error {
	for _, u := range batch {
		for i, given := range u.GivenRoles {
			if way := via(given.Via); way != viaSignIn && way != viaSCIM || slices.Contains(u.GivenRoles[:i], given) {
				u.Refusal = errors.New("each of sso_roles must be there once, with sign_in or scim as its via")
			}
		}
	}
	return nil
}

func importGiven(tx *database.Tx, batch portable.Batch) error {
	var rows []givenRow
	for _, u := range batch {
		for _, given := range u.GivenRoles {
			if slices.ContainsFunc(u.Roles, func(a portable.Assignment) bool { return a.Role == given.Role }) {
				rows = append(rows, givenRow{tx.TenantID(), u.ID, given.Role, given.Connection, via(given.Via)})
			}
		}
	}
	return insertGiven(tx, rows...)
}
