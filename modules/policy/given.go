package policy

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
)

// given is a field of a request, which clients send as a T. Its zero value stands for null or "".
type given[T any] struct {
	text string
	set  bool
}

// StandsFor implements bind.StandIn.
func (given[T]) StandsFor() reflect.Type { return reflect.TypeFor[T]() }

// UnmarshalJSON only converts a value to text. The field's own parser validates it.
func (g *given[T]) UnmarshalJSON(data []byte) error {
	var list []string
	_, isList := any(*new(T)).([]string)
	_, isDuration := any(*new(T)).(duration)
	switch g.set = true; {
	case json.Unmarshal(data, &g.text) == nil:
		g.text = strings.TrimSpace(g.text)
	case isList && json.Unmarshal(data, &list) == nil:
		g.text = joinList(list)
	case isList:
		return errors.New("must be a list, each item a string")
	case isDuration:
		g.text = string(data) + "s"
	default:
		g.text = string(data)
	}
	return nil
}

func (g *given[T]) value() (string, bool) { return g.text, g.set }

// duration is text such as "30m", "12h" or "7d". A number counts as seconds.
type duration string

// addGiven adds to a change the fields that are present in a struct of pointers to given values.
func (c *change) addGiven(from reflect.Value) {
	for _, f := range bind.Fields(from.Type(), "json") {
		pointer := from.FieldByIndex(f.Index)
		if pointer.IsNil() {
			continue
		}
		if text, set := pointer.Interface().(interface{ value() (string, bool) }).value(); set {
			c.set[f.Key] = text
		} else {
			c.unset = append(c.unset, f.Key)
		}
	}
}
