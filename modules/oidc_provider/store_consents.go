package oidc_provider

import (
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

const consentTable = "lk_oidc_consents"

type consentRow struct {
	TenantID, UserID, ClientID string
	// StoredID is nil where the client is declared in the settings.
	StoredID                  *string
	Scopes, Resources, Places database.List[string]
	CreatedAt                 time.Time
}

func newConsent(userID string, c *client, now time.Time) consentRow {
	row := consentRow{TenantID: c.TenantID, UserID: userID, ClientID: c.ID, CreatedAt: now}
	if c.Source != fromSettings {
		row.StoredID = &c.ID
	}
	return row
}

// isFor tells a client in the settings from a stored one that has, or had, the same id.
func (r consentRow) isFor(c *client) bool { return (r.StoredID == nil) == (c.Source == fromSettings) }

func consentsOf(tx *database.Tx, userID string) *gorm.DB {
	return tx.Table(consentTable).Where("user_id = ?", userID)
}

func findConsent(tx *database.Tx, userID, clientID string) (consentRow, bool, error) {
	return database.One[consentRow](consentsOf(tx, userID).Where("client_id = ?", clientID))
}

func listConsents(tx *database.Tx, userID string) (rows []consentRow, err error) {
	err = consentsOf(tx, userID).Find(&rows).Error
	return rows, err
}

func consentsOfAll(tx *database.Tx, userIDs []string) ([]consentRow, error) {
	return portable.Find[consentRow](tx.Table(consentTable).Order("user_id, client_id"), "user_id", userIDs)
}

// saveConsent requires the caller to have locked the user's row.
func saveConsent(tx *database.Tx, row consentRow) error {
	if _, err := deleteConsent(tx, row.UserID, row.ClientID); err != nil {
		return err
	}
	return tx.DB().Table(consentTable).Create(&row).Error
}

func deleteConsent(tx *database.Tx, userID, clientID string) (bool, error) {
	return changed(consentsOf(tx, userID).Where("client_id = ?", clientID).Delete(nil))
}

func deleteConsents(tx *database.Tx, userID string) error {
	return consentsOf(tx, userID).Delete(nil).Error
}

func changed(result *gorm.DB) (bool, error) { return result.RowsAffected > 0, result.Error }
