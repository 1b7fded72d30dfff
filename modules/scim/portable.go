package scim

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

type tokenLine struct {
	portable.Record
	Token scimToken `json:"token"`
	Hash  []byte    `json:"hash"`
}

type groupLine struct {
	portable.Record
	Group groupRow `json:"group"`
}

func (m *provisioner) part() portable.Part {
	anyIn := func(table string) func(*database.Tx) (bool, error) {
		return func(tx *database.Tx) (bool, error) { return hasRows(tx, table) }
	}
	return portable.Part{Module: "scim", Export: exportUsers, Sift: siftUsers, Import: importUsers, Records: []portable.Records{
		{Type: portable.SCIMTokenType, Any: anyIn(tokenTable), Export: exportTokens, Import: m.importToken},
		{Type: portable.SCIMGroupType, Any: anyIn(groupTable), Export: exportGroups, Import: m.importGroup},
	}}
}

func exportTokens(tx *database.Tx, write func(portable.Line) error) error {
	all, err := listTokens(tx)
	for i := 0; i < len(all) && err == nil; i++ {
		err = write(tokenLine{portable.Record{Type: portable.SCIMTokenType, TenantID: tx.TenantID(), ID: all[i].ID}, all[i], all[i].Hash})
	}
	return err
}

func checkID(id string) error {
	if id == "" || len(id) > 128 || id != ident.OneLine(id) {
		return errors.New("its id must be one line of 1 to 128 characters")
	}
	return nil
}

func (m *provisioner) importToken(tx *database.Tx, read func(any) error, dryRun bool) error {
	var line tokenLine
	if err := read(&line); err != nil {
		return err
	}
	given := line.Token
	t, problems := newSCIMToken{Name: given.Name, Domains: given.Domains, Connection: given.Connection()}.clean()
	if len(line.Hash) == 0 {
		problems.Check("hash", bind.ErrRequired)
	}
	all, err := listTokens(tx)
	if err := cmp.Or(problems.Err(), checkID(line.ID), err); err != nil {
		return err
	}
	if slices.ContainsFunc(all, func(here scimToken) bool { return here.ID == line.ID || bytes.Equal(here.Hash, line.Hash) }) {
		return portable.ErrPresent
	}
	if dryRun {
		return nil
	}
	t.TenantID, t.ID, t.Hash, t.CreatedBy = tx.TenantID(), line.ID, line.Hash, ident.OneLine(given.CreatedBy)
	t.CreatedAt, t.LastUsedAt = *portable.InUTC(&given.CreatedAt), portable.InUTC(given.LastUsedAt)
	return m.addToken(tx, t)
}

func exportGroups(tx *database.Tx, write func(portable.Line) error) error {
	all, err := allGroups(tx)
	for i := 0; i < len(all) && err == nil; i++ {
		err = write(groupLine{portable.Record{Type: portable.SCIMGroupType, TenantID: tx.TenantID(), ID: all[i].ID}, all[i]})
	}
	return err
}

var realmOfDomains = lazy.Regexp(`^domains:[0-9a-f]{64}$`)

func (m *provisioner) importGroup(tx *database.Tx, read func(any) error, dryRun bool) error {
	var line groupLine
	if err := cmp.Or(read(&line), checkID(line.ID)); err != nil {
		return err
	}
	g, _, err := edited(line.Group, []operation{{"replace", target{name: "displayName"}, line.Group.Name}, {"replace", target{name: "externalId"}, line.Group.ExternalID}})
	if err != nil {
		return err
	}
	connection := *cmp.Or(g.ConnectionID, new(""))
	if g.ConnectionID == nil && !realmOfDomains().MatchString(g.Realm) || g.ConnectionID != nil && g.Realm != realmOf(connection, nil) {
		return errors.New("its realm is not that of its connection, or of a list of domains")
	}
	g.TenantID, g.ID, g.CreatedAt, g.UpdatedAt = tx.TenantID(), line.ID, *portable.InUTC(&g.CreatedAt), *portable.InUTC(&g.UpdatedAt)
	if _, err := findAnyGroup(tx, g.ID); !errors.Is(err, errNoGroup) {
		return cmp.Or(err, portable.ErrPresent)
	}
	if dryRun {
		return checkGroupName(tx, g)
	}
	if err := m.checkConnection(tx, connection); err != nil {
		return err
	}
	return putGroup(tx, g)
}

func exportUsers(tx *database.Tx, batch portable.Batch) error {
	byID, ids := batch.ByID()
	rows, err := findUserRows(tx, ids...)
	for _, row := range rows {
		byID[row.UserID].SCIM = &portable.SCIMUser{
			UserName: row.UserName, ExternalID: row.ExternalID, Attributes: kit.Object(row.Attributes),
			Created: row.Created, Deactivated: row.Deactivated, Deleted: row.UserNameKey == nil, UpdatedAt: row.UpdatedAt,
		}
	}
	if err != nil {
		return err
	}
	members, err := memberRowsOf(tx, ids)
	for _, row := range members {
		u := byID[row.UserID]
		u.SCIM = cmp.Or(u.SCIM, &portable.SCIMUser{})
		u.SCIM.Groups = append(u.SCIM.Groups, row.GroupID)
	}
	return err
}

func siftUsers(_ *database.Tx, batch portable.Batch) error {
	for _, u := range batch {
		if u.SCIM == nil {
			continue
		}
		_, nameErr := ident.Name(u.SCIM.UserName)
		_, idErr := ident.Name(u.SCIM.ExternalID)
		if err := cmp.Or(nameErr, idErr); err != nil {
			u.Refusal = fmt.Errorf("scim's user_name and external_id %w", err)
		}
	}
	return nil
}

func importUsers(tx *database.Tx, batch portable.Batch) error {
	var rows []userRow
	var members []memberRow
	for _, u := range batch {
		s := cmp.Or(u.SCIM, &portable.SCIMUser{})
		for _, id := range slices.Compact(slices.Sorted(slices.Values(s.Groups))) {
			members = append(members, memberRow{tx.TenantID(), id, u.ID})
		}
		if s.UserName == "" { // The directory has at most put them in a group.
			continue
		}
		row := userRow{
			TenantID: tx.TenantID(), UserID: u.ID, UserName: s.UserName, ExternalID: s.ExternalID, Attributes: cmp.Or(string(s.Attributes), "{}"),
			Created: s.Created, Deactivated: s.Deactivated, UpdatedAt: *portable.InUTC(&s.UpdatedAt),
		}
		if !s.Deleted {
			row.UserNameKey = new(ident.Key(s.UserName))
		}
		rows = append(rows, row)
	}
	return cmp.Or(portable.Insert(tx, userTable, rows), portable.Insert(tx, memberTable, members))
}
