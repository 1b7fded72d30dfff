// Package rules is how a tenant's policy reaches the modules that enforce it. The policy module
// stores and edits the rules. In a binary without that module, every tenant has the zero rules.
package rules

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
)

// Registration says who may get an account without an administrator making it.
type Registration string

// The values of [Rules.Registration].
const (
	Open   Registration = "open"
	Invite Registration = "invite"
	Closed Registration = "closed"
)

// Everybody stands for all users in [Rules.RequireMFA].
const Everybody = "*"

// Rules are the rules in force for one tenant. They are shared, and must not be changed.
type Rules struct {
	Registration Registration
	// AllowedDomains are in canonical form. One that starts with "*." stands for the domains below it.
	AllowedDomains []string
	// RequiredFields names fields of a profile, or a member of its metadata as "metadata.KEY".
	RequiredFields []string
	RequireMFA     []string
	// A limit of zero means no limit, and a TrustDeviceFor of zero means that no device is trusted.
	TrustDeviceFor, SessionMaxAge, SessionIdle time.Duration
	MaxSessions                                int
	SignInAlerts                               bool
	Look
}

// Look is the branding of a tenant's pages and emails. An empty field uses the server's value.
type Look struct {
	// Logo and DarkLogo are paths below the public URL, which change with the image.
	Logo, DarkLogo string
	// Color is written #rrggbb.
	Color, Locale, TermsURL, PrivacyURL string
}

// NeedsMFA reports whether a holder of these roles must have a second factor.
func (r *Rules) NeedsMFA(roles []string) bool {
	return slices.ContainsFunc(r.RequireMFA, func(key string) bool { return key == Everybody || slices.Contains(roles, key) })
}

// Book has every tenant's rules. The tenant module provides it.
type Book struct {
	// Source is set by the policy module's Setup.
	Source func(ctx context.Context, tenantID string) (*Rules, error)
	// Mark records on the tenant whether it has rules of its own, so that a binary which would ignore them refuses the tenant.
	Mark func(tx *database.Tx, has bool) error
	// ClosedEverywhere is set by the account module's Setup where account.registration is off.
	ClosedEverywhere bool
	// Name returns a tenant's display name, or "" if it uses app.name.
	Name func(ctx context.Context, tenantID string) (string, error)
	// Server has the logos and the colour of the pages module, whose Setup sets it.
	Server *brand.Brand
	// Company is how company sign-in reaches the modules below it.
	Company Company
}

var none = &Rules{Registration: Open}

// Of returns a tenant's rules, from the cache outside a transaction. A nil Book has the zero rules.
func (b *Book) Of(ctx context.Context, tenantID string) (*Rules, error) {
	if b == nil || b.Source == nil {
		return none, nil
	}
	return b.Source(ctx, tenantID)
}

// Registration is a tenant's rule together with the server's setting.
func (b *Book) Registration(ctx context.Context, tenantID string) (Registration, error) {
	r, err := b.Of(ctx, tenantID)
	if err != nil || b != nil && b.ClosedEverywhere {
		return Closed, err
	}
	return r.Registration, nil
}

// AllowsDomainOf reports whether somebody may register with an email address.
func (r *Rules) AllowsDomainOf(address string) bool {
	domain := ident.DomainOf(ident.Deliverable(address))
	return len(r.AllowedDomains) == 0 || slices.ContainsFunc(r.AllowedDomains, func(allowed string) bool {
		if parent, below := strings.CutPrefix(allowed, "*."); below {
			return strings.HasSuffix(domain, "."+parent)
		}
		return domain == allowed
	})
}

// MetadataPrefix starts an entry of [Rules.RequiredFields] that names a member of the metadata.
const MetadataPrefix = "metadata."
