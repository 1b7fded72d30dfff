package scim

import (
	"net/http"
	"strings"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const corePrefix = "urn:ietf:params:scim:schemas:core:2.0:"

func (x *exchange) serviceProviderConfig() (http_server.Raw, error) {
	no := object{"supported": false}
	return respond(http.StatusOK, object{
		"schemas": []string{corePrefix + "ServiceProviderConfig"},
		"patch":   object{"supported": true}, "filter": object{"supported": true, "maxResults": maxCount},
		"bulk": object{"supported": false, "maxOperations": 0, "maxPayloadSize": 0}, "changePassword": no, "sort": no, "etag": no,
		"authenticationSchemes": []object{{"type": "oauthbearertoken", "name": "Bearer token", "description": "A SCIM token from the console", "primary": true}},
		"meta":                  object{"resourceType": "ServiceProviderConfig", "location": x.baseURL() + "/ServiceProviderConfig"},
	})
}

// fixed returns the entry that the path names, or the list of all entries.
func (x *exchange) fixed(kind string, all ...object) (http_server.Raw, error) {
	for _, r := range all {
		r["schemas"], r["meta"] = []string{corePrefix + kind}, object{"resourceType": kind, "location": x.location(kind, r.text("id"))}
		if strings.EqualFold(r.text("id"), x.id) {
			return respond(http.StatusOK, r)
		}
	}
	if x.id != "" {
		return http_server.Raw{}, kit.ErrNotFound
	}
	return x.list(all, int64(len(all)), window{})
}

func (x *exchange) resourceTypes() (http_server.Raw, error) {
	return x.fixed("ResourceType",
		object{"id": "User", "name": "User", "endpoint": "/Users", "schema": userSchema, "schemaExtensions": []object{{"schema": enterpriseSchema, "required": false}}},
		object{"id": "Group", "name": "Group", "endpoint": "/Groups", "schema": groupSchema})
}

// attribute describes an attribute in a schema.
type attribute struct {
	Name          string      `json:"name"`
	Type          string      `json:"type"`
	MultiValued   bool        `json:"multiValued"`
	Required      bool        `json:"required"`
	CaseExact     bool        `json:"caseExact"`
	Mutability    string      `json:"mutability"`
	Returned      string      `json:"returned"`
	Uniqueness    string      `json:"uniqueness"`
	SubAttributes []attribute `json:"subAttributes,omitempty"`
}

// plain describes the attributes in a space-separated list of names. All are strings except active and primary.
func plain(names string) (all []attribute) {
	for name := range strings.FieldsSeq(names) {
		a := attribute{Name: name, Type: "string", Mutability: "readWrite", Returned: "default", Uniqueness: "none"}
		if name == "active" || name == "primary" {
			a.Type = "boolean"
		}
		all = append(all, a)
	}
	return all
}

func unique(name string) attribute {
	a := plain(name)[0]
	a.Required, a.Uniqueness = true, "server"
	return a
}

func composite(name, parts string, multiValued bool) attribute {
	a := plain(name)[0]
	a.Type, a.SubAttributes, a.MultiValued = "complex", plain(parts), multiValued
	return a
}

func (x *exchange) schemas() (http_server.Raw, error) {
	groups := composite("groups", "value display", true)
	groups.Mutability = "readOnly"
	return x.fixed("Schema",
		object{"id": userSchema, "name": "User", "attributes": append(plain("displayName nickName title userType preferredLanguage locale timezone active"),
			unique("userName"), composite("name", "formatted familyName givenName middleName honorificPrefix honorificSuffix", false),
			composite("emails", "value type primary", true), composite("phoneNumbers", "value type primary", true),
			composite("addresses", "formatted streetAddress locality region postalCode country type primary", true), groups)},
		object{"id": enterpriseSchema, "name": "EnterpriseUser", "attributes": append(plain("employeeNumber costCenter organization division department"),
			composite("manager", "value", false))},
		object{"id": groupSchema, "name": "Group", "attributes": []attribute{unique("displayName"), composite("members", "value type", true)}})
}
