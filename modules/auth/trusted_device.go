package auth

import (
	"context"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// maxTrustTokens is the number of users who can trust the same device.
const maxTrustTokens = 5

func (s steps) Trust(ctx context.Context, tenantID, userID, sessionID string) (token string, err error) {
	m := s.m
	r, err := m.Params().Rules.Of(ctx, tenantID)
	if err != nil || r.TrustDeviceFor == 0 {
		return "", err
	}
	err = m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		// A password reset since the sign-in has ended its session, and the trusted device must not survive that reset.
		if _, err := m.pinBrowser(tx, &kit.Principal{UserID: userID, SessionID: sessionID}); err != nil {
			return err
		}
		credential, err := m.Params().Users.CredentialOf(tx, userID)
		if err == nil {
			token, err = m.issueTicket(tx, ticketRow{UserID: userID, Kind: forDevice, CredentialVersion: credential.Version}, r.TrustDeviceFor)
		}
		return err
	})
	return token, err
}

// trusts reports whether the device of a sign-in has passed its user's second factor lately.
// A browser that is signed in already has come to re-authenticate, and is asked again.
func (m *AuthManager) trusts(ctx context.Context, a attempt) (trusted bool, err error) {
	tokens := rules.DeviceFrom(ctx).Trust
	if a.rules.TrustDeviceFor == 0 || len(tokens) == 0 || a.MFACode != "" || len(m.replacedBy(ctx, a.Proof)) > 0 {
		return false, nil
	}
	err = m.Params().Database.Read(ctx, a.TenantID, func(tx *database.Tx) error {
		for _, token := range tokens[:min(len(tokens), maxTrustTokens)] {
			row, err := m.goodTicket(tx, forDevice, m.ticketHash(token))
			if err != nil && !traffic.IsRefusal(err) {
				return err
			}
			trusted = trusted || err == nil && row.UserID == a.UserID && m.Now().Before(row.CreatedAt.Add(a.rules.TrustDeviceFor))
		}
		return nil
	})
	return trusted, err
}

// replacedBy returns the ids of the user's sessions that the browser has now, and that this sign-in will replace.
func (m *AuthManager) replacedBy(ctx context.Context, proof Proof) (ids []string) {
	for _, value := range rules.DeviceFrom(ctx).Sessions {
		if p, err := (guard{m}).AuthenticateCookie(ctx, value); err == nil && p.TenantID == proof.TenantID && p.UserID == proof.UserID {
			ids = append(ids, p.SessionID)
		}
	}
	return ids
}
