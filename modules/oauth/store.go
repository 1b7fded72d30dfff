package oauth

import (
	"cmp"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	identityTable = "lk_oauth_identities"
	unlinkedTable = "lk_oauth_unlinked"
	ticketTable   = "lk_oauth_tickets"
)

type identityRow struct {
	TenantID  string
	Provider  string
	Subject   string
	UserID    string
	CreatedAt time.Time
}

func findHolder(tx *database.Tx, who identity) (string, error) {
	row, _, err := database.One[identityRow](tx.Table(identityTable).Where("provider = ? AND subject = ?", who.Provider, who.Subject))
	return row.UserID, err
}

// putIdentity replaces any row that no longer counts.
func putIdentity(tx *database.Tx, userID string, who identity, now time.Time) error {
	err := tx.Table(identityTable).Where("provider = ? AND (subject = ? OR user_id = ?)", who.Provider, who.Subject, userID).Delete(nil).Error
	if err != nil {
		return err
	}
	return tx.DB().Table(identityTable).
		Create(&identityRow{TenantID: tx.TenantID(), Provider: who.Provider, Subject: who.Subject, UserID: userID, CreatedAt: now}).Error
}

// listIdentities returns a user's identities at the providers that the user still lists.
func listIdentities(tx *database.Tx, u user.User) (rows []identityRow, err error) {
	err = tx.Table(identityTable).Where("user_id = ? AND provider IN ?", u.ID, u.OAuthProviders).Find(&rows).Error
	return rows, err
}

// retireIdentity moves a user's identity at a provider to the table of unlinked ones.
func retireIdentity(tx *database.Tx, userID, provider string) error {
	const columns = "tenant_id, user_id, provider, subject, created_at"
	err := tx.DB().Exec("INSERT INTO "+unlinkedTable+" ("+columns+") SELECT "+columns+" FROM "+identityTable+
		" WHERE tenant_id = ? AND user_id = ? AND provider = ? ON CONFLICT DO NOTHING", tx.TenantID(), userID, provider).Error
	if err != nil {
		return err
	}
	return tx.Table(identityTable).Where("user_id = ? AND provider = ?", userID, provider).Delete(nil).Error
}

func deleteIdentities(tx *database.Tx, provider string) error {
	return cmp.Or(tx.Table(identityTable).Where("provider = ?", provider).Delete(nil).Error, tx.Table(unlinkedTable).Where("provider = ?", provider).Delete(nil).Error)
}

func wasUnlinked(tx *database.Tx, userID string, who identity) (bool, error) {
	_, found, err := database.One[identityRow](tx.Table(unlinkedTable).Where("user_id = ? AND provider = ? AND subject = ?", userID, who.Provider, who.Subject))
	return found, err
}

type ticketRow struct {
	TenantID  string
	Hash      []byte
	Content   []byte
	ExpiresAt time.Time
}

func insertTicket(tx *database.Tx, row ticketRow) error {
	return tx.DB().Table(ticketTable).Create(&row).Error
}

func findTicket(tx *database.Tx, hash []byte, now time.Time) ([]byte, error) {
	var row ticketRow
	switch err := database.OrMissing(tx.Table(ticketTable).Where("hash = ?", hash).Find(&row), kit.ErrTokenInvalid); {
	case err != nil:
		return nil, err
	case len(row.Content) == 0:
		return nil, kit.ErrTokenUsed
	case !now.Before(row.ExpiresAt):
		return nil, kit.ErrTokenExpired
	}
	return row.Content, nil
}

// takeTicket succeeds for only one of several parallel callers.
func takeTicket(tx *database.Tx, hash []byte) error {
	return database.OrMissing(tx.Table(ticketTable).Where("hash = ? AND content IS NOT NULL", hash).Update("content", nil), kit.ErrTokenUsed)
}

// refillTicket undoes takeTicket, in the same transaction.
func refillTicket(tx *database.Tx, hash, content []byte) error {
	return tx.Table(ticketTable).Where("hash = ?", hash).Update("content", content).Error
}

// spendIDToken succeeds for only one of several parallel callers. It records the token as a ticket that is already used.
func spendIDToken(tx *database.Tx, digest []byte, expiry time.Time) error {
	added := tx.DB().Exec("INSERT INTO "+ticketTable+" (tenant_id, hash, expires_at) VALUES (?, ?, ?) ON CONFLICT DO NOTHING", tx.TenantID(), digest, expiry)
	return database.OrMissing(added, errIDTokenUsed)
}
