package bind

import (
	"encoding/json"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/latchkey/latchkey/modules/kit"
)

// Direction says who writes a value, which decides what is required: in a
// request what its rules require, in a response what is never left out.
type Direction bool

// The directions.
const (
	Request  Direction = true
	Response Direction = false
)

// StandIn is a struct that decodes itself, and is described as the type that clients send for it. A pointer allows null.
type StandIn interface{ StandsFor() reflect.Type }

type use struct {
	t reflect.Type
	d Direction
}

// Schemas describes Go types as OpenAPI 3.0 schemas, from the tags that binding reads
// and a doc tag. It gathers the named structs that they refer to.
type Schemas struct {
	Components openapi3.Schemas
	names      map[use]string
}

// NewSchemas returns an empty Set.
func NewSchemas() *Schemas { return &Schemas{Components: openapi3.Schemas{}, names: map[use]string{}} }

// Of describes a type.
func (s *Schemas) Of(t reflect.Type, d Direction) *openapi3.SchemaRef {
	var schema *openapi3.Schema
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return s.Of(t.Elem(), d)
	case kind == reflect.Struct && t.Implements(reflect.TypeFor[StandIn]()):
		sent := reflect.Zero(t).Interface().(StandIn).StandsFor()
		ref := s.Of(sent, d)
		if sent.Kind() == reflect.Pointer && ref.Ref == "" {
			ref.Value.Nullable = true
		}
		return ref
	case t == reflect.TypeFor[time.Time]():
		schema = openapi3.NewDateTimeSchema()
	case t == reflect.TypeFor[kit.Object]():
		schema = openapi3.NewObjectSchema().WithAnyAdditionalProperties()
	case t == reflect.TypeFor[json.RawMessage](), kind == reflect.Interface:
		schema = openapi3.NewSchema().WithNullable()
	case kind == reflect.Struct:
		return s.component(use{t, d})
	case kind == reflect.Map:
		schema = openapi3.NewObjectSchema()
		schema.AdditionalProperties.Schema = s.Of(t.Elem(), d)
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		schema = openapi3.NewBytesSchema()
	case kind == reflect.Slice, kind == reflect.Array:
		schema = openapi3.NewArraySchema()
		schema.Items = s.Of(t.Elem(), d)
	case kind == reflect.Bool:
		schema = openapi3.NewBoolSchema()
	case kind >= reflect.Int && kind <= reflect.Uint64:
		schema = openapi3.NewIntegerSchema()
	case kind == reflect.Float32, kind == reflect.Float64:
		schema = openapi3.NewFloat64Schema()
	default:
		schema = openapi3.NewStringSchema()
	}
	return schema.NewRef()
}

// OfField describes a field: its type, its rules and its doc tag.
func (s *Schemas) OfField(f Field, d Direction) *openapi3.SchemaRef {
	ref := s.Of(f.Type, d)
	nullable := f.Type.Kind() == reflect.Pointer && !f.Omitted
	if ref.Ref != "" {
		if nullable && d == Response {
			return (&openapi3.Schema{AllOf: openapi3.SchemaRefs{ref}, Nullable: true}).NewRef()
		}
		return ref
	}
	ref.Value.Description = f.Tag.Get("doc")
	ref.Value.Nullable = ref.Value.Nullable || nullable
	for _, rule := range f.Rules() {
		if rule == "dive" {
			break // The rest is about the items.
		}
		applyRule(ref.Value, rule)
	}
	return ref
}

func applyRule(schema *openapi3.Schema, rule string) {
	name, argument, _ := strings.Cut(rule, "=")
	n, _ := strconv.ParseInt(argument, 10, 64)
	text, number := schema.Type.Is(openapi3.TypeString), schema.Type.Is(openapi3.TypeInteger)
	switch {
	case name == "max" && text:
		schema.WithMaxLength(n)
	case name == "min" && text:
		schema.WithMinLength(n)
	case name == "max" && number:
		schema.WithMax(float64(n))
	case name == "min" && number:
		schema.WithMin(float64(n))
	case name == "oneof":
		for choice := range strings.FieldsSeq(argument) {
			if value, err := strconv.ParseFloat(choice, 64); number && err == nil {
				schema.Enum = append(schema.Enum, value)
			} else {
				schema.Enum = append(schema.Enum, choice)
			}
		}
	}
}

func (s *Schemas) component(u use) *openapi3.SchemaRef {
	name, known := s.names[u]
	if !known {
		schema := openapi3.NewObjectSchema()
		if u.t.Name() == "" {
			s.describeFields(schema, u)
			return schema.NewRef()
		}
		// It is registered before its fields are, since one may refer back to it.
		name = s.freeName(u.t)
		s.names[u], s.Components[name] = name, schema.NewRef()
		s.describeFields(schema, u)
	}
	return openapi3.NewSchemaRef("#/components/schemas/"+name, s.Components[name].Value)
}

func (s *Schemas) describeFields(schema *openapi3.Schema, u use) {
	for _, f := range Fields(u.t, "json") {
		schema.WithPropertyRef(f.Key, s.OfField(f, u.d))
		if u.d == Request && f.Required() || u.d == Response && !f.Omitted {
			schema.Required = append(schema.Required, f.Key)
		}
	}
}

// In a generated client, these names say nothing without their package.
var vague = []string{"Arrival", "Changes", "Entry", "Exchange", "Fields", "Options"}

var notAlphanumeric = regexp.MustCompile(`[^A-Za-z0-9]`)

func (s *Schemas) freeName(t reflect.Type) string {
	name := identifier(t.Name())
	if s.Components[name] != nil || slices.Contains(vague, name) {
		name = identifier(path.Base(t.PkgPath())) + name
	}
	for base, n := name, 2; s.Components[name] != nil; n++ {
		name = base + strconv.Itoa(n)
	}
	return name
}

func identifier(text string) string {
	text = notAlphanumeric.ReplaceAllString(text, "")
	if text == "" {
		return "Type"
	}
	return strings.ToUpper(text[:1]) + text[1:]
}
