package oauth

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *OAuth) attach(tx *database.Tx, u user.User, who identity) error {
	if err := putIdentity(tx, u.ID, who, m.Now()); err != nil {
		return err
	}
	if err := m.Params().Users.SetProviders(tx, u.ID, append(u.OAuthProviders, who.Provider)); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, Linked{UserID: u.ID, Provider: who.Provider})
}

// attachAndTell is attach for an existing account. It also emails the account's owner.
func (m *OAuth) attachAndTell(tx *database.Tx, u user.User, who identity) error {
	if err := m.attach(tx, u, who); err != nil || m.Params().Account == nil {
		return err
	}
	return m.Params().Account.AnnounceCredentialAs(tx, u.ID, "oauth.mail.credential", "Provider", m.badgeIn(tx.Context(), u.TenantID, who.Provider).Label)
}

// Link finishes a flow by linking its identity to the signed-in user, who must have authenticated recently.
func (m *OAuth) Link(ctx context.Context, p *kit.Principal, in Exchange) error {
	return m.link(ctx, p, m.byCode(p.TenantID, in))
}

func (m *OAuth) link(ctx context.Context, p *kit.Principal, shown evidence) error {
	if !p.Fresh(m.Now()) {
		return kit.ErrReauthRequired
	}
	return shown(ctx, func(tx *database.Tx, who identity) error {
		u, err := m.Params().Auth.HoldOwn(tx, p)
		if err != nil {
			return err
		}
		switch holder, err := m.holderOf(tx, who); {
		case err != nil || holder == u.ID:
			return err
		case u.Unclaimed:
			return user.ErrUnclaimed
		case holder != "" || slices.Contains(u.OAuthProviders, who.Provider):
			return errLinked
		}
		if who.Company != nil {
			if err := m.connections.MayLink(tx, *who.Company); err != nil {
				return err
			}
		}
		return m.attachAndTell(tx, u, who)
	})
}

// LinkedAt returns when each of a user's providers was linked, by provider name.
func (m *OAuth) LinkedAt(ctx context.Context, u user.User) (map[string]time.Time, error) {
	times := map[string]time.Time{}
	err := m.Params().Database.Read(ctx, u.TenantID, func(tx *database.Tx) error {
		rows, err := listIdentities(tx, u)
		for _, row := range rows {
			times[row.Provider] = row.CreatedAt
		}
		return err
	})
	return times, err
}

// Unlink removes a provider from a user. A signed-in caller must have authenticated recently, and hold every permission that the
// user does. Unlink ends the sessions that the provider opened, or all of the user's sessions if the caller is someone else.
func (m *OAuth) Unlink(ctx context.Context, tenantID, userID, name string) error {
	p := m.Params()
	return p.Database.Write(ctx, tenantID, func(tx *database.Tx) (err error) {
		var u user.User
		var opener string
		if caller := kit.CallerFrom(ctx).Principal; caller == nil || caller.TenantID != tenantID || caller.UserID != userID {
			u, err = p.Users.HoldOther(tx, userID)
		} else if u, err = p.Auth.HoldOwn(tx, caller); err == nil {
			opener, err = credentialName(name), cmp.Or(authority.FreshOrKey(caller, m.Now()), m.checkNotEnforced(tx.Context(), u, name))
		}
		if err != nil {
			return err
		}
		others := slices.DeleteFunc(slices.Clone(u.OAuthProviders), func(other string) bool { return other == name })
		if len(others) == len(u.OAuthProviders) {
			return kit.ErrNotFound.WithMessage("That provider is not linked").Saying("oauth.error.not_linked")
		}
		if err := p.Users.SetProviders(tx, u.ID, others); err != nil {
			return err
		}
		if err := p.Users.RequireWayIn(tx, u.ID); err != nil {
			return err
		}
		if err := p.Auth.EndCredentialSessions(tx, u.ID, opener); err != nil {
			return err
		}
		return m.detach(tx, u.ID, name)
	})
}

func (m *OAuth) detach(tx *database.Tx, userID, name string) error {
	if err := retireIdentity(tx, userID, name); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, Unlinked{UserID: userID, Provider: name})
}

func (m *OAuth) onCredentialsRemoved(tx *database.Tx, e user.CredentialsRemoved) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	for i := 0; i < len(u.OAuthProviders) && err == nil; i++ {
		err = m.detach(tx, u.ID, u.OAuthProviders[i])
	}
	return err
}

func (m *OAuth) hasWayIn(_ *database.Tx, u user.User) (bool, error) {
	return slices.ContainsFunc(u.OAuthProviders, func(name string) bool {
		_, isConnection := m.connectionNamed(name)
		return isConnection || m.providers[name] != nil
	}), nil
}
