package web

import (
	"time"

	"github.com/latchkey/latchkey/internal/rules"
)

// What several modules' pages share for a sign-in that a tenant's rules affect.

const (
	// SetUpPath is the page on which a user who must have a second factor chooses one. The policy module declares it.
	SetUpPath = "/account/set-up"
	// SetUpCookie holds the token of MFA_SETUP_REQUIRED meanwhile.
	SetUpCookie Cookie = "set_up"

	trustCookie Cookie = "trusted"
	// A browser is trusted for this many users.
	maxTrusted = 5
)

func (v *Visit) device() rules.Device {
	if v.Confirming() { // Only the factor itself makes a session fresh, so it shows no token of trust.
		return rules.Device{Sessions: v.sessionCookies(), Confirms: true}
	}
	return rules.Device{Sessions: v.sessionCookies(), Trust: v.keptList(trustCookie)}
}

// KeepTrust has the browser send a token with its later sign-ins.
func (v *Visit) KeepTrust(token string, life time.Duration) {
	v.keepInList(trustCookie, token, maxTrusted, life)
}
