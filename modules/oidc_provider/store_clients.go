package oidc_provider

import (
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

const (
	keyTable      = "lk_oidc_keys"
	clientTable   = "lk_oidc_clients"
	declaredTable = "lk_oidc_declared"
)

func clientByID(tx *database.Tx, id string) *gorm.DB {
	return tx.Table(clientTable).Where("id = ?", id)
}

func oneClient(query *gorm.DB) (*client, error) {
	var c client
	if err := database.OrMissing(query.Find(&c), errNoClient); err != nil {
		return nil, err
	}
	return &c, nil
}

func findClient(tx *database.Tx, id string) (*client, error) { return oneClient(clientByID(tx, id)) }

// The SQLite driver leaves these locks out, and its one writer needs none.

func lockClient(tx *database.Tx, id string) (*client, error) {
	return oneClient(clientByID(tx, id).Clauses(clause.Locking{Strength: clause.LockingStrengthUpdate}))
}

// shareClient fails where the row is gone, or is that of a later client with the same id.
func shareClient(tx *database.Tx, c *client) error {
	_, err := oneClient(clientByID(tx, c.ID).Where("created_at = ?", c.CreatedAt).Select("id").Clauses(clause.Locking{Strength: "KEY SHARE"}))
	return err
}

func keepClient(tx *database.Tx, c *client, until time.Time) error {
	return database.OrMissing(clientByID(tx, c.ID).Where("created_at = ?", c.CreatedAt).UpdateColumns(map[string]any{"used": true, "expires_at": until}), errNoClient)
}

func ageDocument(tx *database.Tx, id string, freshUntil time.Time) error {
	return clientByID(tx, id).UpdateColumn("fresh_until", freshUntil).Error
}

func insertClient(tx *database.Tx, c *client) error {
	return database.OrMissing(tx.DB().Table(clientTable).Clauses(clause.OnConflict{DoNothing: true}).Create(c), errIDTaken)
}

func updateClient(tx *database.Tx, c *client) error {
	return database.OrMissing(clientByID(tx, c.ID).Select("*").Omit("tenant_id", "id").UpdateColumns(c), errNoClient)
}

func removeClient(tx *database.Tx, id string) error {
	return database.OrMissing(clientByID(tx, id).Delete(nil), errNoClient)
}

// dropUnusedClients deletes all but the newest of those that have registered themselves and were never allowed, and returns their ids.
func dropUnusedClients(tx *database.Tx, keep int) (ids []string, err error) {
	unused := func() *gorm.DB { return tx.Table(clientTable).Where("NOT used AND expires_at IS NOT NULL") }
	if err := unused().Order("created_at DESC, id DESC").Offset(keep).Limit(100).Pluck("id", &ids).Error; err != nil || len(ids) == 0 {
		return nil, err
	}
	return ids, unused().Where("id IN ?", ids).Delete(nil).Error
}

func managedClients(tx *database.Tx) *gorm.DB {
	return tx.Table(clientTable).Where("source = ?", fromAdministrator)
}

func countManagedClients(tx *database.Tx) (count int64, err error) {
	err = managedClients(tx).Count(&count).Error
	return count, err
}

func listEditors(tx *database.Tx) (clients []client, err error) {
	err = managedClients(tx).Select("id", "name", "editors").Order("created_at, id").Find(&clients).Error
	return clients, err
}

func clientsWithResources(tx *database.Tx) (clients []client, err error) {
	err = managedClients(tx).Select("id", "resources").Where("resources <> '[]'").Find(&clients).Error
	return clients, err
}

func unexpiredClients(tx *database.Tx, now time.Time) *gorm.DB {
	return tx.Table(clientTable).Where("(expires_at IS NULL OR expires_at > ?)", now)
}

func countClients(tx *database.Tx, now time.Time) (count int64, err error) {
	err = unexpiredClients(tx, now).Count(&count).Error
	return count, err
}

func listStoredClients(tx *database.Tx, now time.Time, offset, limit int) (clients []*client, err error) {
	err = unexpiredClients(tx, now).Order("expires_at IS NOT NULL, created_at DESC, id DESC").Offset(offset).Limit(limit).Find(&clients).Error
	return clients, err
}

// clientsAfter returns a batch in the order of their ids.
func clientsAfter(tx *database.Tx, now time.Time, id string, limit int) (clients []client, err error) {
	err = unexpiredClients(tx, now).Where("id > ?", id).Order("id").Limit(limit).Find(&clients).Error
	return clients, err
}

// clientBirths returns when each of these clients was created, which distinguishes it from another client with the same id.
func clientBirths(tx *database.Tx, ids []string) (map[string]time.Time, error) {
	clients, err := portable.Find[client](tx.Table(clientTable).Select("id", "created_at"), "id", tidy(ids))
	births := make(map[string]time.Time, len(clients))
	for _, c := range clients {
		births[c.ID] = c.CreatedAt
	}
	return births, err
}

type declaredRow struct{ TenantID, ID, BackchannelLogoutURI string }

func (r declaredRow) client() *client {
	return &client{TenantID: r.TenantID, ID: r.ID, Source: fromSettings, BackchannelLogoutURI: r.BackchannelLogoutURI}
}

func noteDeclared(tx *database.Tx, c *client) error {
	_, err := insertNew(tx, declaredTable, declaredRow{c.TenantID, c.ID, c.BackchannelLogoutURI})
	return err
}

// onceDeclared returns as much of a client as has been noted, or errNoClient.
func onceDeclared(tx *database.Tx, id string) (*client, error) {
	var row declaredRow
	if err := database.OrMissing(tx.Table(declaredTable).Where("id = ?", id).Find(&row), errNoClient); err != nil {
		return nil, err
	}
	return row.client(), nil
}

func listDeclared(tx *database.Tx) (rows []declaredRow, err error) {
	err = tx.Table(declaredTable).Find(&rows).Error
	return rows, err
}

func renoteDeclared(tx *database.Tx, c *client) error {
	return tx.Table(declaredTable).Where("id = ?", c.ID).Update("backchannel_logout_uri", c.BackchannelLogoutURI).Error
}

// forgetDeclared also deletes the client's consents.
func forgetDeclared(tx *database.Tx, id string) error {
	if err := tx.Table(consentTable).Where("client_id = ? AND stored_id IS NULL", id).Delete(nil).Error; err != nil {
		return err
	}
	return tx.Table(declaredTable).Where("id = ?", id).Delete(nil).Error
}
