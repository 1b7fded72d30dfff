package account

import (
	"cmp"
	"context"
	"errors"

	"go.uber.org/zap"
	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Registration is what a person signs up with.
type Registration struct {
	Email                string  `json:"email" doc:"The new user's email address. Required." example:"ada@example.com"`
	Password             string  `json:"password" doc:"The new user's password. Required." example:"tulip-Harbour-47"`
	PasswordConfirmation *string `json:"password_confirmation" doc:"The password again. If you send it, it must match."`
	user.Profile
	Role string `json:"role" doc:"The key of a self-assignable role, which the user gets instead of the tenant's default roles."`
	// CaptchaToken is for the route. [Account.Register] does not look at it.
	CaptchaToken string `json:"captcha_token" doc:"The token from the CAPTCHA widget. Required if the server has a CAPTCHA configured."`
}

// Registered is the result of a registration. User and Grant are nil under account.conceal_existing_email and account.create_after_verification.
type Registered struct {
	User *user.User
	// Grant is nil if the email address must be verified first.
	Grant *auth.Grant
	// Receipt lets the browser that registered use the emailed link without the password. See [Claimant].
	Receipt string
}

func checkConfirmation(problems *kit.FieldErrors, password string, confirmation *string) {
	if confirmation != nil && norm.NFC.String(*confirmation) != norm.NFC.String(password) {
		problems.Check("password_confirmation", kit.Because(kit.ReasonMismatch, catalogue.Fault("must be the same as the password", "account.error.passwords_differ")))
	}
}

func (m *Account) forUsers(in Registration) user.Registration {
	r := user.Registration{Profile: in.Profile, Email: in.Email, Password: in.Password, Role: in.Role}
	r.Disclosure = &custody.Disclosure{TakenNames: !m.settings.ConcealExistingEmail}
	if in.Password == "" {
		r.FieldErrors.Check("password", bind.ErrRequired)
	}
	checkConfirmation(&r.FieldErrors, in.Password, in.PasswordConfirmation)
	return r
}

// Register creates an account and sends a link that verifies its email address.
func (m *Account) Register(ctx context.Context, tenantID string, in Registration) (Registered, error) {
	if !m.settings.Registration {
		return Registered{}, ErrRegistrationDisabled
	}
	r := m.forUsers(in)
	made, err := m.signUp(ctx, tenantID, r)
	return made, kit.Complete(err, func() kit.FieldErrors { return m.Params().Registrar.Check(ctx, tenantID, r) })
}

func (m *Account) signUp(ctx context.Context, tenantID string, r user.Registration) (Registered, error) {
	if m.settings.CreateAfterVerification {
		return m.apply(ctx, tenantID, r)
	}
	u, err := m.createUser(ctx, tenantID, r)
	// If no user was created, the receipt belongs to nobody, but looks like any other.
	p, made := m.Params(), Registered{Receipt: m.receipt(tenantID, cmp.Or(u.ID, kit.NewID()), user.FirstCredential)}
	switch conceal := m.settings.ConcealExistingEmail; {
	case conceal && errors.Is(err, user.ErrEmailExists):
		return made, m.request(ctx, tenantID, accountExists, r.Email)
	case conceal && errors.Is(err, user.ErrUsernameExists):
		// This error occurs only when the email address is available, so it too is reported by email.
		return made, m.request(ctx, tenantID, usernameTaken, r.Email)
	case conceal, err != nil:
		return made, err
	}
	if made.User = &u; p.Auth.RequiresVerifiedEmail() {
		return made, nil
	}
	grant, err := p.Auth.SignIn(ctx, auth.Proof{TenantID: tenantID, UserID: u.ID, CredentialVersion: user.FirstCredential, AMR: []string{"pwd"}})
	if err != nil {
		// The account exists regardless, and the response must say so.
		if !errors.Is(err, auth.ErrMFASetupRequired) { // A factor can be added only once the email address is verified.
			m.Logger().Warn("Cannot sign a new user in", zap.String("user_id", u.ID), zap.Error(err))
		}
		return made, nil
	}
	made.User, made.Grant = &grant.User, grant
	return made, nil
}

// createUser registers a user, and handles a conflict with a provisional account.
func (m *Account) createUser(ctx context.Context, tenantID string, r user.Registration) (user.User, error) {
	p := m.Params()
	u, err := p.Users.Register(ctx, tenantID, r)
	switch {
	case errors.Is(err, user.ErrEmailExists) && p.Auth.RequiresVerifiedEmail():
		return user.User{}, cmp.Or(m.contest(ctx, tenantID, r), err)
	case !errors.Is(err, user.ErrUsernameExists):
		return u, err
	}
	// Someone who mistyped their email address registers again with the same username and password.
	holder, findErr := p.Users.Find(ctx, tenantID, *r.Username)
	if findErr != nil || !holder.Provisional() {
		return user.User{}, err
	}
	r.Replaces, findErr = p.Auth.ConfirmPassword(ctx, &kit.Principal{TenantID: tenantID, UserID: holder.ID}, "password", r.Password)
	if errors.Is(findErr, kit.ErrUnavailable) {
		return user.User{}, findErr
	} else if findErr != nil {
		return user.User{}, err
	}
	return p.Users.Register(ctx, tenantID, r)
}

// contest removes the password of a provisional account whose email address is registered again with a different password. Only
// one of the two people reads the email, and the link must not activate the other's password.
func (m *Account) contest(ctx context.Context, tenantID string, r user.Registration) error {
	p := m.Params()
	var first user.Credential
	err := p.Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		holder, err := p.Users.Find(tx.Context(), tenantID, r.Email)
		if err == nil && holder.Provisional() {
			first, err = p.Users.CredentialOf(tx, holder.ID)
		}
		return err
	})
	if err == nil && first.HasPassword() {
		// This guess needs no lockout, since the first wrong one removes the password.
		if same, _ := p.Users.VerifyPassword(ctx, first, r.Password); !same { // An error counts as another password.
			err = p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
				holder, err := p.Users.Hold(tx, first.UserID)
				if err != nil || !holder.Provisional() {
					return err
				}
				return p.Custody.DropPassword(tx, holder.ID)
			})
		}
	}
	if errors.Is(err, user.ErrNotFound) {
		return nil
	}
	return err
}

func (m *Account) onRegistered(tx *database.Tx, e user.Registered) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	if err != nil || u.EmailVerified {
		return err
	}
	return m.unlessCooling(tx, string(firstMail), u.Email, func() error { return m.sendLink(tx, forVerify, u) })
}
