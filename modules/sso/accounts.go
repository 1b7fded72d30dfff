package sso

import (
	"cmp"
	"encoding/json"
	"errors"
	"strings"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

var (
	errRevised = kit.ErrTokenInvalid.WithMessage("The connection has changed during this sign-in; start again").Saying("oauth.page.invalid.text")
	// errMustLink does not reveal whether the account is an administrator's or cannot be linked for another reason.
	errMustLink = user.ErrEmailExists.WithMessage("An account with this email address exists; sign in to it another way and link your work account, or ask your administrator").
			Saying("sso.error.must_link")
	errChanged = auth.ErrInvalidCredentials.WithMessage("The account has changed during this sign-in; start again").Saying("oauth.error.account_changed")
)

// Confirm implements company.Connections.
func (m *sso) Confirm(tx *database.Tx, who company.Person) error {
	if err := m.Params().RBAC.Lock(tx); err != nil {
		return err
	}
	c, err := m.findConnection(tx, who.Connection)
	if errors.Is(err, errNoConnection) || err == nil && c.Revision != who.Revision {
		return errRevised
	}
	return err
}

// holderOf is Broker.Holder, together with the person's connection.
func (m *sso) holderOf(tx *database.Tx, who company.Person) (string, *company.Connection, error) {
	userID, err := m.Params().Broker.Holder(tx, who)
	if err != nil {
		return "", nil, err
	}
	c, err := m.findConnection(tx, who.Connection)
	return userID, c, err
}

// Admit implements company.Connections. It links an identity only to an account
// that it creates, since an existing one may have a second factor to pass first.
func (m *sso) Admit(tx *database.Tx, who company.Person) (proof auth.Proof, err error) {
	userID, c, err := m.holderOf(tx, who)
	linked := userID != ""
	if err == nil && !linked {
		userID, linked, err = m.adopt(tx, c, who)
	}
	if err == nil && linked {
		err = m.follow(tx, c, userID, viaSignIn, c.RolesOf(who.Groups))
	}
	if err == nil {
		proof, err = m.Params().Broker.ProofOf(tx, userID, who)
	}
	if err == nil && !linked {
		proof.Deferred = &auth.Deferred{Name: joinByAddress, Roles: c.RolesOf(who.Groups)}
		proof.Deferred.Data, err = json.Marshal(who)
	}
	return proof, err
}

// checkVouched fails unless the connection can be trusted for the person's email address.
func checkVouched(c *company.Connection, who company.Person) error {
	switch {
	case !c.Covers(who.Email) || who.Unverified:
		return rules.ErrOutsideDomains
	case who.Incomplete:
		return company.Down(c, company.ErrNoUserinfo)
	}
	return nil
}

// MayLink implements company.Connections.
func (m *sso) MayLink(tx *database.Tx, who company.Person) error {
	c, err := m.findConnection(tx, who.Connection)
	if err != nil {
		return err
	}
	return checkVouched(c, who)
}

// adopt finds or creates the account for a new identity.
func (m *sso) adopt(tx *database.Tx, c *company.Connection, who company.Person) (userID string, made bool, err error) {
	if err := checkVouched(c, who); err != nil {
		return "", false, err
	}
	p := m.Params()
	u, err := p.Users.Find(tx.Context(), tx.TenantID(), who.Email)
	if errors.Is(err, user.ErrNotFound) || u.GivesWayTo(who.Email) {
		userID, err = m.register(tx, c, who)
		return userID, true, err
	}
	if err == nil {
		u, err = p.Users.Hold(tx, u.ID)
	}
	if err == nil {
		err = m.prepareJoin(tx, c, u, who)
	}
	if err != nil {
		return "", false, err
	}
	if !u.Unclaimed && !u.Unvouched {
		if u, err = p.Users.Hold(tx, u.ID); err != nil { // It may just have lost its providers.
			return "", false, err
		}
		return u.ID, false, p.Users.Claim(tx, u)
	}
	// A stranger may have created the account, so everything that they set is removed.
	a, err := m.application(tx, u.ID, u.Email, who)
	if err != nil {
		return "", false, err
	}
	return u.ID, false, p.Invitees.TakeOver(tx, a)
}

// application drops any profile value that would be refused, since the person cannot correct it.
func (m *sso) application(tx *database.Tx, holderID, address string, who company.Person) (custody.Application, error) {
	p := m.Params()
	given := func(text string) *string {
		if text == "" {
			return nil
		}
		return &text
	}
	profile := user.Profile{
		Username: given(who.Username), FirstName: given(who.FirstName), LastName: given(who.LastName),
		DisplayName: given(cmp.Or(who.DisplayName, strings.TrimSpace(who.FirstName+" "+who.LastName))),
	}.Usable()
	if profile.Username != nil {
		if other, err := p.Users.FindCredential(tx, who.Username); err != nil {
			return custody.Application{}, err
		} else if other.UserID != "" && other.UserID != holderID {
			profile.Username = nil
		}
	}
	return p.Invitees.Prepare(tx.Context(), tx.TenantID(), holderID, ident.Clean(address), profile, "")
}

// register ignores the rules for self-registration. As with an invitation, an administrator has let these people in.
func (m *sso) register(tx *database.Tx, c *company.Connection, who company.Person) (string, error) {
	p := m.Params()
	a, err := m.application(tx, "", who.Email, who)
	if err == nil {
		err = p.Invitees.Admit(tx, a, c.DefaultRoles, nil)
	}
	if err != nil {
		return "", err
	}
	u, err := p.Users.Get(tx.Context(), tx.TenantID(), a.UserID)
	if err != nil {
		return "", err
	}
	return u.ID, p.Broker.Link(tx, u, who, false)
}
