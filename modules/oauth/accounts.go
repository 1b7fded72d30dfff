package oauth

import (
	"cmp"
	"context"
	"crypto/subtle"
	"errors"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Exchange is what an app finishes a flow with.
type Exchange struct {
	Code     string `json:"code" binding:"required"`
	Verifier string `json:"code_verifier" binding:"required,max=128"`
}

func (m *OAuth) withIdentity(ctx context.Context, namedTenant string, in Exchange, use func(*database.Tx, identity) error) (string, error) {
	return redeem(ctx, m, namedTenant, in.Code, func(tx *database.Tx, p proven) error {
		if subtle.ConstantTimeCompare([]byte(oauth2.S256ChallengeFromVerifier(in.Verifier)), []byte(p.Challenge)) != 1 ||
			m.providers[p.Identity.Provider] == nil {
			return kit.ErrTokenInvalid
		}
		if err := m.Params().Tenants.CheckActive(tx.Context(), tx.TenantID()); err != nil {
			return err
		}
		// Two first sign-ins of one person must make one account.
		if err := tx.Lock("oauth/" + p.Identity.Provider + "/" + p.Identity.Subject); err != nil {
			return err
		}
		return use(tx, p.Identity)
	})
}

// SignIn finishes a flow with a session, and makes the user if need be. namedTenant
// is the tenant that the client named, if it named one.
func (m *OAuth) SignIn(ctx context.Context, namedTenant string, in Exchange, device auth.Device) (*auth.Grant, error) {
	var credential user.Credential
	tenantID, err := m.withIdentity(ctx, namedTenant, in, func(tx *database.Tx, who identity) error {
		userID, err := m.holderOf(tx, who)
		if err == nil && userID == "" {
			userID, err = m.adopt(tx, who)
		}
		if err == nil {
			credential, err = m.Params().Users.CredentialOf(tx, userID)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return m.Params().Auth.SignIn(ctx, auth.Proof{
		TenantID: tenantID, UserID: credential.UserID, CredentialVersion: credential.Version, AMR: []string{"oauth"}, Device: device,
	})
}

// holderOf returns the id of the identity's user, whom it holds, or "". A row
// counts only while the user lists its provider: that list is emptied when an
// address's real owner takes an account over, even in a binary without this module.
func (m *OAuth) holderOf(tx *database.Tx, who identity) (string, error) {
	userID, err := findHolder(tx, who)
	if err != nil || userID == "" {
		return "", err
	}
	u, err := m.Params().Users.Hold(tx, userID)
	if err != nil || !slices.Contains(u.OAuthProviders, who.Provider) {
		return "", err
	}
	// The row may have been replaced while this waited.
	return findHolder(tx, who)
}

// adopt finds or makes the account of an identity that is new here.
func (m *OAuth) adopt(tx *database.Tx, who identity) (string, error) {
	if _, err := ident.Email(who.Email); err != nil {
		return "", errNoAddress
	}
	users := m.Params().Users
	u, err := users.Find(tx.Context(), tx.TenantID(), who.Email)
	if errors.Is(err, user.ErrNotFound) {
		u, err = m.register(tx, who)
	} else if err == nil {
		u, err = m.claim(tx, u.ID, who)
	}
	if err != nil {
		return "", err
	}
	return u.ID, m.attach(tx, u, who)
}

// claim goes by ASCII case alone. Our own matching is wider, and a provider may
// well keep two mailboxes that it would take for one.
func (m *OAuth) claim(tx *database.Tx, userID string, who identity) (user.User, error) {
	users := m.Params().Users
	u, err := users.Hold(tx, userID)
	switch {
	case err != nil:
	case !*m.providers[who.Provider].TrustEmail, !who.EmailVerified, lowerASCII(who.Email) != lowerASCII(u.Email),
		!u.Unclaimed && slices.Contains(u.OAuthProviders, who.Provider): // The address has passed to another person there.
		err = errAddressTaken
	case u.Status != user.Active:
		err = auth.ErrAccountDisabled
	default:
		if err = users.Claim(tx, u); err == nil {
			u, err = users.Get(tx.Context(), tx.TenantID(), userID)
		}
	}
	return u, err
}

func lowerASCII(text string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return r
		}
		return unicode.ToLower(r)
	}, text)
}

func (m *OAuth) register(tx *database.Tx, who identity) (user.User, error) {
	if flows := m.Params().Account; flows == nil || !flows.RegistrationOpen() {
		return user.User{}, account.ErrRegistrationDisabled
	}
	profile := user.Profile{
		DisplayName: new(cmp.Or(who.Name, who.FirstName+" "+who.LastName)), FirstName: &who.FirstName, LastName: &who.LastName, AvatarURL: &who.Picture,
	}
	return m.Params().Users.Register(tx.Context(), tx.TenantID(), user.Registration{Profile: profile.Usable(), Email: who.Email, Verified: who.EmailVerified})
}

func (m *OAuth) attach(tx *database.Tx, u user.User, who identity) error {
	if err := putIdentity(tx, u.ID, who, m.Now()); err != nil {
		return err
	}
	if err := m.Params().Users.SetProviders(tx, u.ID, append(u.OAuthProviders, who.Provider)); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, Linked{UserID: u.ID, Provider: who.Provider})
}

// Link finishes a flow by attaching its identity to a fresh user.
func (m *OAuth) Link(ctx context.Context, p *kit.Principal, in Exchange) error {
	if !p.Fresh(m.Now()) {
		return kit.ErrReauthRequired
	}
	_, err := m.withIdentity(ctx, p.TenantID, in, func(tx *database.Tx, who identity) error {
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
		if err := m.attach(tx, u, who); err != nil || m.Params().Account == nil {
			return err
		}
		return m.Params().Account.AnnounceCredential(tx, u.ID, "the provider "+who.Provider)
	})
	return err
}

// Unlink detaches a provider from a user. A signed-in caller must be fresh, and
// hold every permission that the user does.
func (m *OAuth) Unlink(ctx context.Context, tenantID, userID, name string) error {
	users := m.Params().Users
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		u, err := users.HoldOther(tx, userID)
		if caller := kit.CallerFrom(ctx).Principal; err == nil && caller != nil && caller.UserID == userID {
			_, err = m.Params().Auth.HoldOwn(tx, caller)
		}
		if err != nil {
			return err
		}
		others := slices.DeleteFunc(slices.Clone(u.OAuthProviders), func(other string) bool { return other == name })
		if len(others) == len(u.OAuthProviders) {
			return kit.ErrNotFound.WithMessage("That provider is not linked")
		}
		if err := deleteIdentity(tx, u.ID, name); err != nil {
			return err
		}
		if err := users.SetProviders(tx, u.ID, others); err != nil {
			return err
		}
		if err := users.RequireWayIn(tx, u.ID); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Unlinked{UserID: u.ID, Provider: name})
	})
}

func (m *OAuth) hasWayIn(_ *database.Tx, u user.User) (bool, error) {
	return slices.ContainsFunc(u.OAuthProviders, func(name string) bool { return m.providers[name] != nil }), nil
}
