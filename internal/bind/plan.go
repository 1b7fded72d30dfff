// Package bind fills a route's request type from an HTTP request, and reports
// every bad field at once.
//
// Each field has one source: the path, the query, or the body. Nothing in a
// query can stand in for a field of the body.
package bind

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/modules/kit"
)

// Field is one named part of a request or a response.
type Field struct {
	reflect.StructField
	// Key is the name that clients use.
	Key string
	// Omitted is true for a field that a response leaves out when it is empty.
	Omitted bool
}

// Rules returns the field's validation rules.
func (f Field) Rules() []string {
	return strings.FieldsFunc(f.Tag.Get("binding"), func(r rune) bool { return r == ',' })
}

// Required reports whether a request must give the field.
func (f Field) Required() bool { return slices.Contains(f.Rules(), "required") }

// Fields lists the fields of a struct that carry tag, those of embedded structs included.
func Fields(t reflect.Type, tag string) (fields []Field) {
	if isForm(t) {
		return nil
	}
	for _, f := range reflect.VisibleFields(t) {
		key, options, _ := strings.Cut(f.Tag.Get(tag), ",")
		if key != "" && key != "-" && f.IsExported() {
			fields = append(fields, Field{StructField: f, Key: key, Omitted: strings.Contains(options, "omit")})
		}
	}
	return fields
}

var knownFields sync.Map

// jsonFields is Fields for a request's sake. Its result is shared.
func jsonFields(t reflect.Type) []Field {
	known, ok := knownFields.Load(t)
	if !ok {
		known, _ = knownFields.LoadOrStore(t, Fields(t, "json"))
	}
	return known.([]Field)
}

var (
	formType        = reflect.TypeFor[url.Values]()
	timeType        = reflect.TypeFor[time.Time]()
	unmarshalerType = reflect.TypeFor[json.Unmarshaler]()
)

func decodesItself(t reflect.Type) bool { return reflect.PointerTo(t).Implements(unmarshalerType) }

// isObject reports whether values of t are filled field by field.
func isObject(t reflect.Type) bool { return t.Kind() == reflect.Struct && !decodesItself(t) }

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// Plan is what a request type asks for.
type Plan struct {
	Path, Query []Field
	// Body is the type of the field named Body, or nil.
	Body reflect.Type
}

// For reads a request type, and refuses one that could not be filled.
func For(t reflect.Type) (*Plan, error) {
	if t.Kind() != reflect.Struct {
		return nil, fmt.Errorf("the request type %s is not a struct", t)
	}
	p := &Plan{Path: Fields(t, "path"), Query: Fields(t, "query")}
	if len(Fields(t, "json")) > 0 {
		return nil, fmt.Errorf("the json fields of %s belong in a struct field named Body", t)
	}
	all := slices.Concat(p.Path, p.Query)
	if body, ok := t.FieldByName("Body"); ok && isForm(body.Type) {
		p.Body = body.Type
	} else if ok {
		if p.Body = body.Type; !isObject(p.Body) {
			return nil, fmt.Errorf("the Body of %s is not a struct", t)
		}
		all = append(all, Fields(p.Body, "json")...)
	}
	return p, checkRules(all, map[reflect.Type]bool{})
}

// Fill sets the struct that target points to. path holds the path's parameters, unescaped.
func (p *Plan) Fill(target any, w http.ResponseWriter, r *http.Request, path url.Values) error {
	request := reflect.ValueOf(target).Elem()
	var problems kit.FieldErrors
	fill(request, p.Path, form(path), "", &problems)
	if len(p.Query) > 0 {
		query, err := p.parseQuery(r.URL.RawQuery)
		if err != nil {
			return kit.ErrValidation.WithMessage("The query string is not correctly percent-encoded").Saying("error.query_malformed")
		}
		fill(request, p.Query, form(query), "", &problems)
	}
	if p.Body != nil {
		body, err := readBody(w, r, p.Body == uploadType)
		if err != nil {
			return err
		}
		if isForm(p.Body) {
			values, _ := body.(form) // JSON counts as an empty form.
			r.PostForm = url.Values(values)
			request.FieldByName("Body").Set(reflect.ValueOf(r.PostForm).Convert(p.Body))
			return problems.Err()
		}
		fill(request.FieldByName("Body"), jsonFields(p.Body), body, "", &problems)
	}
	return problems.Err()
}

// parseQuery ignores an unknown parameter even if it is malformed. A proxy may pass on
// those of another application, which has its own ideas of semicolons and percent signs.
func (p *Plan) parseQuery(raw string) (url.Values, error) {
	if query, err := url.ParseQuery(raw); err == nil {
		return query, nil
	}
	known := slices.DeleteFunc(strings.Split(raw, "&"), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		if plain, err := url.QueryUnescape(name); err == nil {
			name = plain
		}
		return !slices.ContainsFunc(p.Query, func(f Field) bool {
			inside := strings.HasPrefix(name, f.Key+"[") || strings.HasPrefix(name, f.Key+".")
			return name == f.Key || name == f.Key+"[]" || inside && isObject(pointee(f.Type))
		})
	})
	return url.ParseQuery(strings.Join(known, "&"))
}

// source is an object as a client sent it. Its errors follow a field's name.
type source interface {
	// set leaves into alone where the client did not send key.
	set(key string, into reflect.Value) error
	// object returns nil where the client did not send key.
	object(key string) (source, error)
}

func fill(target reflect.Value, fields []Field, from source, prefix string, problems *kit.FieldErrors) {
	for _, f := range fields {
		into := target.FieldByIndex(f.Index)
		var err error
		if isObject(pointee(f.Type)) {
			err = fillObject(into, f, from, prefix, problems)
		} else if err = from.set(f.Key, into); err == nil {
			err = validate(into, f)
		}
		record(problems, prefix+f.Key, err)
	}
}

// record has a page name the parameter, which is no field that a person has filled in.
func record(problems *kit.FieldErrors, name string, err error) {
	if _, own := errors.AsType[*kit.Error](err); !own && err != nil {
		var plain kit.FieldErrors
		plain.Check(name, err)
		id := "problem.parameter_invalid"
		if errors.Is(err, ErrRequired) {
			id = "problem.parameter_required"
		}
		err = kit.Because(plain[0].Reason, catalogue.Fault(err.Error(), id, "Name", name))
	}
	problems.Check(name, err)
}

func fillObject(into reflect.Value, f Field, from source, prefix string, problems *kit.FieldErrors) error {
	inner, err := from.object(f.Key)
	switch {
	case err != nil:
		return err
	case inner == nil && f.Required():
		return ErrRequired
	case inner != nil:
		into = allocate(into)
		fill(into, jsonFields(into.Type()), inner, prefix+f.Key+".", problems)
	}
	return nil
}

// allocate makes a pointer field non-nil, which tells a handler that the client
// named it, and returns the value to set.
func allocate(field reflect.Value) reflect.Value {
	if field.Kind() != reflect.Pointer {
		return field
	}
	field.Set(reflect.New(field.Type().Elem()))
	return field.Elem()
}
