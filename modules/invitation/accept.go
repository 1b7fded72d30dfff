package invitation

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// acceptAtSignIn names the acceptance that is deferred until a sign-in completes. Stored challenges contain this name.
const acceptAtSignIn = "invitation.accept"

type tokenField struct {
	Token string `json:"token" binding:"required" doc:"The token from the link in the invitation email." example:"INVITATION_TOKEN"`
}

// acceptance is what an invitee sends. The profile is used only if the account is created or taken over.
type acceptance struct {
	tokenField
	Password        string `json:"password" doc:"A new password, or the current one if has_account is true. Required unless you send without_password or the invitee's access token." example:"tulip-Harbour-47"`
	WithoutPassword bool   `json:"without_password" doc:"Create the account with no password, for someone who will sign in with a provider or a passkey. The default is false."`
	MFACode         string `json:"mfa_code" doc:"A code from the authenticator app, or a backup code. Required if the user has two-factor authentication on."`
	Remember        bool   `json:"remember" doc:"Keep the session for auth.remember_expiry instead of auth.refresh_token_expiry. The default is false."`
	user.Profile
}

// accept returns no grant if the caller is already signed in as the invitee. Their session continues,
// because an access token must not be exchangeable for a freshly authenticated session. caller may be nil.
func (m *invitations) accept(ctx context.Context, namedTenant string, in acceptance, caller *kit.Principal) (*auth.Grant, error) {
	o, err := m.inspect(ctx, namedTenant, in.Token)
	switch {
	case err != nil:
		return nil, err
	case o.isFor(caller) && in.Password == "": // The link and the account's own session show that it is no stranger's.
		return nil, m.acceptInSession(ctx, o, caller)
	case !o.needsSignIn():
		return m.acceptAsNew(ctx, o, in)
	case caller != nil && !o.isFor(caller):
		return nil, errOtherUser
	}
	return m.acceptByPassword(ctx, o, in)
}

// isFor reports whether a caller is the invitee in person, in an account that nobody else can sign in to.
func (o offer) isFor(p *kit.Principal) bool {
	return p != nil && !o.shared && p.TenantID == o.Target && p.UserID == o.holder.ID && p.AccessKeyID == "" && p.ImpersonatorID == ""
}

// acceptAsNew creates the account, or takes over one that a stranger may have created. If it fails, the token stays valid.
func (m *invitations) acceptAsNew(ctx context.Context, seen offer, in acceptance) (*auth.Grant, error) {
	p := m.Params()
	proof := auth.Proof{TenantID: seen.Target, AMR: []string{"pwd"}, Device: auth.Device{Remember: in.Remember}}
	switch {
	case in.Password == "" && !in.WithoutPassword:
		return nil, bind.Invalid("password", bind.ErrRequired)
	case in.Password == "":
		proof.AMR = []string{"link"}
	case in.WithoutPassword:
		return nil, bind.Invalid("password", kit.Because(kit.ReasonNotAllowed, errors.New("must be left out where without_password is true")))
	}
	if err := m.checkCompany(ctx, seen); err != nil {
		return nil, err
	}
	a, err := p.Invitees.Prepare(ctx, seen.Target, seen.holder.ID, seen.Email, in.Profile, in.Password)
	if err != nil {
		return nil, err
	}
	err = p.Database.Write(ctx, seen.Target, func(tx *database.Tx) error {
		o, err := m.holdOffer(tx, seen.Hash)
		if err != nil || o.holder.ID != seen.holder.ID || o.needsSignIn() {
			return cmp.Or(err, error(errOvertaken))
		}
		err = m.redeem(tx, o, a.UserID, func() error {
			if o.holder.ID == "" {
				return p.Invitees.Admit(tx, a, o.Roles, o.inviter)
			}
			if err := p.Invitees.TakeOver(tx, a); err != nil {
				return err
			}
			return p.Invitees.Assign(tx, a.UserID, keysOf(o.offered), o.inviter)
		})
		if err != nil {
			return err
		}
		credential, err := p.Users.CredentialOf(tx, a.UserID)
		proof.UserID, proof.CredentialVersion = a.UserID, credential.Version
		return err
	})
	if err != nil {
		return nil, err
	}
	m.count.accepted.Add(1)
	return p.Auth.SignIn(ctx, proof)
}

// checkCompany refuses to create an account whose company requires single sign-on.
// Its owner must sign in through the connection first, and accept in that session.
func (m *invitations) checkCompany(ctx context.Context, o offer) error {
	return m.Params().Rules.CheckCompany(ctx, o.Target, rules.Entrant{Email: o.Email})
}

// acceptByPassword is an ordinary sign-in, which assigns the roles only when its session opens.
func (m *invitations) acceptByPassword(ctx context.Context, o offer, in acceptance) (*auth.Grant, error) {
	p := m.Params()
	credential, err := p.Auth.ConfirmPassword(ctx, &kit.Principal{TenantID: o.Target, UserID: o.holder.ID}, "password", in.Password)
	switch {
	case errors.Is(err, auth.ErrInvalidCurrentPassword):
		err = auth.ErrInvalidCredentials
	case errors.Is(err, kit.ErrReauthRequired):
		err = errNoPassword
	case err == nil && m.awaitsVerification(o):
		err = m.verifyAddress(ctx, o, credential)
	}
	if err != nil {
		return nil, err
	}
	data, err := json.Marshal(o.Hash)
	if err != nil {
		return nil, err
	}
	grant, err := p.Auth.SignIn(ctx, auth.Proof{
		TenantID: o.Target, UserID: credential.UserID, CredentialVersion: credential.Version, AMR: []string{"pwd"},
		Device: auth.Device{Remember: in.Remember}, MFACode: in.MFACode, Deferred: &auth.Deferred{Name: acceptAtSignIn, Data: data, Roles: o.Roles},
	})
	if late, ok := errors.AsType[lateRefusal](err); ok {
		return nil, late.error
	}
	return grant, err
}

// awaitsVerification reports whether an ordinary sign-in would be refused because the email address is not verified.
func (m *invitations) awaitsVerification(o offer) bool {
	return !o.holder.EmailVerified && m.Params().Auth.RequiresVerifiedEmail()
}

// verifyAddress verifies the email address, as a verification link and the account's password would, and changes nothing else.
func (m *invitations) verifyAddress(ctx context.Context, seen offer, proved user.Credential) error {
	users := m.Params().Users
	return m.Params().Database.Write(ctx, seen.Target, func(tx *database.Tx) error {
		o, err := m.holdFor(tx, seen.Hash, proved.UserID)
		if err != nil {
			return err
		}
		if now, err := users.CredentialOf(tx, proved.UserID); err != nil || now.Version != proved.Version {
			return cmp.Or(err, error(auth.ErrInvalidCredentials))
		}
		return users.VerifyEmail(tx, o.holder, o.holder.Email)
	})
}

// lateRefusal wraps the reason why an invitation failed at the end of its sign-in.
type lateRefusal struct{ error }

// acceptDeferred checks everything again, since the second factor may have taken minutes. The second
// factor's routes know nothing about invitations, so a refusal there has the same error code as a hook's.
func (m *invitations) acceptDeferred(tx *database.Tx, userID string, data json.RawMessage) error {
	var hash []byte
	if err := json.Unmarshal(data, &hash); err != nil {
		return err
	}
	m.count.awaitSession(tx)
	err := m.acceptAsHolder(tx, hash, userID)
	if refusal, ok := errors.AsType[*kit.Error](err); ok && refusal.Status < kit.ErrInternal.Status {
		return kit.ErrRefused.WithMessage(refusal.Message).Saying(refusal.Wording.ID, refusal.Wording.Pairs...).WithCause(lateRefusal{err})
	}
	return err
}

// acceptInSession acts as the caller, so that taking the lock checks their session again.
func (m *invitations) acceptInSession(ctx context.Context, o offer, p *kit.Principal) error {
	caller := kit.CallerFrom(ctx)
	caller.Principal = p
	err := m.Params().Database.Write(kit.WithCaller(ctx, caller), o.Target, func(tx *database.Tx) error { return m.acceptAsHolder(tx, o.Hash, p.UserID) })
	if err == nil {
		m.count.accepted.Add(1)
	}
	return err
}

func (m *invitations) acceptAsHolder(tx *database.Tx, hash []byte, userID string) error {
	o, err := m.holdFor(tx, hash, userID)
	if err != nil {
		return err
	}
	return m.redeem(tx, o, userID, func() error {
		if err := m.Params().Users.VerifyEmail(tx, o.holder, o.holder.Email); err != nil {
			return err
		}
		if o.holder.Unvouched && doubtful(o.holder) {
			if err := m.Params().Custody.Vouch(tx, userID); err != nil {
				return err
			}
		}
		return m.Params().Invitees.Assign(tx, userID, o.Roles, o.inviter)
	})
}

// holdFor is holdOffer for a user who has authenticated. Their account must still have the invited email address.
func (m *invitations) holdFor(tx *database.Tx, hash []byte, userID string) (offer, error) {
	o, err := m.holdOffer(tx, hash)
	if err == nil && (o.holder.ID != userID || o.shared) {
		err = errOvertaken
	}
	return o, err
}
