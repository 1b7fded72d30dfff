package bind

import (
	"encoding/json"
	"errors"
	"net/url"
	"reflect"
	"slices"
	"strings"
)

// form is a form-encoded body, a query or a path. A list repeats its key, with
// or without [], and the field of an inner object is outer.inner or outer[inner].
type form map[string][]string

func (f form) object(key string) (source, error) {
	inner := form{}
	for name, texts := range f {
		if rest, ok := strings.CutPrefix(name, key+"."); ok {
			inner[rest] = append(inner[rest], texts...)
		} else if rest, ok := strings.CutPrefix(name, key+"["); ok {
			rest = strings.Replace(rest, "]", "", 1)
			inner[rest] = append(inner[rest], texts...)
		}
	}
	switch {
	case len(inner) > 0:
		return inner, nil
	case len(f[key]) > 0 && f[key][0] != "":
		return parseJSON([]byte(f[key][0]))
	}
	return nil, nil
}

func (f form) set(key string, into reflect.Value) error {
	texts := slices.Concat(f[key], f[key+"[]"])
	t := pointee(into.Type())
	switch {
	case len(texts) == 0:
		return nil
	case len(texts) == 1 && texts[0] == "":
		setEmpty(into)
		return nil
	case t.Kind() != reflect.Slice || decodesItself(t):
		if len(texts) > 1 {
			return errors.New("must be given once")
		}
		return decodeText(texts[0], allocate(into))
	}
	items := reflect.MakeSlice(t, len(texts), len(texts))
	for i, text := range texts {
		if err := decodeText(text, items.Index(i)); err != nil {
			return err
		}
	}
	allocate(into).Set(items)
	return nil
}

// CheckText reports why a query or a form is not text, in words that follow its name.
func CheckText(values url.Values) error {
	for key, texts := range values {
		if err := checkText(key + " " + strings.Join(texts, " ")); err != nil {
			return err
		}
	}
	return nil
}

func decodeText(text string, into reflect.Value) error {
	if err := checkText(text); err != nil {
		return err
	}
	switch t := into.Type(); {
	case t.Kind() == reflect.String && !decodesItself(t):
		into.SetString(text)
		return nil
	case t.Kind() == reflect.Bool:
		return decodeBool(text, into)
	case t == timeType:
		// The + of an offset arrives as a space when a client forgets to escape it.
		text = strings.ReplaceAll(text, " ", "+")
	}
	raw := []byte(text)
	// A type that decodes itself takes an object or a list as JSON, and the rest as a string.
	if !json.Valid(raw) || decodesItself(into.Type()) && text[0] != '{' && text[0] != '[' {
		raw, _ = json.Marshal(text)
	}
	if err := CheckJSON(raw); err != nil {
		return err
	}
	return decodeJSON(raw, into)
}

func decodeBool(text string, into reflect.Value) error {
	switch strings.ToLower(text) {
	case "true", "1", "on", "yes":
		into.SetBool(true)
	case "false", "0", "off", "no":
		into.SetBool(false)
	default:
		return wrongType(into.Type())
	}
	return nil
}
