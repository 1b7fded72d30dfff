package bind

import (
	"encoding/json"
	"errors"
	"reflect"
	"time"
)

var errObject = errors.New("must be a JSON object")

// object is a JSON object whose values are still to be decoded.
type object map[string]json.RawMessage

func (o object) object(key string) (source, error) {
	var inner object
	if raw, given := o[key]; given && json.Unmarshal(raw, &inner) != nil {
		return nil, errObject
	}
	if inner == nil {
		return nil, nil
	}
	return inner, nil
}

func (o object) set(key string, into reflect.Value) error {
	raw, given := o[key]
	switch {
	case !given, string(raw) == "null" && into.Kind() != reflect.Pointer:
		return nil
	case string(raw) == "null", string(raw) == `""` && into.Kind() == reflect.Pointer:
		setEmpty(into)
		return nil
	}
	return decodeJSON(raw, allocate(into))
}

// setEmpty records an empty value, which clears a field in an update. Neither
// true nor false is empty, so there it counts as not sent.
func setEmpty(into reflect.Value) {
	if pointee(into.Type()).Kind() == reflect.Bool {
		return
	}
	if into = allocate(into); into.Kind() == reflect.Slice && !decodesItself(into.Type()) {
		into.Set(reflect.MakeSlice(into.Type(), 0, 0))
	}
}

func decodeJSON(raw []byte, into reflect.Value) error {
	err := json.Unmarshal(raw, into.Addr().Interface())
	// Past these years a time no longer sorts as text.
	if at, ok := into.Interface().(time.Time); ok && (at.UTC().Year() < 1 || at.UTC().Year() > 9999) {
		return wrongType(timeType)
	}
	if err == nil || decodesItself(into.Type()) && into.Type() != timeType {
		return err
	}
	return wrongType(into.Type())
}

func wrongType(t reflect.Type) error { return errors.New("must be " + describe(t)) }

func describe(t reflect.Type) string {
	switch kind := t.Kind(); {
	case t == timeType:
		return "a time such as 2030-01-31T09:00:00Z"
	case kind == reflect.String:
		return "a string"
	case kind == reflect.Bool:
		return "true or false"
	case kind >= reflect.Int && kind <= reflect.Uint64:
		return "a whole number"
	case kind == reflect.Float32, kind == reflect.Float64:
		return "a number"
	case kind == reflect.Slice:
		return "a list, each item " + describe(t.Elem())
	}
	return "a JSON object"
}
