package oauth

import (
	"crypto/rand"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const signUpPath = providerPath + "/sign-up"

// enter signs the browser in, or sends it to a form for the details that the provider did not supply.
func (m *OAuth) enter(v *web.Visit, shown evidence) (web.Response, error) {
	grant, refusal := m.signIn(v.Context(), shown, user.Profile{}, auth.Device{})
	fields := fieldsToMend(refusal)
	if fields == nil {
		return v.Enter(grant, refusal)
	}
	token, err := m.holdSignUp(v.Context(), shown, fields)
	if errors.Is(err, kit.ErrTokenUsed) { // The account exists, and it was the sign-in that a hook refused.
		return v.Enter(nil, refusal)
	} else if err != nil {
		return web.Response{}, err
	}
	// The ticket is only ever in this browser's cookie. The URL identifies which tab's flow this is.
	flow := providerFlow{Purpose: toSignUp, State: rand.Text(), Verifier: token, Tenant: v.Tenant}
	keepFlow(v, flow)
	return v.Redirect(v.URL(signUpPath, "flow", flow.State)), nil
}

// fieldsToMend returns the fields that an error names, or nil unless the user can correct all of them.
func fieldsToMend(err error) (fields []string) {
	if !errors.Is(err, kit.ErrValidation) && !errors.Is(err, user.ErrUsernameExists) {
		return nil
	}
	for _, bad := range kit.FieldErrorsOf(err) {
		if !web.IsProfileField(bad.Field) {
			return nil
		}
		if !slices.Contains(fields, bad.Field) {
			fields = append(fields, bad.Field)
		}
	}
	return fields
}

// keptSignUp returns the sign-up that the URL names, if this browser began it.
func (m *OAuth) keptSignUp(v *web.Visit) (providerFlow, signUp, error) {
	flow, ok := findFlow(v, v.Get("flow"))
	if !ok || flow.Purpose != toSignUp || flow.Tenant != v.Tenant {
		return flow, signUp{}, errNoFlow
	}
	s, err := peek[signUp](v.Context(), m, v.Tenant, flow.Verifier)
	if errors.Is(err, kit.ErrTokenInvalid) || errors.Is(err, kit.ErrTokenExpired) || errors.Is(err, kit.ErrTokenUsed) {
		err = errNoFlow
	}
	return flow, s, err
}

type signUpPage struct {
	Flow, Provider, Email string
	Fields                []string
}

func (m *OAuth) loadSignUp(v *web.Visit) (signUpPage, error) {
	flow, s, err := m.keptSignUp(v)
	if err != nil {
		return signUpPage{}, err
	}
	return signUpPage{Flow: flow.State, Provider: m.badgeOf(s.Identity.Provider).Label, Email: s.Identity.Email, Fields: s.Fields}, nil
}

func (m *OAuth) finishSignUp(v *web.Visit) (web.Response, error) {
	flow, s, err := m.keptSignUp(v)
	if err != nil {
		return web.Response{}, err
	}
	grant, refusal := m.signIn(v.Context(), m.bySignUp(v.Tenant, flow.Verifier), v.Profile(s.Fields), auth.Device{})
	if fields := fieldsToMend(refusal); fields != nil {
		if err := m.askAlso(v.Context(), v.Tenant, flow.Verifier, fields); err != nil && !errors.Is(err, kit.ErrTokenUsed) {
			return web.Response{}, err
		}
	}
	response, err := v.Enter(grant, refusal)
	if _, _, gone := m.keptSignUp(v); !errors.Is(gone, errNoFlow) { // The form is shown again.
		return response, err
	}
	v.Drop(flow.cookie)
	if err == nil || v.Refuse(err) != nil {
		return response, err
	}
	// The account now exists. Whatever blocks its sign-in, such as an unverified email address, is resolved from the sign-in page.
	return v.Show(web.LoginPath)
}
