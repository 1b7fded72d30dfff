package policy

import (
	"errors"
	"maps"
	"net/http"
	"reflect"
	"slices"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func (m *module) addRoutes() error {
	server, fresh := m.Params().HTTPServer, []*kit.Error{kit.ErrReauthRequired}
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/policy", ID: "getPolicy", Yields: true, Access: http_server.Permission(readPermission),
			Summary: "Get the tenant's policy",
		}, m.get),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/policy", ID: "updatePolicy", Yields: true, Access: http_server.Permission(updatePermission),
			Summary: "Update the tenant's policy", Errors: fresh,
		}, m.put, m.checkPut),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/sessions", ID: "endAllSessions", Yields: true, Access: http_server.Permission(updatePermission),
			Summary: "End all other sessions in the tenant", Errors: fresh,
		}, m.deleteSessions),
	)
}

// tenantPolicy is the rules that are in force.
type tenantPolicy struct {
	Registration   rules.Registration `json:"registration" binding:"oneof=open invite closed" doc:"Who can create an account: anyone (open), only people who are invited (invite), or nobody (closed)."`
	AllowedDomains []string           `json:"allowed_domains" doc:"The email domains that can register. Empty allows every domain."`
	RequiredFields []string           `json:"required_fields" doc:"The profile fields that a registration must include."`
	RequireMFA     []string           `json:"require_mfa" doc:"Keys of the roles whose users need a second factor, or * for everybody."`
	TrustDeviceFor duration           `json:"trust_device_for" doc:"How long a trusted device can skip the second-factor code. Zero means that no device is trusted."`
	SessionMaxAge  duration           `json:"session_max_age" doc:"The longest that a session can last. Zero means no limit."`
	SessionIdle    duration           `json:"session_idle" doc:"How long a session can go unused before it ends. Zero means no limit."`
	MaxSessions    int                `json:"max_sessions" doc:"The most sessions that each user can have. Zero means no limit."`
	SignInAlerts   bool               `json:"sign_in_alerts" doc:"True if users get an email after a sign-in from a new place."`
	tenantLook
}

type policyResponse struct {
	Message  string       `json:"message,omitempty"`
	Policy   tenantPolicy `json:"policy"`
	Own      []string     `json:"own_fields" doc:"The fields that the tenant has set. The others follow the server's settings."`
	Warnings []string     `json:"warnings,omitempty" doc:"Effects that you might not expect, such as the change ending your own session."`
}

func (m *module) describe(p *policy) policyResponse {
	r := p.rules
	if m.Params().Rules.ClosedEverywhere {
		r.Registration = rules.Closed
	}
	return policyResponse{Own: append([]string{}, slices.Sorted(maps.Keys(p.own))...), Policy: tenantPolicy{
		Registration: r.Registration, AllowedDomains: r.AllowedDomains, RequiredFields: r.RequiredFields, RequireMFA: r.RequireMFA,
		TrustDeviceFor: duration(p.all["trust_device_for"]), SessionMaxAge: duration(p.all["session_max_age"]), SessionIdle: duration(p.all["session_idle"]),
		MaxSessions: r.MaxSessions, SignInAlerts: r.SignInAlerts, tenantLook: m.describeLook(r.Look),
	}}
}

func (m *module) get(call *http_server.Call, _ *http_server.Empty) (policyResponse, error) {
	p, err := m.of(call.Context(), call.TenantID)
	if err != nil {
		return policyResponse{}, err
	}
	return m.describe(p), nil
}

// policyChanges has the fields of an update. A field that is null or "" follows the settings again.
type policyChanges struct {
	Registration   *given[string]   `json:"registration" doc:"Who can create an account: open, invite or closed. In this and every other field, null restores the server's setting."`
	AllowedDomains *given[[]string] `json:"allowed_domains" doc:"The email domains that can register, where *.example.com matches subdomains. An empty list allows every domain." example:"[\"example.com\"]"`
	RequiredFields *given[[]string] `json:"required_fields" doc:"The profile fields that a registration must include: any of username, display_name, first_name, last_name, avatar_url and metadata.KEY."`
	RequireMFA     *given[[]string] `json:"require_mfa" doc:"Keys of the roles whose users need a second factor, or * for everybody."`
	TrustDeviceFor *given[duration] `json:"trust_device_for" doc:"How long a trusted device can skip the second-factor code, such as 30d. Send 0 to trust no device."`
	SessionMaxAge  *given[duration] `json:"session_max_age" doc:"The longest that a session can last, such as 12h. Send 0 for no limit."`
	SessionIdle    *given[duration] `json:"session_idle" doc:"How long a session can go unused before it ends, such as 30m. Send 0 for no limit."`
	MaxSessions    *given[int]      `json:"max_sessions" doc:"The most sessions that each user can have. Send 0 for no limit." example:"10"`
	SignInAlerts   *given[bool]     `json:"sign_in_alerts" doc:"Whether to email users after a sign-in from a new place."`
	lookChanges
}

type updateRequest struct {
	DryRun bool `query:"dry_run" doc:"Check the change and return the resulting policy and its warnings, without saving it. The default is false."`
	Body   struct {
		policyChanges
		Policy policyChanges `json:"policy" doc:"The same fields, nested as GET /policy returns them. A field at the top level takes precedence."`
	}
}

func (r *updateRequest) change() change {
	c := change{set: values{}}
	c.addGiven(reflect.ValueOf(r.Body.Policy))
	c.addGiven(reflect.ValueOf(r.Body.policyChanges))
	return c
}

func (m *module) put(call *http_server.Call, request *updateRequest) (policyResponse, error) {
	apply, message := m.update, "The policy has been saved"
	if request.DryRun {
		apply, message = m.preview, "This was a dry run, and nothing has been saved"
	}
	c := request.change()
	o, err := apply(call.Context(), call.TenantID, c)
	if err != nil {
		return policyResponse{}, err
	}
	if len(c.set)+len(c.unset) == 0 { // Unknown fields are ignored here as everywhere, and a misspelt rule must not pass for a saved one.
		o.warnings = append(o.warnings, "The request names no field of the policy, so nothing has changed. Check its spelling.")
	}
	response := m.describe(o.after)
	response.Message, response.Warnings = message, o.warnings
	return response, nil
}

func (m *module) checkPut(call *http_server.Call, request *updateRequest) kit.FieldErrors {
	_, err := m.preview(call.Context(), call.TenantID, request.change())
	return kit.FieldErrorsOf(err)
}

type endedResponse struct {
	Message string `json:"message"`
	Ended   int    `json:"ended" doc:"How many sessions and OpenID Connect grants were ended."`
}

func (m *module) deleteSessions(call *http_server.Call, _ *http_server.Empty) (endedResponse, error) {
	n, err := m.endSessions(call.Context(), call.TenantID)
	return endedResponse{Message: "Everybody else has been signed out", Ended: n}, err
}
