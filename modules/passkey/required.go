package passkey

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// If a tenant requires a second factor, a passkey can serve as one. Any passkey can, since the user has already passed a first factor.

const (
	stepPath  = "/account/passkey/second-factor"
	setUpPath = web.SetUpPath + "/passkey"

	stepCookie web.Cookie = "passkey_step"
)

func passkeysOf(tx *database.Tx, userID string) (rules.Passkeys, error) {
	rows, err := listPasskeys(tx, userID)
	return rules.Passkeys{Any: len(rows) > 0, Verifying: slices.ContainsFunc(rows, func(row passkeyRow) bool { return row.UserVerified })}, err
}

func withPasskey(first auth.Proof, credentials ...string) auth.Proof {
	first.BothFactors, first.AMR = true, append(slices.Clone(first.AMR), rules.PasskeyMethod, "mfa")
	first.Credentials = slices.Concat(first.Credentials, credentials)
	return first
}

// answerStep finishes the sign-in that token stands for, with one of its user's passkeys as the second factor.
func (m *Passkeys) answerStep(ctx context.Context, tenantID, token string, answer Answer) (*auth.Grant, error) {
	shown, err := m.prove(ctx, tenantID, "", answer)
	if err != nil {
		return nil, err
	}
	first, err := m.Params().Steps.TakePasskeyStep(ctx, shown.TenantID, shown.UserID, token)
	if err != nil {
		return nil, err
	}
	return m.Params().Auth.SignIn(ctx, withPasskey(first, shown.Credentials...))
}

func (*Passkeys) wire(site *web.Site) {
	site.OnSignIn = append(site.OnSignIn, toStep)
	site.Refill("/account/passkey/add", "name")
}

// toStep stores the token of a sign-in that is waiting for a passkey in a cookie, until a session has opened.
func toStep(v *web.Visit, refusal error) string {
	if required, ok := errors.AsType[*kit.Error](refusal); ok && required.MFAMethod == rules.PasskeyMethod {
		v.Keep(stepCookie, required.MFAToken, 15*time.Minute)
		return v.URL(stepPath, "again", v.Get("again"))
	}
	if refusal == nil {
		v.Drop(stepCookie)
	}
	return ""
}

func (m *Passkeys) showStep(v *web.Visit) (web.Response, error) {
	if v.Kept(stepCookie) == "" {
		return v.Redirect(v.URL(web.LoginPath)), nil
	}
	return v.Render("passkey-step.html", v.Text("passkey.page.step.title"), m.Domain())
}

func (m *Passkeys) answerStepOnPage(v *web.Visit) (web.Response, error) {
	answer, err := answerOf(v, m.beginSignInOnPage)
	if err != nil {
		return web.Response{}, err
	}
	return v.Enter(m.answerStep(v.Context(), v.Tenant, v.Kept(stepCookie), answer))
}

func (m *Passkeys) beginSetUpOnPage(v pagekit.Visit) (Options, error) {
	ctx, p, err := m.Params().Steps.SetUpBy(v.Context(), web.Of(v).Kept(web.SetUpCookie))
	if err != nil {
		return Options{}, err
	}
	return m.BeginAdding(ctx, p)
}

func (m *Passkeys) setUpOnPage(v *web.Visit) (web.Response, error) {
	answer, err := answerOf(v, m.beginSetUpOnPage)
	if err != nil {
		return web.Response{}, err
	}
	ctx, p, err := m.Params().Steps.SetUpBy(v.Context(), v.Kept(web.SetUpCookie))
	if err != nil {
		return web.Response{}, err
	}
	_, waiting, err := m.addAndResume(ctx, p, "", answer)
	if err != nil {
		return web.Response{}, err
	}
	return v.Enter(m.Params().Auth.SignIn(v.Context(), *waiting))
}

// showSetUp shows the page that has the set-up form, or the sign-in page in a binary without the policy module.
func showSetUp(v *web.Visit) (web.Response, error) {
	if !v.MaySee(web.SetUpPath) {
		return v.Show(web.LoginPath)
	}
	return v.Show(web.SetUpPath)
}
