package oauth

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *OAuth) register(tx *database.Tx, who identity, given user.Profile) (user.User, error) {
	if flows := m.Params().Account; flows == nil || !flows.RegistrationOpen() {
		return user.User{}, account.ErrRegistrationDisabled
	}
	return m.Params().Users.Register(tx.Context(), tx.TenantID(), user.Registration{
		Profile: who.profileWith(given), Email: who.Email, Verified: who.EmailVerified, Unvouched: !m.vouches(who, who.Email),
	})
}

// profileWith fills the fields that the user left blank from the provider. Only the
// provider's values are dropped if they are invalid, since the user can correct their own.
func (who identity) profileWith(given user.Profile) user.Profile {
	told := user.Profile{DisplayName: &who.Name, FirstName: &who.FirstName, LastName: &who.LastName, AvatarURL: &who.Picture}.Usable()
	p := user.Profile{
		Username: firstFilled(given.Username), FirstName: firstFilled(given.FirstName, told.FirstName), LastName: firstFilled(given.LastName, told.LastName),
		AvatarURL: firstFilled(given.AvatarURL, told.AvatarURL), Locale: given.Locale, Metadata: given.Metadata,
	}
	blank := new("")
	joined := user.Profile{DisplayName: new(ident.Clean(*cmp.Or(p.FirstName, blank)) + " " + ident.Clean(*cmp.Or(p.LastName, blank)))}.Usable()
	p.DisplayName = firstFilled(given.DisplayName, told.DisplayName, joined.DisplayName)
	return p
}

// firstFilled returns nil where every text is missing or blank.
func firstFilled(texts ...*string) *string {
	for _, text := range texts {
		if text != nil && ident.Clean(*text) != "" {
			return new(strings.TrimSpace(*text))
		}
	}
	return nil
}

// signUp is a new identity whose account waits for a form on the hosted pages.
type signUp struct {
	Identity identity
	// Fields are the profile fields that have been missing or refused so far.
	Fields []string
}

// holdSignUp exchanges evidence for a ticket that lasts long enough to fill in a form.
func (m *OAuth) holdSignUp(ctx context.Context, shown evidence, fields []string) (token string, err error) {
	err = shown(ctx, func(tx *database.Tx, who identity) error {
		if who.AuthTime.IsZero() { // The time spent at the form must not count as the provider's word.
			who.AuthTime = m.Now()
		}
		token = ident.NewToken(tx.TenantID())
		return issue(tx.Context(), m, tx.TenantID(), token, signUp{Identity: who, Fields: fields}, providerFlowLife)
	})
	return token, err
}

// askAlso adds fields to a sign-up's form.
func (m *OAuth) askAlso(ctx context.Context, tenantID, token string, fields []string) error {
	return amend(ctx, m, tenantID, token, func(s *signUp) {
		for _, name := range fields {
			if !slices.Contains(s.Fields, name) {
				s.Fields = append(s.Fields, name)
			}
		}
	})
}

func (m *OAuth) bySignUp(tenantID, token string) evidence {
	return func(ctx context.Context, use func(*database.Tx, identity) error) error {
		_, err := redeem(ctx, m, tenantID, token, func(tx *database.Tx, s signUp) error { return m.withIdentity(tx, s.Identity, use) })
		return err
	}
}
