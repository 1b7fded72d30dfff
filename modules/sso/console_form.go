package sso

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/web"
)

// fieldsOf reads a connection's form. A secret that is left empty stays as it is.
func fieldsOf(v *web.Visit, kind company.Type) (connectionFields, error) {
	roleMap, err := readRoleMap(v.Get("role_map"))
	fields := connectionFields{Name: v.Given("name"), Domains: new(web.Words(v.Get("domains"))), DefaultRoles: new(web.Words(v.Get("default_roles"))), RoleMap: &roleMap}
	given := func(name string) *string { return v.Given(string(kind) + "." + name) }
	secret := func(name string) *string {
		if text := given(name); text != nil && *text != "" {
			return text
		}
		return nil
	}
	names := &company.AttributeNames{}
	for _, field := range attributeFields(names) {
		setText(field.Value, given("attributes."+field.Name))
	}
	switch kind {
	case company.TypeOIDC:
		fields.OIDC = &oidcFields{
			Issuer: given("issuer"), ClientID: given("client_id"), ClientSecret: secret("client_secret"), Scopes: new(web.Words(v.Get("oidc.scopes"))), Attributes: names,
		}
	case company.TypeSAML:
		fields.SAML = &samlFields{MetadataURL: given("metadata_url"), MetadataXML: given("metadata_xml"), Attributes: names}
	case company.TypeLDAP:
		fields.LDAP = &ldapFields{
			URL: given("url"), StartTLS: new(v.Checked("ldap.start_tls")), CA: given("ca"), BindDN: given("bind_dn"), BindPassword: secret("bind_password"),
			BaseDN: given("base_dn"), Filter: given("filter"), GroupFilter: given("group_filter"), GroupBaseDN: given("group_base_dn"), Attributes: names,
		}
	}
	if err != nil {
		return fields, bind.Invalid("role_map", err)
	}
	return fields, nil
}

// In a form, each line of a role map has a group, this arrow and its roles. A group's name may contain = and commas, as a DN does.
const arrow = "->"

func writeRoleMap(roleMap company.RoleMap) string {
	var lines []string
	for _, group := range slices.Sorted(maps.Keys(roleMap)) {
		lines = append(lines, group+" "+arrow+" "+strings.Join(roleMap[group], ", "))
	}
	return strings.Join(lines, "\n")
}

func readRoleMap(text string) (company.RoleMap, error) {
	roleMap := company.RoleMap{}
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		at := strings.LastIndex(line, arrow)
		if at <= 0 || len(web.Words(line[at+len(arrow):])) == 0 {
			return nil, fmt.Errorf("must have a group, %s and its roles on each line, and line %d does not", arrow, i+1)
		}
		group := strings.TrimSpace(line[:at])
		roleMap[group] = append(roleMap[group], web.Words(line[at+len(arrow):])...)
	}
	return roleMap, nil
}
