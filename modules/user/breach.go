package user

import (
	"context"
	"errors"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/modules/kit"
)

const breachCheck kit.Check = "password.breach_check"

var (
	errBreached = kit.Because("breached",
		ErrWeakPassword.WithMessage("This password has appeared in a data breach; choose another").Saying("user.error.breached"))
	errInTransaction = errors.New("the password was set inside a transaction, which must not wait for another server")
)

func (m *UserManager) setUpBreachCheck() error {
	if m.settings.BreachCheckURL == "" {
		return nil
	}
	if m.breaches = newRangeService(m.settings.BreachCheckURL, m.settings.BreachCheckTimeout); m.breaches == nil {
		return m.BadSetting("breach_check_url", "an http or https URL, such as https://api.pwnedpasswords.com")
	}
	return nil
}

// checkBreached adds a problem for a breached password that has none yet. It belongs to the steps
// that hash a new password, since the other checks run several times for a request, and inside transactions.
func (m *UserManager) checkBreached(ctx context.Context, problems *kit.FieldErrors, field, plain string) {
	if m.breaches != nil && plain != "" && !problems.Has(field) && password.Breached(ctx, plain, func() bool { return m.isBreached(ctx, plain) }) {
		problems.Check(field, errBreached)
	}
}

func (m *UserManager) isBreached(ctx context.Context, plain string) bool {
	listed, err := false, errInTransaction
	if !m.Params().Database.InTransaction(ctx) {
		// A failed check accepts the password, so a client must not be able to cause one by disconnecting.
		listed, err = m.breaches.lists(context.WithoutCancel(ctx), plain)
	}
	switch {
	case err != nil:
		m.breaches.failed.Add(1)
		m.Logger().Warn("Cannot check whether a new password has been breached, so it is let through",
			zap.String("setting", m.GetConfigPath("breach_check_url")), zap.String("request_id", kit.CallerFrom(ctx).RequestID), zap.Error(err))
	case listed:
		m.breaches.breached.Add(1)
	default:
		m.breaches.clean.Add(1)
	}
	return listed
}

func (m *UserManager) breachFigures() []kit.Figure {
	if m.breaches == nil {
		return nil
	}
	figure := func(outcome string, count int64) kit.Figure {
		return kit.Figure{
			Name: "latchkey_breach_checks_total", Help: "New passwords looked up among breached ones, by outcome.",
			Labels: map[string]string{"outcome": outcome}, Value: float64(count),
		}
	}
	return []kit.Figure{figure("clean", m.breaches.clean.Load()), figure("breached", m.breaches.breached.Load()), figure("failed", m.breaches.failed.Load())}
}

func (m *UserManager) diagnoseBreachCheck(ctx context.Context) []kit.Finding {
	if m.breaches == nil {
		return nil
	}
	setting := m.GetConfigPath("breach_check_url")
	switch listed, err := m.breaches.lists(ctx, "password"); {
	case err != nil:
		return []kit.Finding{breachCheck.Fail("Breached passwords are let through, because the service cannot be asked: %v", err).
			Fix("Check %s, and that this server can reach it", setting)}
	case !listed:
		return []kit.Finding{breachCheck.Warn(`The service answers, but does not list the password "password"`).
			Fix("Check that %s serves the whole list, as SHA-1 hashes", setting)}
	}
	return []kit.Finding{breachCheck.Pass("The service answers, and lists a password that is known to be breached")}
}
