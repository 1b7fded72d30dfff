package scim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
)

// object is free-form JSON, whose names SCIM matches in any case.
type object map[string]any

func asObject(value any) (object, bool) {
	if own, is := value.(object); is {
		return own, true
	}
	decoded, is := value.(map[string]any)
	return decoded, is
}

// asList treats a single value as a list of one, and null as an empty list.
func asList(value any) []any {
	if list, is := value.([]any); is || value == nil {
		return list
	}
	return []any{value}
}

// key returns a name as the object spells it, or as it is given.
func (o object) key(name string) string {
	if _, has := o[name]; has {
		return name
	}
	for own := range o {
		if strings.EqualFold(own, name) {
			return own
		}
	}
	return name
}

func (o object) get(name string) any { return o[o.key(name)] }

func (o object) has(name string) bool {
	_, has := o[o.key(name)]
	return has
}

// set removes the name where value is nil.
func (o object) set(name string, value any) {
	if name = o.key(name); value == nil {
		delete(o, name)
	} else {
		o[name] = value
	}
}

// put is set for one of our own attributes. It corrects the name's case, and omits an empty string.
func (o object) put(name string, value any) {
	if o.set(name, nil); value != "" {
		o[name] = value
	}
}

// object returns nil where there is none.
func (o object) object(name string) object {
	inner, _ := asObject(o.get(name))
	return inner
}

// text returns "" for what is neither a string nor a number.
func (o object) text(name string) string {
	text, _ := o.textOnly(name)
	return text
}

// textOnly is like text, but returns an error for a value of another type.
func (o object) textOnly(name string) (string, error) {
	switch value := o.get(name).(type) {
	case string:
		return strings.TrimSpace(value), nil
	case json.Number:
		return value.String(), nil
	case nil:
		return "", nil
	}
	return "", because(errValue, "%s must be a string", name)
}

// name is textOnly for what is stored in a column.
func (o object) name(name string) (string, error) {
	text, err := o.textOnly(name)
	if _, long := ident.Name(text); long != nil {
		return "", because(errValue, "%s %v", name, long)
	}
	return text, err
}

// truthOf also reads the strings "True" and "False", which Entra sends.
func truthOf(value any) (truth, ok bool) {
	if list, is := value.([]any); is && len(list) == 1 { // Its older service wraps each value in a list of one object.
		if wrapper, is := asObject(list[0]); is {
			value = wrapper.get("value")
		}
	}
	if text, is := value.(string); is {
		return strings.EqualFold(text, "true"), strings.EqualFold(text, "true") || strings.EqualFold(text, "false")
	}
	truth, ok = value.(bool)
	return truth, ok
}

// maxNames limits the size of an object, since a look-up takes time in proportion to it.
const maxNames = 200

// parseObject returns errors that complete a sentence starting with the document's name.
func parseObject(data []byte) (o object, err error) {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	if err := bind.CheckJSON(data); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	if decoder.UseNumber(); !json.Valid(data) || decoder.Decode(&o) != nil || o == nil {
		return nil, errors.New("is not a JSON object")
	}
	return o, checkNames(o)
}

// checkNames refuses an object that has the same name twice in different case, since a look-up could find either.
func checkNames(value any) error {
	if list, is := value.([]any); is {
		for _, item := range list {
			if err := checkNames(item); err != nil {
				return err
			}
		}
	}
	o, _ := asObject(value)
	seen := make(map[string]bool, len(o))
	for name, member := range o {
		if seen[ident.Fold(name)] || len(o) > maxNames {
			return fmt.Errorf("has the attribute %.70q twice, or more than %d in one object", name, maxNames)
		}
		seen[ident.Fold(name)] = true
		if err := checkNames(member); err != nil {
			return err
		}
	}
	return nil
}
