package account

import (
	"context"
	"encoding/json"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// askersLanguages is for a link or a code whose recipient has no locale, and has most likely asked for it.
// An administrator's languages say nothing of them. No warning uses this, or a thief could have it sent in one that the owner cannot read.
func askersLanguages(tx *database.Tx, userID string) string {
	if askedByAnother(tx, userID) {
		return ""
	}
	return kit.CallerFrom(tx.Context()).Languages
}

func (r registrationRow) locale() string {
	var profile user.Profile
	if json.Unmarshal([]byte(r.Profile), &profile) != nil || profile.Locale == nil {
		return ""
	}
	return *profile.Locale
}

// localeOfLink lets a link's page be in the language of its mail, even once the link has expired. It returns "" for any failure.
func (m *Account) localeOfLink(ctx context.Context, tenantID, token string) (locale string) {
	_ = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		link, err := findLink(tx, m.key.Hash(token))
		if err != nil {
			return err
		}
		if link.UserID == "" {
			registration, err := findRegistration(tx, m.key.Hash(token))
			locale = registration.locale()
			return err
		}
		u, err := m.Params().Users.Get(tx.Context(), tenantID, link.UserID)
		locale = u.Locale
		return err
	})
	return locale
}
