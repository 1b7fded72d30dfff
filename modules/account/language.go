package account

import (
	"context"
	"encoding/json"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// askersLanguages returns the caller's languages, for a link or a code whose recipient has no locale and most likely requested
// it. It returns "" for an administrator, whose languages say nothing about the recipient. Security notices never use it, or an
// attacker could have one sent in a language that the owner cannot read.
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

// localeOfLink lets a link's page use the same language as its email, even after the link has expired. It returns "" on any failure.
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
