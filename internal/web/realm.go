package web

import (
	"context"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Realm is how the sign-in page sends someone who types a work email address to their company.
type Realm struct {
	// Offered reports whether the visit's tenant has a connection that an email address can lead to.
	Offered func(v *Visit) bool
	// Send redirects to the identity provider for an identifier, and reports whether it has one.
	Send func(v *Visit, identifier string) (response Response, sent bool, err error)
	// Withhold handles a form that [Visit.FollowAddress] has moved, if its password could be sent to a directory, and reports whether it did.
	Withhold func(v *Visit, identifier string) (response Response, withheld bool, err error)
	// HasDirectory reports whether a user's password is checked by their company's directory.
	HasDirectory func(ctx context.Context, tenantID, userID string) (bool, error)
}

// mayChangeTenant is false if a public page is waiting for the sign-in. Such a
// page holds a flow for one tenant, such as an authorization or an invitation.
func (v *Visit) mayChangeTenant() bool {
	waiting, _ := v.returnPage()
	return waiting.Access != http_server.Public && v.Get("again") == ""
}

func (v *Visit) findsTenant() bool {
	return v.Tenant == kit.DefaultTenant && !v.namesTenant() && v.mayChangeTenant()
}

// TakesAddressAlone reports whether an email address with no password may lead somewhere from this page.
func (v *Visit) TakesAddressAlone() bool {
	if offered := v.section.Realm.Offered; offered != nil && offered(v) {
		return true
	}
	if !v.findsTenant() {
		return false
	}
	some, _ := v.section.Rules.Company.FindsTenants(v.Context()) // The form will report an outage.
	return some
}

// FollowAddress moves an action on the default tenant's page to the tenant that owns an email address's domain, and reports whether it did.
func (v *Visit) FollowAddress(identifier string) (bool, error) {
	if !v.findsTenant() {
		return false, nil
	}
	id, err := v.section.Tenants.OfAddress(v.Context(), identifier)
	if err != nil || id == "" || id == v.Tenant {
		return false, err
	}
	// A refusal is shown by another visit, which reads the same form.
	v.Tenant, v.ReturnTo = id, v.returnFor(id)
	v.form.Set("tenant_id", id)
	v.form.Set("return_to", v.ReturnTo)
	return true, v.CheckTenant()
}
