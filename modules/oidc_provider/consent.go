package oidc_provider

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// maxConsented limits the size of a row, since a wildcard lets a client keep requesting new scopes.
const maxConsented = 200

func whyNotAdmitted(u user.User) *kit.Error {
	why := "The user holds none of the roles that may use this client"
	if portable.IsClientSubject(u.ID) {
		why = "The user's id starts with client:, so services would take the user for a client"
	}
	return errAccessDenied.WithMessage(why).Saying("oidc_provider.error.not_admitted")
}

// needsFreshness reports whether a grant is as powerful as an access key. Under auth.strict_reauth, creating either needs a recent authentication.
func needsFreshness(p *kit.Principal, c *client, scopes []string) bool {
	return p != nil && p.Strict && c.FirstParty && c.Public && slices.Contains(scopes, scopeOffline)
}

// skipsConsent reports whether a client gets grants that its users have never been asked about.
func (m *provider) skipsConsent(c *client) bool { return c.FirstParty && !m.settings.StrictClients }

// alwaysAsks reports whether no earlier consent counts for a client, because nobody has checked who it is.
func (m *provider) alwaysAsks(c *client) bool { return c.selfRegistered() && m.settings.StrictClients }

// offer returns what the visit's user can allow a client.
func (m *provider) offer(v *web.Visit, c *client, scopes, resources []string) (delegation.Terms, error) {
	u, err := m.Params().Users.Get(v.Context(), v.Tenant, v.Principal.UserID)
	if err == nil && !c.admits(u) {
		err = whyNotAdmitted(u)
	}
	return m.termsFor(c, v.Principal, scopes, resources), err
}

// proposal is a grant that is yet to be opened.
type proposal struct {
	delegation.Terms
	client *client
	// redirectURI is empty for a device.
	redirectURI string
	said        answer
	// declined are the scopes that the user has just unticked.
	declined []string
	// until is when the grant expires, unless it has been redeemed.
	until time.Time
	// also, unless it is nil, commits with the grant.
	also func(tx *database.Tx, grantID string) error
}

// asChosen removes the scopes that the user has unticked. A form lists the checkboxes that it showed, since a replaced template may have none.
func (p proposal) asChosen(v *web.Visit) proposal {
	unticked := func(scope string) bool {
		box := boxOf(scope)
		return scope != scopeOpenID && slices.Contains(v.All("offered"), box) && !slices.Contains(v.All("chosen"), box)
	}
	if p.said == allowed {
		p.declined = filter(p.Scopes, unticked)
		p.Scopes, p.Dropped = filter(p.Scopes, func(scope string) bool { return !unticked(scope) }), slices.Concat(p.Dropped, p.declined)
	}
	return p
}

// consented returns the scopes that a consent must cover. A first-party client gets every
// permission whatever it requests, so a consent from before it became first-party is not enough.
func (p proposal) consented() []string {
	if !p.client.FirstParty {
		return p.Scopes
	}
	return append([]string{"*"}, filter(p.Scopes, func(scope string) bool { return scope == scopeOffline })...)
}

// placesOf returns the site that a consent is bound to, if any. A stranger could otherwise register a trusted
// site beside their own, show the user the first, and then redirect to the second with no consent page.
func placesOf(c *client, redirectURI string) []string {
	switch {
	case !c.selfRegistered() || redirectURI == "":
		return nil
	case isOnLoopback(redirectURI):
		return []string{"localhost"}
	}
	return []string{strings.ToLower(destinationOf(redirectURI))}
}

// allow opens a grant. That needs the user to have just allowed it, an earlier
// consent, or a client that needs no consent. Otherwise it returns errConsentRequired.
func (m *provider) allow(ctx context.Context, p *kit.Principal, offered proposal) (id string, err error) {
	c, terms := offered.client, offered.Terms
	err = m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		id, err = m.Params().Grants.Open(tx, p, delegation.Grant{
			ClientID: c.ID, Terms: terms, Offline: slices.Contains(terms.Scopes, scopeOffline), ExpiresAt: offered.until,
		})
		if err != nil {
			return err
		}
		consent, err := m.consentToSave(tx, p.UserID, offered)
		if err != nil {
			return err
		}
		// Lock the client before the consent, in the same order as a deletion.
		if err := m.holdClient(tx, c); err != nil {
			return err
		}
		if consent != nil {
			granted := ConsentGranted{UserID: p.UserID, ClientID: c.ID, Scopes: consent.Scopes, Resources: consent.Resources}
			if err := cmp.Or(saveConsent(tx, *consent), m.Params().Events.Publish(tx, granted)); err != nil {
				return err
			}
		}
		if offered.also != nil {
			if err := offered.also(tx, id); err != nil {
				return err
			}
		}
		return m.Params().Events.Publish(tx, Authorized{UserID: p.UserID, ClientID: c.ID, SessionID: id, Scopes: terms.Scopes, Resources: tidy(terms.Resources)})
	})
	return id, err
}

// holdClient keeps a client from being deleted until the commit, so that the deletion finds the grant.
func (m *provider) holdClient(tx *database.Tx, c *client) (err error) {
	switch {
	case m.dueForKeeping(c, m.Now()):
		err = m.keep(tx, c, m.Now())
	case c.Source == fromSettings:
		err = noteDeclared(tx, c)
	default:
		err = shareClient(tx, c)
	}
	if errors.Is(err, errNoClient) {
		return m.unknownClient(c.TenantID, c.ID)
	}
	return err
}

// consentToSave returns nil if the client needs no consent, or already has enough.
func (m *provider) consentToSave(tx *database.Tx, userID string, offered proposal) (*consentRow, error) {
	c, places := offered.client, placesOf(offered.client, offered.redirectURI)
	if m.skipsConsent(c) {
		return nil, nil
	}
	row, found, err := findConsent(tx, userID, c.ID)
	found = found && row.isFor(c)
	// A scope that the user has just declined must not come back through an earlier consent.
	kept := filter(row.Scopes, func(scope string) bool { return !slices.Contains(offered.declined, scope) })
	unchanged := found && len(kept) == len(row.Scopes)
	if err != nil || unchanged && containsAll(kept, offered.consented()) && containsAll(row.Resources, offered.Resources) && containsAll(row.Places, places) {
		return nil, err
	}
	if offered.said != allowed {
		return nil, errConsentRequired
	}
	// What was allowed for one place must not be added to what is now allowed for another.
	if !found || len(row.Scopes) > maxConsented || !slices.Equal(row.Places, places) {
		row, kept = newConsent(userID, c, m.Now()), nil
		row.Places = places
	}
	row.Scopes, row.Resources = tidy(slices.Concat(kept, offered.consented())), tidy(slices.Concat(row.Resources, offered.Resources))
	return &row, nil
}
