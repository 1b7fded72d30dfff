package user

import (
	"context"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/password"
)

// NewPassword is a password that has met the policy and been hashed.
type NewPassword struct {
	hash string
	// suits applies the rule that needs the user. It is a function so that the
	// password cannot be printed, and a pointer so that the type is comparable.
	suits *func(User) error
}

// hashFor returns the hash, unless the password is too similar to the names of u. Call it after checking that the
// caller may change u, so that the error does not reveal a name to anyone else.
func (p NewPassword) hashFor(u User) (string, error) {
	if p.suits == nil {
		return p.hash, nil
	}
	return p.hash, (*p.suits)(u)
}

// HashPassword prepares a password for ResetPassword, outside any transaction.
// Unlike CheckPassword, it also asks whether the password has been breached.
// Under the strict rules, ResetPassword can still refuse it for holding the user's names.
func (m *UserManager) HashPassword(ctx context.Context, plain string) (NewPassword, error) {
	problems := m.CheckPassword(ctx, plain)
	if m.checkBreached(ctx, &problems, "new_password", plain); len(problems) > 0 {
		return NewPassword{}, problems.Err()
	}
	policy := m.policy(ctx)
	suits := func(u User) error {
		return bind.Invalid("new_password", weak(policy.Resemblance(plain, m.namesOf(u)...)))
	}
	hash, err := m.hash(ctx, plain)
	return NewPassword{hash, &suits}, err
}

// checkNewPassword returns an error as kit.FieldErrors.Check takes it.
func (m *UserManager) checkNewPassword(ctx context.Context, plain string, u User) error {
	if err := password.CheckStorable(m.scheme, plain); err != nil {
		return err
	}
	policy := m.policy(ctx)
	if err := weak(policy.Weakness(plain)); err != nil {
		return err
	}
	return weak(policy.Resemblance(plain, m.namesOf(u)...))
}

func (m *UserManager) policy(ctx context.Context) password.Policy {
	s := m.settings
	return password.Policy{MinLength: s.MinPasswordLength, RequireClasses: s.RequirePasswordClasses, Strict: s.StrictPasswords || password.IsStrict(ctx)}
}

// namesOf lists what anybody who knows the user would try first.
func (m *UserManager) namesOf(u User) []string {
	return append([]string{u.Email, u.Username, u.DisplayName, u.FirstName, u.LastName, m.Params().Config.App().Name}, m.settings.ForbiddenWords...)
}

func weak(why error) error {
	wording := catalogue.WordingOf(why)
	if wording == nil {
		return why
	}
	return ErrWeakPassword.WithMessage(why.Error()).Saying(wording.ID, wording.Pairs...)
}
