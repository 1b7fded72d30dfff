package oauth

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

// SignIn finishes a flow by opening a session, and creates the user if necessary. namedTenant is the tenant that the client named, or empty.
func (m *OAuth) SignIn(ctx context.Context, namedTenant string, in Exchange, device auth.Device) (*auth.Grant, error) {
	return m.signIn(ctx, m.byCode(namedTenant, in), user.Profile{}, device)
}

// signIn uses profile only if it creates the account.
func (m *OAuth) signIn(ctx context.Context, shown evidence, profile user.Profile, device auth.Device) (*auth.Grant, error) {
	var proof auth.Proof
	err := shown(ctx, func(tx *database.Tx, who identity) (err error) {
		if who.Company != nil {
			proof, err = m.connections.Admit(tx, *who.Company)
			return err
		}
		userID, err := m.holderOf(tx, who)
		linked := userID != ""
		if err == nil && linked {
			err = m.welcomeBack(tx, userID, who)
		} else if err == nil {
			userID, linked, err = m.adopt(tx, who, profile)
		}
		if err == nil {
			proof, err = m.proofOf(tx, userID, who)
		}
		if err == nil && !linked {
			proof.Deferred = &auth.Deferred{Name: joinByAddress}
			proof.Deferred.Data, err = json.Marshal(identity{Provider: who.Provider, Subject: who.Subject, Email: who.Email, EmailVerified: true})
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	proof.Device = device
	return m.Params().Auth.SignIn(ctx, proof)
}

// credentialName is how a session records the provider that opened it.
func credentialName(provider string) string { return "oauth:" + provider }

func (m *OAuth) proofOf(tx *database.Tx, userID string, who identity) (auth.Proof, error) {
	credential, err := m.Params().Users.CredentialOf(tx, userID)
	proof := auth.Proof{
		TenantID: tx.TenantID(), UserID: userID, CredentialVersion: credential.Version,
		AMR: []string{"oauth"}, Credentials: []string{credentialName(who.Provider)}, ProvedAt: who.AuthTime,
	}
	if who.Company != nil {
		if proof.AMR = []string{"sso"}; !who.Company.Type.InBrowser() {
			proof.AMR = []string{"pwd", "ldap"}
		}
	}
	if who.AuthTimeWithheld {
		proof.ProvedAt = time.Unix(0, 0)
	}
	if err == nil && who.Undated {
		proof.Undated, err = m.hasOwnProof(tx, userID, credential)
	}
	return proof, err
}

// hasOwnProof reports whether a user has a credential that Latchkey checks itself. A user with none could
// never re-authenticate, and so never add one, unless a provider's sign-in with no auth_time counted.
func (m *OAuth) hasOwnProof(tx *database.Tx, userID string, credential user.Credential) (bool, error) {
	p := m.Params()
	u, err := p.Users.Get(tx.Context(), tx.TenantID(), userID)
	if has := credential.HasPassword() || u.MFAEnabled; err != nil || has || !p.Factors.PasskeysWork {
		return has, err
	}
	passkeys, err := p.Factors.PasskeysOf(tx, userID)
	return passkeys.Any, err
}

// holderOf locks the identity's user and returns their id, or "". An identity row counts only while the user lists its provider.
// That list is emptied when the real owner of an email address takes an account over, even in a binary without this module.
func (m *OAuth) holderOf(tx *database.Tx, who identity) (string, error) {
	userID, err := findHolder(tx, who)
	if err != nil || userID == "" {
		return "", err
	}
	u, err := m.Params().Users.Hold(tx, userID)
	if err != nil || !slices.Contains(u.OAuthProviders, who.Provider) {
		return "", err
	}
	// The row may have been replaced while this waited for the lock.
	return findHolder(tx, who)
}

// vouches reports whether the provider can be trusted that the identity's owner reads the email sent to address.
// It ignores only ASCII case. Our own matching is looser, and could treat two of the provider's mailboxes as one.
func (m *OAuth) vouches(who identity, address string) bool {
	p := m.providers[who.Provider]
	return p != nil && *p.TrustEmail && who.EmailVerified && !who.Secondhand && ident.LowerASCII(who.Email) == ident.LowerASCII(address)
}

// welcomeBack verifies the email address of an identity's account, if its provider now vouches for it.
func (m *OAuth) welcomeBack(tx *database.Tx, userID string, who identity) error {
	p := m.Params()
	u, err := p.Users.Get(tx.Context(), tx.TenantID(), userID)
	if err != nil || !u.Unvouched || u.Status != user.Active || !m.vouches(who, u.Email) {
		return err
	}
	return cmp.Or(p.Users.VerifyEmail(tx, u, u.Email), p.Custody.Vouch(tx, u.ID))
}

// adopt finds or creates the account for a new identity. It links the identity only to an
// account that it creates, since an existing one may have a second factor to pass first.
func (m *OAuth) adopt(tx *database.Tx, who identity, profile user.Profile) (userID string, made bool, err error) {
	if _, err := ident.Email(who.Email); err != nil {
		return "", false, errNoAddress
	}
	users := m.Params().Users
	u, err := users.Find(tx.Context(), tx.TenantID(), who.Email)
	if errors.Is(err, user.ErrNotFound) || u.GivesWayTo(who.Email) {
		if u, err = m.register(tx, who, profile); err == nil {
			err = m.attach(tx, u, who)
		}
		return u.ID, true, err
	}
	if err == nil {
		u, err = users.Hold(tx, u.ID)
	}
	if err == nil && m.settings.StrictProviders {
		err = m.checkVacant(tx, u)
	}
	if err == nil {
		err = m.mayJoin(tx, u, who)
	}
	if err == nil {
		err = users.Claim(tx, u)
	}
	return u.ID, false, err
}

func (m *OAuth) mayJoin(tx *database.Tx, u user.User, who identity) error {
	switch unlinked, err := wasUnlinked(tx, u.ID, who); {
	case err != nil:
		return err
	case unlinked, !m.vouches(who, u.Email), m.settings.StrictProviders && isInUse(u),
		!u.Unclaimed && !u.Unvouched && slices.Contains(u.OAuthProviders, who.Provider): // The email address now belongs to someone else at the provider.
		return errAddressTaken
	case u.Status != user.Active:
		return auth.ErrAccountDisabled
	}
	return nil
}

// isInUse reports whether someone has signed in to an account, or linked an identity to it.
func isInUse(u user.User) bool {
	return !u.Provisional() && (u.LastLoginAt != nil || len(u.OAuthProviders) > 0)
}

// checkVacant accepts only an account that belongs to nobody yet, so that joining it impersonates nobody. That is a registration that was never verified
// or used, or an account that was created for someone with no way to sign in. join does not repeat the check, since its own sign-in may set up a factor.
func (m *OAuth) checkVacant(tx *database.Tx, u user.User) error {
	credential, err := m.Params().Users.CredentialOf(tx, u.ID)
	if err != nil || u.Provisional() {
		return err
	}
	if has, err := m.hasOwnProof(tx, u.ID, credential); err != nil || !has {
		return err
	}
	return errAddressTaken
}

// joinByAddress names the link that is deferred until a sign-in completes. Stored challenges contain this name.
const joinByAddress = "oauth.join"

// join links an identity to the account with its email address, when the sign-in opens
// its session. The second factor may have taken minutes, so it checks everything again.
func (m *OAuth) join(tx *database.Tx, userID string, data json.RawMessage) error {
	var who identity
	if err := json.Unmarshal(data, &who); err != nil {
		return err
	}
	if err := lockIdentity(tx, who); err != nil {
		return err
	}
	u, err := m.Params().Users.Hold(tx, userID)
	if err != nil {
		return err
	}
	holder, err := m.holderOf(tx, who)
	if err != nil || holder == u.ID {
		return err
	}
	if err := m.mayJoin(tx, u, who); holder != "" || errors.Is(err, errAddressTaken) {
		return auth.ErrInvalidCredentials.WithMessage("The account has changed during this sign-in; start again").Saying("oauth.error.account_changed")
	} else if err != nil {
		return err
	}
	return m.attachAndTell(tx, u, who)
}
