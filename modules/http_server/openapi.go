package http_server

import (
	"encoding/json"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/kit"
)

const bearerScheme = "bearer"

var pathParameter = regexp.MustCompile(`:(\w+)`)

func (m *HTTPServer) buildDocument() ([]byte, error) {
	schemas := bind.NewSchemas()
	document := openapi3.T{
		OpenAPI: "3.0.3",
		Info:    &openapi3.Info{Title: m.Params().Config.App().Name, Version: program.Version(), Description: introduction},
		Servers: openapi3.Servers{{URL: m.PublicURL()}},
		Components: &openapi3.Components{
			Schemas:         schemas.Components,
			SecuritySchemes: openapi3.SecuritySchemes{bearerScheme: {Value: openapi3.NewJWTSecurityScheme()}},
		},
	}
	used := map[string]bool{}
	for _, e := range m.routes {
		if e.ErrorPage != nil {
			continue
		}
		used[e.tag()] = true
		path := pathParameter.ReplaceAllString(e.FullPath(), "{$1}")
		document.AddOperation(path, e.Method, m.describe(e, schemas))
		if e.ListHead {
			head := m.describe(e, schemas)
			head.OperationID += "Head"
			for _, response := range head.Responses.Map() {
				response.Value.Content = nil
			}
			document.AddOperation(path, http.MethodHead, head)
		}
	}
	document.Tags = describeGroups(used)
	return json.Marshal(&document)
}

func (m *HTTPServer) describe(e *endpoint, schemas *bind.Schemas) *openapi3.Operation {
	op := &openapi3.Operation{
		OperationID: e.ID, Summary: e.Summary, Description: describeAccess(e.Access),
		Tags:       []string{e.tag()},
		Extensions: map[string]any{"x-access": e.Access, "x-rate-class": e.Rate},
		Security:   openapi3.NewSecurityRequirements(),
		Responses:  openapi3.NewResponsesWithCapacity(0),
	}
	if e.Access != Public {
		op.Security.With(openapi3.NewSecurityRequirement().Authenticate(bearerScheme))
	}
	describeRequest(op, e, schemas)

	success := openapi3.NewResponse().WithDescription(http.StatusText(e.Status))
	if e.response != reflect.TypeFor[Raw]() {
		success.WithJSONSchemaRef(schemas.Of(e.response, bind.Response))
	}
	success.Headers = openapi3.Headers{}
	for _, name := range e.Headers {
		success.Headers[name] = &openapi3.HeaderRef{Value: &openapi3.Header{
			Parameter: openapi3.Parameter{Schema: openapi3.NewStringSchema().NewRef()},
		}}
	}
	op.AddResponse(e.Status, success)

	for status, codes := range m.errorCodes(e) {
		response := openapi3.NewResponse().WithDescription(strings.Join(codes, ", ")).
			WithJSONSchemaRef(schemas.Of(reflect.TypeFor[errorResponse](), bind.Response))
		response.Extensions = map[string]any{"x-codes": codes}
		op.AddResponse(status, response)
	}
	return op
}

// tag groups an item with its collection: /user/:id and /users are both "user".
func (e *endpoint) tag() string {
	if e.atRoot() {
		return "server"
	}
	first, _, _ := strings.Cut(e.Path[1:], "/")
	return strings.TrimSuffix(first, "s")
}

func describeRequest(op *openapi3.Operation, e *endpoint, schemas *bind.Schemas) {
	add := func(p *openapi3.Parameter, f bind.Field) {
		p.Schema, p.Description = schemas.OfField(f, bind.Request), f.Tag.Get("doc")
		p.Schema.Value.Nullable = false
		if example := schemas.ExampleOfField(f); example != nil {
			p.Example = example
		}
		op.AddParameter(p)
	}
	for _, f := range e.plan.Path {
		add(openapi3.NewPathParameter(f.Key), f)
	}
	for _, f := range e.plan.Query {
		add(openapi3.NewQueryParameter(f.Key).WithRequired(f.Required()), f)
	}
	if !e.atRoot() {
		op.AddParameter(openapi3.NewHeaderParameter(tenantHeader).
			WithDescription("The tenant's id. The default is the access token's tenant, or `default` if there is no token.").
			WithSchema(openapi3.NewStringSchema().WithPattern(ident.TenantIDPattern)))
	}
	if e.Access == Fresh || slices.Contains(e.Errors, kit.ErrReauthRequired) {
		op.AddParameter(openapi3.NewHeaderParameter(reauthHeader).
			WithDescription("A token from `POST /apis/v1/auth/reauth`, which shows that the user has just re-authenticated.").WithSchema(openapi3.NewStringSchema()))
	}
	if body := e.plan.Body; body != nil {
		op.RequestBody = &openapi3.RequestBodyRef{Value: openapi3.NewRequestBody().
			WithRequired(slices.ContainsFunc(bind.Fields(body, "json"), bind.Field.Required)).
			WithSchemaRef(schemas.Of(body, bind.Request), []string{"application/json", "application/x-www-form-urlencoded"})}
		if example := schemas.ExampleOf(body); example != nil {
			op.RequestBody.Value.Content["application/json"].Example = example
		}
	}
}

// errorCodes lists by status every code that a route may return.
func (m *HTTPServer) errorCodes(e *endpoint) map[int][]string {
	all := slices.Concat(e.Errors, []*kit.Error{bind.ErrBodyTooLarge, errHeadersTooLarge, kit.ErrInternal, kit.ErrUnavailable})
	add := func(when bool, errs ...*kit.Error) {
		if when {
			all = append(all, errs...)
		}
	}
	_, named := e.Access.Permission()
	add(e.Rate != RateExempt, kit.ErrRateLimited)
	// A change is refused if its sender loses a permission while it waits.
	add(named || e.Access != Public && e.Method != http.MethodGet, kit.ErrForbidden)
	add(e.Access == Fresh, kit.ErrReauthRequired)
	add(!e.atRoot() || e.plan.Body != nil || len(e.plan.Query)+len(e.plan.Path) > 0, kit.ErrValidation)
	add(!e.atRoot() && !e.OwnTenant, ErrTenantRequired)
	if e.Access != Public {
		add(true, kit.ErrUnauthorized, kit.ErrTenantMismatch)
		add(true, m.Params().Guard.Errors()...)
	} else if tenants := m.Params().Tenants; tenants != nil {
		add(!e.atRoot() && !e.OwnTenant, tenants.Errors()...)
	}

	codes := map[int][]string{}
	for _, err := range all {
		if !slices.Contains(codes[err.Status], err.Code) {
			codes[err.Status] = append(codes[err.Status], err.Code)
		}
	}
	return codes
}
