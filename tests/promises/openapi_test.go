package promises

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func openAPIDocument(t *testing.T) []byte {
	printed, status := commandLine(t, "openapi")
	var compact bytes.Buffer
	if err := json.Compact(&compact, []byte(printed)); err != nil || status != 0 {
		t.Fatalf("the openapi command printed no document (%v): %.500s", err, printed)
	}
	return compact.Bytes()
}

func TestRoutes(t *testing.T) {
	today := openAPIDocument(t)
	eachRelease(t, func(t *testing.T, r release) { r.report(t, routeBreaks(t, r.read(t, "openapi.json"), today)) })
}

// routeBreaks lists the ways in which a client of the released document would fail against today's.
func routeBreaks(t *testing.T, released, today []byte) []string {
	before, err := openapi3.NewLoader().LoadFromData(released)
	Must(t, err)
	now, err := openapi3.NewLoader().LoadFromData(today)
	Must(t, err)
	c := comparison{seen: map[schemaPair]bool{}}
	for _, route := range slices.Sorted(maps.Keys(before.Paths.Map())) {
		kept := cmp.Or(now.Paths.Value(route), &openapi3.PathItem{})
		operations := before.Paths.Value(route).Operations()
		for _, method := range slices.Sorted(maps.Keys(operations)) {
			if at := method + " " + route; !c.note(kept.GetOperation(method) == nil, at, "is gone") {
				c.operation(at, operations[method], kept.GetOperation(method))
			}
		}
	}
	return slices.Compact(c.breaks) // A body is described once for each content type.
}

type comparison struct {
	breaks []string
	// seen ends the recursion in a schema that holds itself, and has a shared one reported once.
	seen map[schemaPair]bool
}

type schemaPair struct {
	before, now *openapi3.Schema
	request     bool
}

func (c *comparison) note(broken bool, at, format string, args ...any) bool {
	if broken {
		c.breaks = append(c.breaks, at+" "+fmt.Sprintf(format, args...))
	}
	return broken
}

func (c *comparison) same(at, what string, before, now any) {
	c.note(fmt.Sprint(before) != fmt.Sprint(now), at, "changed its %s from %v to %v", what, before, now)
}

func (c *comparison) operation(at string, before, now *openapi3.Operation) {
	c.same(at, "operation id", before.OperationID, now.OperationID)
	c.same(at, "tags", before.Tags, now.Tags)
	c.same(at, "access rule", before.Extensions["x-access"], now.Extensions["x-access"])
	c.parameters(at, before.Parameters, now.Parameters)

	empty := &openapi3.RequestBodyRef{Value: openapi3.NewRequestBody()}
	oldBody, newBody := cmp.Or(before.RequestBody, empty).Value, cmp.Or(now.RequestBody, empty).Value
	c.note(newBody.Required && !oldBody.Required, at, "now requires a body")
	c.content(at+": request", oldBody.Content, newBody.Content, true)

	for _, status := range slices.Sorted(maps.Keys(before.Responses.Map())) {
		if at, kept := at+": response "+status, now.Responses.Value(status); !c.note(kept == nil, at, "is gone") {
			c.response(at, before.Responses.Value(status).Value, kept.Value)
		}
	}
}

func (c *comparison) parameters(at string, before, now openapi3.Parameters) {
	for _, p := range before {
		at, kept := at+": "+p.Value.In+" parameter "+p.Value.Name, now.GetByInAndName(p.Value.In, p.Value.Name)
		if !c.note(kept == nil, at, "is gone") {
			c.schema(at, p.Value.Schema, kept.Schema, true)
		}
	}
	for _, p := range now {
		old := before.GetByInAndName(p.Value.In, p.Value.Name)
		c.note(p.Value.Required && (old == nil || !old.Required), at+": "+p.Value.In+" parameter "+p.Value.Name, "is now required")
	}
}

func (c *comparison) response(at string, before, now *openapi3.Response) {
	oldCodes, _ := before.Extensions["x-codes"].([]any)
	newCodes, _ := now.Extensions["x-codes"].([]any)
	for _, code := range oldCodes {
		c.note(!slices.Contains(newCodes, code), at, "lost the error code %s", code)
	}
	for _, name := range slices.Sorted(maps.Keys(before.Headers)) {
		c.note(now.Headers[name] == nil, at, "lost the header %s", name)
	}
	c.content(at, before.Content, now.Content, false)
}

func (c *comparison) content(at string, before, now openapi3.Content, request bool) {
	for _, kind := range slices.Sorted(maps.Keys(before)) {
		if !c.note(now[kind] == nil, at, "lost the content type %s", kind) {
			c.schema(at+" body", before[kind].Schema, now[kind].Schema, request)
		}
	}
}

// unwrap sees through the allOf with which OpenAPI 3.0 makes a reference nullable.
func unwrap(ref *openapi3.SchemaRef) *openapi3.SchemaRef {
	if len(ref.Value.AllOf) == 1 {
		return ref.Value.AllOf[0]
	}
	return ref
}

func typeOf(s *openapi3.Schema) string {
	return cmp.Or(strings.TrimSpace(strings.Join(s.Type.Slice(), " ")+" "+s.Format), "any")
}

// schema lets a request accept more than it did, and a response promise more.
func (c *comparison) schema(at string, oldRef, newRef *openapi3.SchemaRef, request bool) {
	c.note(request && oldRef.Value.Nullable && !newRef.Value.Nullable, at, "no longer takes null")
	c.note(!request && !oldRef.Value.Nullable && newRef.Value.Nullable, at, "may now be null")
	oldRef, newRef = unwrap(oldRef), unwrap(newRef)
	if oldRef.Ref != "" { // Generated clients name their types after the components.
		c.same(at, "schema's name", path.Base(oldRef.Ref), path.Base(newRef.Ref))
	}
	before, now := oldRef.Value, newRef.Value
	pair := schemaPair{before, now, request}
	if c.seen[pair] || c.note(typeOf(before) != typeOf(now), at, "changed its type from %s to %s", typeOf(before), typeOf(now)) {
		return
	}
	c.seen[pair] = true
	if request {
		c.limits(at, before, now)
	} else {
		c.note(len(before.Enum) > 0 && narrowed(before.Enum, now.Enum), at, "is now one of only %v", now.Enum)
	}
	c.fields(at, before, now, request)
	if before.Items != nil {
		c.schema(at+"[]", before.Items, now.Items, request)
	}
	oldValues, newValues := before.AdditionalProperties, now.AdditionalProperties
	if !c.note((oldValues.Has == nil) != (newValues.Has == nil) || (oldValues.Schema == nil) != (newValues.Schema == nil), at, "changed which keys it may have") &&
		oldValues.Schema != nil {
		c.schema(at+".*", oldValues.Schema, newValues.Schema, request)
	}
}

func (c *comparison) fields(at string, before, now *openapi3.Schema, request bool) {
	for _, name := range slices.Sorted(maps.Keys(before.Properties)) {
		if at := at + "." + name; !c.note(now.Properties[name] == nil, at, "is gone") {
			c.note(!request && slices.Contains(before.Required, name) && !slices.Contains(now.Required, name), at, "may now be left out")
			c.schema(at, before.Properties[name], now.Properties[name], request)
		}
	}
	for _, name := range now.Required {
		c.note(request && !slices.Contains(before.Required, name), at+"."+name, "is now required")
	}
}

func (c *comparison) limits(at string, before, now *openapi3.Schema) {
	c.note(narrowed(before.Enum, now.Enum), at, "now takes only %v", now.Enum)
	c.note(now.Pattern != "" && now.Pattern != before.Pattern, at, "must now match %s", now.Pattern)
	c.note(now.MinLength > before.MinLength || now.MinItems > before.MinItems, at, "has a higher minimum length")
	c.note(lowered(before.MaxLength, now.MaxLength) || lowered(before.MaxItems, now.MaxItems), at, "has a lower maximum length")
	c.note(now.Min != nil && (before.Min == nil || *now.Min > *before.Min), at, "has a higher minimum")
	c.note(lowered(before.Max, now.Max), at, "has a lower maximum")
}

func lowered[T cmp.Ordered](before, now *T) bool {
	return now != nil && (before == nil || *now < *before)
}
