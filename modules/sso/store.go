package sso

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	connectionTable = "lk_sso_connections"
	roleTable       = "lk_sso_roles"
	trialTable      = "lk_sso_trials"
)

var errNoConnection = kit.ErrNotFound.WithMessage("There is no such connection").Saying("oauth.error.no_such_provider")

type connectionRow struct {
	TenantID   string
	ID         string
	Type, Name string
	Domains    database.List[string]
	Enforce    bool
	Settings   string
	Secret     []byte
	Revision   string
	Editors    database.List[string]
}

// placeOf binds a ciphertext to its row.
func placeOf(parts ...string) string { return strings.Join(parts, " ") }

func queryConnections(tenantID, _ string) (pipeline.Statement, func() ([]company.Listed, error)) {
	byKey := map[string]company.Listed{} // The statement may run twice.
	scan := func(row pipeline.Row) error {
		var c company.Listed
		err := row.Scan(&c.Key, (*string)(&c.Type), &c.Name, &c.Domains, &c.Enforce)
		if err == nil {
			byKey[c.Key] = c
		}
		return err
	}
	statement := pipeline.Statement{SQL: "SELECT id, type, name, domains, enforce FROM " + connectionTable + " WHERE tenant_id = $1", Args: []any{tenantID}, Each: scan}
	return statement, func() ([]company.Listed, error) {
		return slices.SortedFunc(maps.Values(byKey), func(a, b company.Listed) int { return cmp.Compare(a.Key, b.Key) }), nil
	}
}

func listConnections(tx *database.Tx) ([]company.Listed, error) {
	return cache.Query[[]company.Listed](queryConnections).In(tx, wholeList)
}

func (m *sso) findConnection(tx *database.Tx, key string) (*company.Connection, error) {
	row, found, err := database.One[connectionRow](tx.Table(connectionTable).Where("id = ?", key))
	if err != nil || !found {
		return nil, cmp.Or(err, error(errNoConnection))
	}
	secret, err := m.seal.Decrypt(row.Secret, placeOf(connectionTable, row.TenantID, key))
	c := &company.Connection{TenantID: row.TenantID, Secret: string(secret), Revision: row.Revision, Editors: row.Editors}
	return c, cmp.Or(err, json.Unmarshal([]byte(row.Settings), c))
}

// allConnections returns complete copies from the database, not the shared ones from the cache.
func (m *sso) allConnections(tx *database.Tx) ([]*company.Connection, error) {
	listed, err := listConnections(tx)
	all := make([]*company.Connection, len(listed))
	for i := 0; i < len(listed) && err == nil; i++ {
		all[i], err = m.findConnection(tx, listed[i].Key)
	}
	return all, err
}

// putConnection adds or replaces a connection. The caller holds the tenant's lock.
func (m *sso) putConnection(tx *database.Tx, c *company.Connection) error {
	settings, err := json.Marshal(c)
	if err != nil {
		return err
	}
	row := connectionRow{
		TenantID: c.TenantID, ID: c.Key, Type: string(c.Type), Name: c.Name, Domains: c.Domains, Enforce: c.Enforce, Settings: string(settings),
		Secret: m.seal.Encrypt([]byte(c.Secret), placeOf(connectionTable, c.TenantID, c.Key)), Revision: c.Revision, Editors: c.Editors,
	}
	err = tx.DB().Table(connectionTable).Clauses(clause.OnConflict{
		Columns:   []clause.Column{{Name: "tenant_id"}, {Name: "id"}},
		DoUpdates: clause.AssignmentColumns([]string{"name", "domains", "enforce", "settings", "secret", "revision", "editors"}),
	}).Create(&row).Error
	return cmp.Or(err, m.lists.Invalidate(tx, wholeList), m.connections.Invalidate(tx, c.Key))
}

func (m *sso) removeConnection(tx *database.Tx, key string) error {
	return cmp.Or(tx.Table(connectionTable).Where("id = ?", key).Delete(nil).Error, m.lists.Invalidate(tx, wholeList), m.connections.Invalidate(tx, key))
}

// givenRow marks a user's role as one that a connection's groups gave.
type givenRow struct {
	TenantID, UserID, RoleKey, ConnectionID string
	Via                                     via
}

func listGiven(tx *database.Tx, userIDs ...string) ([]givenRow, error) {
	return portable.Find[givenRow](tx.Table(roleTable).Order("user_id, role_key, connection_id, via"), "user_id", userIDs)
}

func insertGiven(tx *database.Tx, rows ...givenRow) error {
	return portable.Insert(tx, roleTable, rows)
}

func deleteGiven(tx *database.Tx, row givenRow) error {
	return tx.Table(roleTable).Where("user_id = ? AND role_key = ? AND connection_id = ? AND via = ?", row.UserID, row.RoleKey, row.ConnectionID, string(row.Via)).Delete(nil).Error
}

func putTrial(tx *database.Tx, userID, key string, report []byte, expiry time.Time) error {
	return tx.DB().Exec("INSERT INTO "+trialTable+` (tenant_id, user_id, connection_id, report, expires_at) VALUES (?, ?, ?, ?, ?)
		ON CONFLICT (tenant_id, user_id, connection_id) DO UPDATE SET report = excluded.report, expires_at = excluded.expires_at`,
		tx.TenantID(), userID, key, report, expiry).Error
}

// findTrial returns nil where there is none.
func findTrial(tx *database.Tx, userID, key string, now time.Time) ([]byte, error) {
	row, _, err := database.One[struct{ Report []byte }](tx.Table(trialTable).Select("report").Where("user_id = ? AND connection_id = ? AND expires_at > ?", userID, key, now))
	return row.Report, err
}

func deleteTrials(tx *database.Tx, key string) error {
	return tx.Table(trialTable).Where("connection_id = ?", key).Delete(nil).Error
}
