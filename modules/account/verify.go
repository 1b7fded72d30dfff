package account

import (
	"cmp"
	"context"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"strconv"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// A verification link shows that its holder can read the mailbox, but not that they created the account. If a stranger
// did, verifying the email address would give that stranger an account under it.

// Claimant is the evidence with which the holder of a verification link shows that the account is theirs. Any one of the fields is enough.
type Claimant struct {
	// Principal is who they are signed in as, if anybody.
	Principal *kit.Principal
	// Receipt is the receipt that a registration or [Account.ReceiptOf] gave to their browser.
	Receipt  string
	Password string
	// NewPassword takes the account over, as a reset would.
	NewPassword          string
	PasswordConfirmation *string
}

// EmailLink describes a verification link to its holder.
type EmailLink struct {
	Address string
	// Own is true if the claimant's session or receipt is enough.
	Own bool
	// HasPassword is true if the account has a password that the claimant could enter.
	HasPassword bool
	// CanTakeOver is false for a change of email address, since that account already has an owner.
	CanTakeOver bool
}

var errNotOwn = bind.Invalid("password", catalogue.Fault("is required, because this browser did not ask for the link", "account.error.other_browser"))

func (m *Account) receipt(tenantID, userID string, version int64) string {
	return base64.RawURLEncoding.EncodeToString(m.key.Hash("receipt", tenantID, userID, strconv.FormatInt(version, 10)))
}

// ReceiptOf returns a receipt if a sign-in was refused only because the email address is unverified, and "" otherwise.
func (m *Account) ReceiptOf(refusal error) string {
	proved, ok := errors.AsType[custody.Unverified](refusal)
	if !ok {
		return ""
	}
	return m.receipt(proved.TenantID, proved.UserID, proved.CredentialVersion)
}

// examined is a verification link, with its account as it was when the claimant was judged.
type examined struct {
	EmailLink
	row     linkRow
	version int64
	// pending is set where there is no user yet.
	pending custody.Application
	// session is the claimant's, if it is the account's.
	session *kit.Principal
}

func (m *Account) examine(ctx context.Context, link Link, who Claimant) (e examined, err error) {
	if e.row, err = m.inspect(ctx, link, forVerify, forChange, forRegister); err != nil {
		return e, err
	}
	row, users := e.row, m.Params().Users
	e.Address, e.CanTakeOver, e.version = row.Address, row.Purpose != forChange, user.FirstCredential
	err = m.Params().Database.Read(ctx, row.TenantID, func(tx *database.Tx) error {
		if row.Purpose == forRegister {
			stored, err := findRegistration(tx, row.Hash)
			e.pending, e.HasPassword = stored.Application, stored.PasswordHash != ""
			return err
		}
		u, userErr := users.Get(tx.Context(), row.TenantID, row.UserID)
		credential, err := users.CredentialOf(tx, row.UserID)
		e.HasPassword, e.version = credential.HasPassword(), credential.Version
		if row.Purpose == forVerify && u.EmailProved() { // The link has nothing left to do, and must not serve as a reset link.
			e.Own, e.CanTakeOver = true, false
		}
		return cmp.Or(userErr, err)
	})
	if errors.Is(err, user.ErrNotFound) {
		err = kit.ErrTokenInvalid
	}
	if p := who.Principal; p != nil && p.TenantID == row.TenantID && p.UserID == row.UserID && p.AccessKeyID == "" && p.ImpersonatorID == "" {
		e.Own, e.session = true, p
	}
	if subtle.ConstantTimeCompare([]byte(who.Receipt), []byte(m.receipt(row.TenantID, row.UserID, e.version))) == 1 {
		e.Own = e.Own || row.Purpose != forRegister || e.HasPassword
	}
	return e, err
}

// InspectEmailLink returns the email address that ConfirmEmail would verify, and changes nothing.
func (m *Account) InspectEmailLink(ctx context.Context, link Link) (string, error) {
	e, err := m.examine(ctx, link, Claimant{})
	return e.Address, err
}

// ExamineEmailLink says what ConfirmEmailAs would ask of a claimant, and changes nothing.
func (m *Account) ExamineEmailLink(ctx context.Context, link Link, who Claimant) (EmailLink, error) {
	e, err := m.examine(ctx, link, who)
	return e.EmailLink, err
}

// ConfirmEmail verifies the email address that a link was sent to. If that is a new one, it becomes the user's.
// It needs only the link, so a page should use ConfirmEmailAs instead.
func (m *Account) ConfirmEmail(ctx context.Context, link Link) error {
	return m.confirmEmailFor(ctx, link, Claimant{})
}

// confirmEmailFor checks a password if the claimant gives one, but does not require it.
func (m *Account) confirmEmailFor(ctx context.Context, link Link, who Claimant) error {
	e, err := m.examine(ctx, link, who)
	if err == nil && who.Password != "" {
		e.Own, err = true, m.checkPassword(ctx, e, who.Password)
	}
	if err != nil {
		return err
	}
	return m.verify(ctx, e)
}

// ConfirmEmailAs is ConfirmEmail for a claimant who shows that the account is theirs, or takes it over. A claimant
// who gives a password is also signed in. For any other, the grant is nil.
func (m *Account) ConfirmEmailAs(ctx context.Context, link Link, who Claimant, device auth.Device) (*auth.Grant, error) {
	e, err := m.examine(ctx, link, who)
	switch {
	case err != nil:
	case who.NewPassword != "" && e.CanTakeOver:
		e.version, err = m.takeOver(ctx, e, who)
	case who.Password != "":
		if e.Own, err = true, m.checkPassword(ctx, e, who.Password); err == nil {
			err = m.verify(ctx, e)
		}
	case e.Own:
		return nil, m.verify(ctx, e)
	default:
		err = errNotOwn
	}
	if err != nil {
		return nil, err
	}
	return m.Params().Auth.SignIn(ctx, auth.Proof{TenantID: e.row.TenantID, UserID: e.row.UserID, CredentialVersion: e.version, AMR: []string{"pwd"}, Device: device})
}

func (m *Account) checkPassword(ctx context.Context, e examined, plain string) error {
	switch {
	case !e.HasPassword:
		return auth.ErrInvalidCurrentPassword.WithMessage("This account has no password").Saying("account.error.no_password")
	case e.row.Purpose == forRegister:
		return m.checkPendingPassword(ctx, e.pending, plain)
	}
	proved, err := m.Params().Auth.ConfirmPassword(ctx, &kit.Principal{TenantID: e.row.TenantID, UserID: e.row.UserID}, "password", plain)
	if err == nil && proved.Version != e.version || errors.Is(err, kit.ErrReauthRequired) { // It has changed, or gone, meanwhile.
		err = auth.ErrInvalidCurrentPassword
	}
	return err
}

// verify consumes the link. If the holder has shown that the account is theirs, it also stops being unvouched.
func (m *Account) verify(ctx context.Context, e examined) error {
	if e.row.Purpose == forRegister {
		return m.admit(ctx, e.row, "")
	}
	p := m.Params()
	return m.redeem(ctx, e.row, func(tx *database.Tx, u user.User) error {
		if e.session != nil {
			if _, err := p.Auth.HoldOwn(tx, e.session); err != nil {
				return err
			}
		} else if now, err := p.Users.CredentialOf(tx, u.ID); err != nil || e.Own && now.Version != e.version {
			return cmp.Or(err, error(auth.ErrInvalidCurrentPassword))
		}
		if err := p.Users.VerifyEmail(tx, u, e.row.Address); err != nil || !e.Own || !u.Unvouched {
			return err
		}
		return p.Custody.Vouch(tx, u.ID)
	})
}

// takeOver uses the link with a new password, and returns that credential's version.
func (m *Account) takeOver(ctx context.Context, e examined, who Claimant) (int64, error) {
	if e.row.Purpose == forRegister {
		return e.version, m.admitWith(ctx, e, who)
	}
	hashed, err := m.hashReplacement(ctx, e.row, who.NewPassword, who.PasswordConfirmation)
	if err != nil {
		return 0, err
	}
	users := m.Params().Users
	var credential user.Credential
	err = m.redeem(ctx, e.row, func(tx *database.Tx, u user.User) error {
		if u.EmailProved() {
			return kit.ErrTokenUsed
		}
		if err := users.ResetPassword(tx, u, hashed); err != nil {
			return err
		}
		credential, err = users.CredentialOf(tx, u.ID)
		return err
	})
	return credential.Version, err
}
