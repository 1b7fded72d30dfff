package tests

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
)

// The page's introduction names these once, for all routes.
var commonCodes = strings.Fields(`VALIDATION_ERROR BODY_TOO_LARGE HEADERS_TOO_LARGE RATE_LIMITED INTERNAL UNAVAILABLE
	TENANT_REQUIRED TENANT_NOT_FOUND TENANT_DISABLED TENANT_MISMATCH`)

// So it does with these, for the routes that need a token.
var guardCodes = strings.Fields("UNAUTHORIZED TOKEN_INVALID TOKEN_EXPIRED SESSION_NOT_FOUND ACCOUNT_DISABLED INSUFFICIENT_PERMISSIONS")

// routesReference is made of the OpenAPI document.
func routesReference(t *testing.T) string {
	d := stockDocument(t)
	routes, objects := routesOf(d), objects{}
	var contents, page strings.Builder
	contents.WriteString(tableHead("Group", "Purpose"))
	for _, tag := range d.Tags {
		title := fmt.Sprint(tag.Extensions["x-displayName"])
		contents.WriteString(tableRow(fmt.Sprintf("[%s](#%s)", title, anchorOf(title)), tag.Description))
		page.WriteString("\n## " + title + "\n" + tableHead("Route", "Purpose"))
		var details strings.Builder
		for _, r := range routes {
			if r.Tags[0] == tag.Name && r.method != "HEAD" {
				page.WriteString(tableRow(fmt.Sprintf("[%s](#%s)", asCode(r.String()), anchorOf(r.String())), r.Summary))
				details.WriteString(describeRoute(r, objects))
			}
		}
		page.WriteString(details.String())
	}
	return contents.String() + page.String() + objects.describe()
}

func describeRoute(r route, objects objects) string {
	public := r.Extensions["x-access"] == "public"
	example := "curl "
	if r.method != "GET" && (r.method != "POST" || r.body == "") {
		example += "-X " + r.method + " "
	}
	if url := "http://localhost:8080" + r.target(); strings.Contains(url, "?") {
		example += "'" + url + "'"
	} else {
		example += url
	}
	if !public {
		example += ` -H "Authorization: Bearer $TOKEN"`
	}
	if r.body != "" {
		example += " \\\n  -d '" + strings.ReplaceAll(r.body, "'", `'\''`) + "'"
	}
	text := fmt.Sprintf("\n### %s\n\n%s. %s\n\n```sh\n%s\n```\n", r, strings.TrimSuffix(r.Summary, "."), r.Description, example)

	for i, f := range r.fields() {
		if i == 0 {
			text += tableHead("Field", "Type", "Meaning")
		}
		kind := objects.typeOf(f.schema.NewRef())
		if f.in != "body" {
			kind += ", in the " + f.in
		}
		if f.required && f.in != "path" {
			kind += ", required"
		}
		text += tableRow(asCode(f.name), kind, f.meaning)
	}

	status := slices.Min(slices.Collect(maps.Keys(r.Responses.Map())))
	text += "\nIt returns " + status
	if content := r.Responses.Value(status).Value.Content["application/json"]; content != nil {
		var parts []string
		for _, name := range slices.Sorted(maps.Keys(content.Schema.Value.Properties)) {
			parts = append(parts, fmt.Sprintf("%s (%s)", asCode(name), objects.typeOf(content.Schema.Value.Properties[name])))
		}
		if parts != nil {
			text += " with " + strings.Join(parts, ", ")
		}
	}
	var errors []string
	for _, each := range r.errors() {
		own := slices.DeleteFunc(each.codes, func(code string) bool {
			return slices.Contains(commonCodes, code) || !public && each.status != "400" && slices.Contains(guardCodes, code)
		})
		if len(own) > 0 {
			errors = append(errors, each.status+" "+asCode(own...))
		}
	}
	if errors != nil {
		text += ".\nIts errors are " + strings.Join(errors, "; ")
	}
	return text + ".\n"
}

// objects gathers the named schemas that the page has linked to.
type objects map[string]*openapi3.Schema

func (o objects) typeOf(ref *openapi3.SchemaRef) string {
	switch schema := ref.Value; {
	case ref.Ref != "":
		name := strings.TrimPrefix(ref.Ref, "#/components/schemas/")
		o[name] = schema
		return fmt.Sprintf("[%s](#%s)", name, anchorOf("The "+name+" object"))
	case len(schema.AllOf) == 1:
		return o.typeOf(schema.AllOf[0]) + " or null"
	case schema.Items != nil:
		return "list of " + o.typeOf(schema.Items)
	case schema.Enum != nil:
		return "one of " + asCode(strings.Fields(strings.Trim(fmt.Sprint(schema.Enum), "[]"))...)
	case schema.Format == "date-time":
		return "time"
	case schema.Type.Slice() == nil:
		return "any JSON"
	default:
		return schema.Type.Slice()[0]
	}
}

// describe goes on until it has the objects within objects too.
func (o objects) describe() string {
	for {
		names, text := slices.Sorted(maps.Keys(o)), "\n## Objects\n"
		for _, name := range names {
			text += "\n### The " + name + " object\n" + tableHead("Field", "Type", "Meaning")
			for _, key := range slices.Sorted(maps.Keys(o[name].Properties)) {
				property, meaning := o[name].Properties[key], ""
				if property.Ref == "" {
					meaning = property.Value.Description
				}
				text += tableRow(asCode(key), o.typeOf(property), meaning)
			}
		}
		if len(o) == len(names) {
			return text
		}
	}
}
