package account

import (
	"context"
	"errors"

	"go.uber.org/zap"
	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Registration is what a person signs up with.
type Registration struct {
	Email                string  `json:"email" doc:"Required"`
	Password             string  `json:"password" doc:"Required"`
	PasswordConfirmation *string `json:"password_confirmation"`
	user.Profile
	Role string `json:"role" doc:"A self-assignable role to hold in place of the default ones"`
}

// Registered is the outcome of a registration. Both fields are nil under
// account.conceal_existing_email.
type Registered struct {
	User *user.User
	// Grant is nil where the address must be verified first.
	Grant *auth.Grant
}

func checkConfirmation(problems *kit.Problems, password string, confirmation *string) {
	if confirmation != nil && norm.NFC.String(*confirmation) != norm.NFC.String(password) {
		problems.Add("password_confirmation", "must be the same as the password")
	}
}

// Register makes an account and mails a link that verifies its address.
func (m *Account) Register(ctx context.Context, tenantID string, in Registration) (Registered, error) {
	if !m.settings.Registration {
		return Registered{}, ErrRegistrationDisabled
	}
	r := user.Registration{Profile: in.Profile, Email: in.Email, Password: in.Password, Role: in.Role}
	if in.Password == "" {
		r.Problems.Add("password", "is required")
	}
	checkConfirmation(&r.Problems, in.Password, in.PasswordConfirmation)

	p := m.Params()
	u, err := p.Users.Register(ctx, tenantID, r)
	switch conceal := m.settings.ConcealExistingEmail; {
	case conceal && errors.Is(err, user.ErrEmailExists):
		return Registered{}, m.request(ctx, tenantID, accountExists, in.Email)
	case conceal && errors.Is(err, user.ErrUsernameExists):
		// This error is reached only when the address is free, so it too goes by mail.
		return Registered{}, m.request(ctx, tenantID, usernameTaken, in.Email)
	case conceal, err != nil:
		return Registered{}, err
	case p.Auth.RequiresVerifiedEmail():
		return Registered{User: &u}, nil
	}
	grant, err := p.Auth.SignIn(ctx, auth.Proof{TenantID: tenantID, UserID: u.ID, CredentialVersion: user.FirstCredential, AMR: []string{"pwd"}})
	if err != nil {
		// The account exists all the same, and the answer must say so.
		m.Logger().Warn("Cannot sign a new user in", zap.String("user_id", u.ID), zap.Error(err))
		return Registered{User: &u}, nil
	}
	return Registered{User: &grant.User, Grant: grant}, nil
}

func (m *Account) onRegistered(tx *database.Tx, e user.Registered) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	if err != nil || u.EmailVerified {
		return err
	}
	return m.unlessCooling(tx, string(firstMail), u.Email, func() error { return m.sendLink(tx, forVerify, u) })
}
