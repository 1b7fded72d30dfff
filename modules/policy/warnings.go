package policy

import (
	"fmt"
	"time"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// A session limit below workableLimit leaves too little time to sign in and undo it.
const workableLimit = 5 * time.Minute

func (m *module) warnings(tx *database.Tx, before, after *policy) (all []string, err error) {
	old, r := &before.rules, &after.rules
	if caller := kit.CallerFrom(tx.Context()).Principal; caller != nil {
		if all, err = m.warnCaller(tx, caller, old, r); err != nil {
			return nil, err
		}
	}
	for _, limit := range []struct {
		name     string
		was, now time.Duration
	}{{"maximum age", old.SessionMaxAge, r.SessionMaxAge}, {"idle limit", old.SessionIdle, r.SessionIdle}} {
		if limit.now != limit.was && limit.now > 0 && limit.now < workableLimit {
			all = append(all, fmt.Sprintf("A session's %s of %s may leave administrators too little time to undo it.", limit.name, showDuration(limit.now)))
		}
	}
	if len(r.AllowedDomains) > 0 && len(old.AllowedDomains) == 0 && !m.Params().Auth.RequiresVerifiedEmail() {
		all = append(all, "This server does not require verified email addresses, so anybody can register by typing an address at an allowed domain.")
	}
	if m.Params().Rules.ClosedEverywhere && r.Registration != rules.Closed && after.own["registration"] != before.own["registration"] {
		all = append(all, "Registration stays closed, because account.registration is off in the server's settings.")
	}
	return all, nil
}

// warnCaller tells an administrator what the new rules do to their own session.
func (m *module) warnCaller(tx *database.Tx, caller *kit.Principal, old, r *rules.Rules) (all []string, err error) {
	p := m.Params()
	session, err := p.Auth.Session(tx.Context(), caller)
	if err != nil {
		return nil, err
	}
	if r.SessionMaxAge > 0 && r.SessionMaxAge != old.SessionMaxAge && m.Now().Sub(session.CreatedAt) >= r.SessionMaxAge {
		all = append(all, "Your own session is older than the new maximum age, so you will be signed out.")
	}
	if !r.NeedsMFA(caller.Roles) || old.NeedsMFA(caller.Roles) || rules.PassedMFA(session.AMR) || caller.AccessKeyID != "" {
		return all, nil
	}
	u, err := p.Users.Get(tx.Context(), caller.TenantID, caller.UserID)
	var has rules.Passkeys
	if err == nil && p.Factors.PasskeysOf != nil {
		has, err = p.Factors.PasskeysOf(tx, u.ID)
	}
	const signedOut = "You did not sign in with a second factor, so you will be signed out. "
	switch {
	case u.MFAEnabled:
		return append(all, signedOut+"Have your authenticator app ready."), err
	case has.Any && p.Factors.PasskeysWork:
		return append(all, signedOut+"You will need one of your passkeys to get back in."), err
	case has.Any:
		return append(all, signedOut+"Passkeys do not work on this server, so you cannot get back in. Set up an authenticator app first."), err
	case u.Unclaimed || u.Unvouched:
		return append(all, signedOut+"You cannot set one up until you have verified your email address."), err
	}
	return append(all, signedOut+"You have none yet, and must set one up when you sign in again."), err
}
