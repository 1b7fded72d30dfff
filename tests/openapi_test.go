package tests

import (
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// document is the stock binary's OpenAPI document. Its text keeps the order of an example's fields.
type document struct {
	*openapi3.T
	text string
}

func stockDocument(t *testing.T) document {
	t.Helper()
	text := command(t, nil, "openapi").succeeds()
	parsed, err := openapi3.NewLoader().LoadFromData([]byte(text))
	Must(t, err)
	return document{parsed, text}
}

type route struct {
	*openapi3.Operation
	method, path string
	pattern      *regexp.Regexp
	// body is the example of a request's body, as JSON.
	body string
}

// routesOf orders routes by path, and then by method.
func routesOf(d document) (routes []route) {
	parameter := regexp.MustCompile(`\{\w+\}`)
	for _, path := range slices.Sorted(maps.Keys(d.Paths.Map())) {
		for _, method := range []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"} {
			if op := d.Paths.Value(path).GetOperation(method); op != nil {
				body := gjson.Get(d.text, "paths."+gjson.Escape(path)+"."+strings.ToLower(method)+".requestBody.content.application/json.example|@ugly")
				routes = append(routes, route{op, method, path, regexp.MustCompile("^" + parameter.ReplaceAllString(path, "[^/]+") + "$"), body.Raw})
			}
		}
	}
	return routes
}

func (r route) String() string { return r.method + " " + r.path }

// target returns the path and the query of the route's example.
func (r route) target() string {
	path, query := r.path, []string(nil)
	for _, p := range r.Parameters {
		if p.Value.Example == nil {
			continue
		}
		text, isText := p.Value.Example.(string)
		if !isText {
			encoded, _ := json.Marshal(p.Value.Example)
			text = string(encoded)
		}
		if p.Value.In == openapi3.ParameterInPath {
			path = strings.Replace(path, "{"+p.Value.Name+"}", text, 1)
		} else {
			query = append(query, p.Value.Name+"="+text)
		}
	}
	return strings.TrimSuffix(path+"?"+strings.Join(query, "&"), "?")
}

// field is one value of a request or a response. An inner field is named as in admin.email.
type field struct {
	name, in, meaning string
	required          bool
	schema            *openapi3.Schema
}

// fields leaves out the headers, which are the same everywhere.
func (r route) fields() (fields []field) {
	for _, p := range r.Parameters {
		if p := p.Value; p.In != openapi3.ParameterInHeader {
			fields = append(fields, field{p.Name, p.In, p.Description, p.Required, p.Schema.Value})
		}
	}
	if r.RequestBody != nil {
		fields = append(fields, fieldsOf(r.RequestBody.Value.Content["application/json"].Schema.Value, "")...)
	}
	return fields
}

// fieldsOf puts the required fields first.
func fieldsOf(object *openapi3.Schema, prefix string) (fields []field) {
	optional := slices.DeleteFunc(slices.Sorted(maps.Keys(object.Properties)), func(name string) bool { return slices.Contains(object.Required, name) })
	for _, name := range slices.Concat(object.Required, optional) {
		if inner := object.Properties[name].Value; len(inner.Properties) > 0 {
			fields = append(fields, fieldsOf(inner, prefix+name+".")...)
		} else {
			fields = append(fields, field{prefix + name, "body", inner.Description, slices.Contains(object.Required, name), inner})
		}
	}
	return fields
}

// refusal is the error codes that come with one status.
type refusal struct {
	status string
	codes  []string
}

func (r route) errors() (all []refusal) {
	for _, status := range slices.Sorted(maps.Keys(r.Responses.Map())) {
		if response := r.Responses.Value(status).Value; response.Extensions["x-codes"] != nil {
			all = append(all, refusal{status, strings.Split(*response.Description, ", ")})
		}
	}
	return all
}

func TestOpenAPIDescribesEveryGroupAndField(t *testing.T) {
	t.Parallel()
	d := stockDocument(t)
	// This also checks each example against its schema.
	Must(t, d.Validate(t.Context()))
	Contains(t, d.Info.Description, "/apis/v1/auth/login")
	for _, r := range routesOf(d) {
		if tag := d.Tags.Get(r.Tags[0]); tag == nil || tag.Description == "" {
			t.Errorf("%s: describe the group %s in modules/http_server/openapi_text.go", r, r.Tags[0])
		}
		if strings.Contains(r.target(), "{") || r.RequestBody != nil && r.body == "" {
			t.Errorf("%s: its request type needs example tags", r)
		}
		for _, f := range r.fields() {
			if f.meaning == "" {
				t.Errorf("%s: %s needs a doc tag", r, f.name)
			}
		}
	}
}

// An example names users and tokens that do not exist, so it may be refused, but never as malformed.
func TestOpenAPIExamplesAreWellFormedRequests(t *testing.T) {
	t.Parallel()
	// Only an authenticator can make what these take.
	needsDevice := regexp.MustCompile(`/mfa/(backup-codes|disable|enable|verify)$|/passkey/finish$`)
	for _, r := range routesOf(stockDocument(t)) {
		if r.body == "" || needsDevice.MatchString(r.path) {
			continue
		}
		t.Run(r.OperationID, func(t *testing.T) {
			admin := SQLite(t).Start("account.magic_link=true", "account.email_code=true", "impersonation.enabled=true").Login("admin")
			response := admin.Do(r.method, strings.TrimPrefix(r.target(), "/apis/v1"), json.RawMessage(r.body))
			reason := cmp.Or(response.Text(`details.#(reason!="unknown").reason`), response.Text("details.0.reason"))
			if response.Status >= 500 || response.Text("code") == "WEAK_PASSWORD" || response.Text("code") == "VALIDATION_ERROR" && reason != "unknown" {
				t.Errorf("%s with %s: %s", r, r.body, response.Body)
			}
		})
	}
}
