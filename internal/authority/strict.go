package authority

import (
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/kit"
)

// ownPermissions are the permissions of Latchkey's own routes. They are listed here instead of gathered
// from modules, since a role that grants one also works in a fuller binary on the same database.
var ownPermissions = strings.Fields(`
	user.list user.read user.create user.update user.delete user.invite user.impersonate
	policy.read policy.update
	role.list role.read role.create role.update role.delete role.assign
	tenant.list tenant.read tenant.create tenant.update tenant.delete tenant.diagnose
	audit.read mail.read mail.retry webhook.read webhook.retry revocation.read sso.read
	oidc_client.list oidc_client.read oidc_client.create oidc_client.update oidc_client.delete`)

var (
	errOwnAccount = kit.ErrForbidden.WithMessage("Change your own credentials and email address from your account; only another administrator can unlock it or change its app metadata")
	errKey        = kit.ErrForbidden.WithMessage("An access key cannot give anybody administrative permissions; a signed-in person must make this change")
)

// Administers reports whether grants cover any of Latchkey's own permissions.
func Administers(grants []string) bool {
	return slices.ContainsFunc(ownPermissions, func(code string) bool { return permission.Granted(grants, code) })
}

// FreshOrKey requires a recent authentication or an access key. It guards a change with which a stolen session could take over an account permanently.
func FreshOrKey(p *kit.Principal, now time.Time) error {
	if p != nil && p.AccessKeyID == "" && !p.Fresh(now) {
		return kit.ErrReauthRequired
	}
	return nil
}

// Sensitive is [FreshOrKey] for a change that requires it only of a strict caller.
func Sensitive(p *kit.Principal, now time.Time) error {
	if p == nil || !p.Strict {
		return nil
	}
	return FreshOrKey(p, now)
}

// Empower guards a change that gives someone the use of grants. It applies [Sensitive], and also refuses
// a strict caller's access key for Latchkey's own permissions, since that access would outlast the key.
func Empower(p *kit.Principal, now time.Time, grants []string) error {
	if p != nil && p.Strict && p.AccessKeyID != "" && Administers(grants) {
		return errKey
	}
	return Sensitive(p, now)
}

// NotOwn stops a strict caller from using an administrator's route on their own account,
// which would bypass the password or code that the self-service routes require.
func NotOwn(p *kit.Principal, userID string) error {
	if p != nil && p.Strict && p.UserID == userID {
		return errOwnAccount
	}
	return nil
}

// ErrImpersonated refuses what only the user in person may do.
var ErrImpersonated = kit.ErrForbidden.WithMessage("This cannot be done while impersonating a user").Saying("error.impersonated")

// InPerson refuses an impersonator.
func InPerson(p *kit.Principal) error {
	if p != nil && p.ImpersonatorID != "" {
		return ErrImpersonated
	}
	return nil
}

// ErrKeyReauth refuses a re-authentication by or with an access key.
var ErrKeyReauth = kit.ErrForbidden.WithMessage("An access key cannot re-authenticate")

// MayReauthenticate refuses a caller who can never re-authenticate. Call it before any credential is used up.
func MayReauthenticate(p *kit.Principal) error {
	switch {
	case p.AccessKeyID != "":
		return ErrKeyReauth
	case p.ImpersonatorID != "":
		return ErrImpersonated
	case p.ClientID != "":
		return kit.ErrForbidden.WithMessage("An OpenID Connect client's token cannot re-authenticate; send the user to the hosted account pages")
	}
	return nil
}
