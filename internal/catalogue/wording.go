package catalogue

import "errors"

// Wording names a message, with the pairs that fill it. It is how an error says what a page shows for it.
type Wording struct {
	ID    string
	Pairs []any
	// For is the error's own message. A program may copy an error and give it a different message, which pages must then show instead.
	For string
}

type fault struct {
	text    string
	wording Wording
}

func (f *fault) Error() string { return f.text }

// Fault returns an error about one field. The API and the console show text, and pages show the message id.
func Fault(text, id string, pairs ...any) error { return &fault{text, Wording{ID: id, Pairs: pairs}} }

// WordingOf returns the wording of a [Fault], or nil for any other error.
func WordingOf(err error) *Wording {
	if f, ok := errors.AsType[*fault](err); ok {
		return new(f.wording)
	}
	return nil
}
