package kit

import (
	"bytes"
	"encoding/json"
	"errors"
)

const maxObjectBytes = 16 << 10

// Object is the text of a free-form JSON object of at most 16 KiB. It is kept as text so that large numbers stay exact. The zero Object is {}.
type Object string

// Check returns an error unless the text is such an object. The error's text is meant to follow a field's name.
func (o Object) Check() error {
	switch {
	case o == "":
		return nil
	case len(o) > maxObjectBytes:
		return Because(ReasonTooLong, errors.New("must be at most 16 KiB"))
	case o[0] != '{' || !json.Valid([]byte(o)):
		return errors.New("must be a JSON object")
	}
	return nil
}

// MarshalJSON writes the object.
func (o Object) MarshalJSON() ([]byte, error) {
	if o == "" {
		return []byte("{}"), nil
	}
	return []byte(o), nil
}

// UnmarshalJSON reads an object, or null, "" or {} for none.
func (o *Object) UnmarshalJSON(data []byte) error {
	var compact bytes.Buffer
	if err := json.Compact(&compact, data); err != nil {
		return errors.New("must be a JSON object")
	}
	switch *o = Object(compact.String()); *o {
	case "null", `""`, "{}":
		*o = ""
	}
	return o.Check()
}
