package bind

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

// ExampleOf returns a JSON object of the fields of t that have an example tag, in their order. It returns nil if none has.
func (s *Schemas) ExampleOf(t reflect.Type) json.RawMessage { return s.exampleOf(t, nil) }

// ExampleOfField returns the value in a field's example tag, or nil. The tag of a string holds the text itself, and any
// other holds JSON. For a struct, "{}" stands for the examples of its own fields.
//
// A tag that is not JSON is ignored, since a composer may have written it for another tool.
func (s *Schemas) ExampleOfField(f Field) json.RawMessage { return s.exampleOfField(f, nil) }

func (s *Schemas) exampleOf(t reflect.Type, outer []reflect.Type) json.RawMessage {
	if slices.Contains(outer, t) {
		return nil
	}
	var members [][]byte
	for _, f := range Fields(t, "json") {
		if value := s.exampleOfField(f, append(outer, t)); value != nil {
			members = append(members, slices.Concat(quoted(f.Key), []byte(":"), value))
		}
	}
	if members == nil {
		return nil
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}"))
}

func (s *Schemas) exampleOfField(f Field, outer []reflect.Type) json.RawMessage {
	switch text, tagged := f.Tag.Lookup("example"); {
	case !tagged:
		return nil
	case s.Of(f.Type, Request).Value.Type.Is(openapi3.TypeString):
		return quoted(text)
	case text == "{}" && isObject(pointee(f.Type)):
		return s.exampleOf(pointee(f.Type), outer)
	case json.Valid([]byte(text)):
		return json.RawMessage(text)
	}
	return nil
}

func quoted(text string) []byte {
	encoded, _ := json.Marshal(text) // A string always encodes.
	return encoded
}
