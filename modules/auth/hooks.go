package auth

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

// Subject is a user who has passed every factor, and is about to get tokens.
type Subject struct {
	User user.User
	// Permissions is shared, and must not be changed.
	Permissions []string
	// AMR lists how the user signed in, such as "pwd" and "mfa".
	AMR []string
}

// Claims holds what hooks add to an access token. A value is anything that encodes as JSON.
type Claims map[string]any

// BeforeSignIn adds a hook that can veto a sign-in, whatever its method. Call it while the application is being built. The hook does not run on a
// refresh. Hooks with a lower order run first. An error from [kit.Refuse] is shown to the client, and any other becomes a 500.
func (m *AuthManager) BeforeSignIn(order int, veto func(context.Context, Subject) error) {
	m.beforeSignIn.Add(order, veto)
}

// AddClaims adds a hook that writes claims into each access token, at sign-in and on refresh. Call it while the application is being built. Hooks with a
// lower order run first. If the hook returns an error, or sets a claim that Latchkey sets itself, the request fails and its refresh token stays usable.
func (m *AuthManager) AddClaims(order int, add func(context.Context, Subject, Claims) error) {
	m.claimHooks.Add(order, func(ctx context.Context, c claimsCall) error { return add(ctx, c.subject, c.claims) })
}

type claimsCall struct {
	subject Subject
	claims  Claims
}

func (h holder) subject(session sessionRow) Subject {
	h = h.within(session.limit())
	return Subject{User: h.user, Permissions: h.permissions, AMR: slices.Clone(session.AMR)}
}

// consultHooks runs before the transaction that opens the session, so that a slow hook delays no other writer. Hooks see only
// users who would be admitted, possibly after choosing a password or setting up a factor.
func (m *AuthManager) consultHooks(ctx context.Context, a attempt, session sessionRow) (extra json.RawMessage, err error) {
	if len(m.beforeSignIn)+len(m.claimHooks) == 0 {
		return nil, nil
	}
	var who holder
	err = m.Params().Database.Read(ctx, a.TenantID, func(tx *database.Tx) error {
		u, err := m.Params().Users.Get(tx.Context(), a.TenantID, a.UserID)
		if a.Deferred != nil && len(a.Deferred.Roles) > 0 {
			u.Roles = slices.Compact(slices.Sorted(slices.Values(slices.Concat(u.Roles, a.Deferred.Roles))))
		}
		who, err = m.admissible(tx, a, u, err)
		return err
	})
	if err == nil {
		err = m.beforeSignIn.Run(ctx, who.subject(session))
	}
	if err != nil {
		return nil, err
	}
	return m.extraClaims(ctx, who, session)
}

var ownClaims = strings.Fields("iss aud sub iat nbf exp jti sid tenant_id user_id username email roles permissions permissions_omitted amr")

// extraClaims returns a JSON object with at least one member, or nil.
func (m *AuthManager) extraClaims(ctx context.Context, who holder, session sessionRow) (json.RawMessage, error) {
	if len(m.claimHooks) == 0 {
		return nil, nil
	}
	added := Claims{}
	if err := m.claimHooks.Run(ctx, claimsCall{who.subject(session), added}); err != nil || len(added) == 0 {
		return nil, err
	}
	for name := range added {
		// Go's JSON, like others', matches names in any case.
		if slices.ContainsFunc(ownClaims, func(own string) bool { return strings.EqualFold(own, name) }) ||
			session.ImpersonatorID != "" && strings.EqualFold(name, "act") {
			return nil, fmt.Errorf("a hook sets the claim %q, which is Latchkey's own", name)
		}
	}
	return json.Marshal(added)
}
