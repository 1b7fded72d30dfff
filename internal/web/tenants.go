package web

import (
	"html/template"
	"net/http"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// A browser remembers the tenant of its last sign-in, unless that was the default one. The memory grants
// nothing: it only stands in for the tenant_id that a person leaves out when they type a URL.

const (
	// OrganizationPath is the path of the page on which a person types a tenant's id.
	OrganizationPath = "/account/organization"
	// CompanyPath is the path of the page on which a person types their work email address.
	CompanyPath = "/account/sso"
	// LogoutPath is the path of the action that signs out, and of the page that asks first.
	LogoutPath = "/account/logout"

	tenantCookie Cookie = "tenant"
	tenantMemory        = 365 * 24 * time.Hour
)

// RememberTenant is for [Site.OnSignIn].
func RememberTenant(v *Visit, refusal error) string {
	switch {
	case refusal != nil:
	case v.Tenant == kit.DefaultTenant:
		v.Drop(tenantCookie)
	default:
		v.Keep(tenantCookie, v.Tenant, tenantMemory)
	}
	return ""
}

func (v *Visit) namesTenant() bool { return v.ofLink != "" || v.query.Has("tenant_id") }

// recallTenant returns the remembered tenant for a visit that begins here, or "". In anything that is part of a flow,
// such as a form, an emailed link or a redirect from an application, a missing tenant_id means the default tenant.
func (v *Visit) recallTenant() string {
	method := v.Request().Method
	begins := (method == http.MethodGet || method == http.MethodHead) && (v.path == LoginPath || v.path == LogoutPath || v.section.page(v.path).Access != http_server.Public)
	inFlow := v.ReturnTo != "" || v.strayReturn != "" || slices.ContainsFunc([]string{"tenant_id", "token", "state", "again"}, v.query.Has)
	id := v.Kept(tenantCookie)
	if !begins || inFlow || id == "" {
		return ""
	}
	// An outage is no reason to forget, and the page will report it.
	if ident.CheckTenantID(id) != nil || traffic.IsRefusal(v.section.Tenants.CheckActive(v.Context(), id)) {
		v.Drop(tenantCookie)
		return ""
	}
	return id
}

// linksNameTenant is also true for the default tenant if the browser may remember another
// tenant, or an email address could lead to one. A form from another site comes without cookies.
func (v *Visit) linksNameTenant() bool {
	r := v.Request()
	chosen := v.query.Get("tenant_id") == kit.DefaultTenant && (v.path == LoginPath || v.path == CompanyPath)
	return v.Tenant != kit.DefaultTenant || chosen || v.Kept(tenantCookie) != "" || r.Method == http.MethodPost && r.Header.Get("Sec-Fetch-Site") == "cross-site"
}

// SignInTo returns the URL of a tenant's sign-in page. It leaves out a return_to that would lead back into another tenant.
func (v *Visit) SignInTo(tenantID string) string {
	return v.URL(LoginPath, "tenant_id", tenantID, "return_to", v.returnFor(tenantID))
}

func (v *Visit) returnFor(tenantID string) string {
	if _, query := v.returnPage(); query.Has("tenant_id") && query.Get("tenant_id") != tenantID {
		return ""
	}
	return v.ReturnTo
}

// organization is what the sign-in page says of its tenant.
type organization struct {
	// ID is empty for the default tenant. Two tenants can have one name, and never one id.
	ID, Name string
	// Switch is empty if the sign-in is useful only in this tenant.
	Switch string
}

// withOrganization goes after the content of the sign-in page, and not in its template, which an operator may have replaced.
func (w *View) withOrganization(content template.HTML) (template.HTML, error) {
	v, shown := w.visit, organization{}
	if v.mayChangeTenant() {
		shown.Switch = v.URL(OrganizationPath)
	}
	if v.Tenant != kit.DefaultTenant {
		if shown.ID = v.Tenant; w.Brand.Name != w.AppName {
			shown.Name = w.Brand.Name
		}
	} else if shown.Switch == "" || !v.hasOtherTenants() {
		return content, nil
	}
	view := *w
	view.Data = shown
	line, err := view.execute("tenant-switch.html")
	return content + line, err
}

func (v *Visit) hasOtherTenants() bool {
	_, info, err := v.section.Tenants.List(v.Context(), kit.Page{Size: 1})
	return err == nil && info.Total > 1
}
