package rules

import (
	"context"
	"slices"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// ErrCompanyOnly refuses every way to sign in except an enforced connection.
var ErrCompanyOnly = kit.NewError(403, "SSO_REQUIRED", "Your organization requires you to sign in with your work account").Saying("sso.error.required")

// ErrOutsideDomains refuses the first sign-in of someone whose email address the connection cannot vouch for.
var ErrOutsideDomains = kit.NewError(403, "DOMAIN_NOT_ALLOWED", "Your work account has no verified email address at one of this connection's domains; ask your administrator").
	Saying("sso.error.outside_domains")

// CompanyCredential is followed by a connection's key, in the credentials of a session that it has opened.
const CompanyCredential = "oauth:sso:" //nolint:gosec // It is a prefix, and no secret.

// CredentialsOf returns the credentials that a user's providers can show.
func CredentialsOf(providers []string) (credentials []string) {
	for _, name := range providers {
		credentials = append(credentials, "oauth:"+name)
	}
	return credentials
}

// adminRole is rbac.AdminRole, whose module is above this package.
const adminRole = "admin"

// Company holds what the modules of company sign-in decide. A function is nil where its module is left out.
type Company struct {
	// Enforced returns the credential that users with an email address must sign in with, or "". Outside a transaction it reads from the cache.
	Enforced func(ctx context.Context, tenantID, address string) (credential string, err error)
	// Provisioned reports whether a directory manages a user over SCIM.
	Provisioned func(tx *database.Tx, userID string) (bool, error)
	// FindsTenants reports whether any tenant has domains. The tenant module sets it.
	FindsTenants func(ctx context.Context) (bool, error)
	// Mark records on the tenant whether it enforces a connection, so that a binary
	// which would ignore that refuses the tenant. The tenant module sets it.
	Mark func(tx *database.Tx, enforces bool) error
}

// Entrant is someone who is trying to sign in.
type Entrant struct {
	Email string
	Roles []string
	// SecondFactor is true if this sign-in has passed a second factor, or will ask for one.
	SecondFactor bool
	// Credentials are the credentials that have been presented.
	Credentials []string
}

// CheckCompany returns [ErrCompanyOnly] if a connection is enforced for the entrant and they have not come
// through it. An administrator with a second factor passes, so that someone can repair a broken connection.
func (b *Book) CheckCompany(ctx context.Context, tenantID string, e Entrant) error {
	if b == nil || b.Company.Enforced == nil || e.SecondFactor && slices.Contains(e.Roles, adminRole) {
		return nil
	}
	credential, err := b.Company.Enforced(ctx, tenantID, e.Email)
	if err == nil && credential != "" && !slices.Contains(e.Credentials, credential) {
		return ErrCompanyOnly
	}
	return err
}

// Entry is a person whom a company's directory has found, and whose password only it can check. P is auth.Proof.
type Entry[P any] struct {
	// UserID is that of the linked user, if there is one. Name is the same however the person was looked up.
	UserID, Name string
	// Check reports whether a password is theirs.
	Check func(password string) (bool, error)
	// Admit is called after a correct password. It finds or creates their account.
	Admit func(ctx context.Context) (P, error)
	Close func()
}

// Directories applies the password lockout to a directory's passwords. The auth module provides it.
type Directories[P any] struct {
	// Find returns nil where no directory has the person. userID is the user who has the identifier here, if one does. The sso module sets it.
	Find func(ctx context.Context, tenantID, identifier, userID string) (*Entry[P], error)
	// Has reports whether a user is linked to a directory. The sso module sets it.
	Has func(ctx context.Context, tenantID, userID string) (bool, error)
	// Try returns nil if the password is correct for the entry, and counts a wrong one.
	Try func(ctx context.Context, tenantID string, e *Entry[P], password string) error
}
