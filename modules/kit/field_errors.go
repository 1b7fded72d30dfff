package kit

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/catalogue"
)

// FieldError is a [Detail] with its reason.
type FieldError struct {
	Detail
	Reason Reason

	wording *catalogue.Wording
}

// FieldErrors collects what is wrong with a request, so that one response can name every invalid field.
type FieldErrors []FieldError

// Add records that field is not valid. The text completes a sentence that starts with the field's
// name. The reason is required if the text starts with "is required", and otherwise invalid.
func (f *FieldErrors) Add(field, text string) { f.Check(field, errors.New(text)) }

// AddReason is Add with a reason of the caller's choice.
func (f *FieldErrors) AddReason(field string, reason Reason, text string) {
	f.Check(field, Because(reason, errors.New(text)))
}

// Check records err against field, unless err is nil. An [Error] keeps its own code, message and wording. The text of any
// other error is used as in Add. Wrap either kind with [Because] to set the reason.
func (f *FieldErrors) Check(field string, err error) {
	if err == nil {
		return
	}
	found := FieldError{Detail: Detail{Field: field, Code: ErrValidation.Code, Message: field + " " + err.Error()}, wording: catalogue.WordingOf(err)}
	if refusal, ok := errors.AsType[*Error](err); ok {
		if found.Code, found.Message, found.wording = refusal.Code, refusal.Message, nil; refusal.Wording.ID != "" {
			found.wording = new(refusal.Wording)
		}
	}
	found.Reason = reasonOf(err, found)
	*f = append(*f, found)
}

// Has reports whether field, or an object that contains it, has been recorded as invalid.
func (f *FieldErrors) Has(field string) bool {
	return slices.ContainsFunc(*f, func(bad FieldError) bool { return strings.HasPrefix(field+".", bad.Field+".") })
}

// Problems returns the details without their reasons.
func (f *FieldErrors) Problems() (problems Problems) {
	for _, bad := range *f {
		problems = append(problems, bad.Detail)
	}
	return problems
}

// Err returns nil, or a 400 error that lists the invalid fields. If there is only one, the error takes that field's code.
func (f *FieldErrors) Err() error {
	if len(*f) == 0 {
		return nil
	}
	first, err := (*f)[0], ErrValidation.WithMessage("")
	if first.wording != nil { // A page with no form to show them in shows only the first.
		err = err.Saying(first.wording.ID, first.wording.Pairs...)
	}
	if len(*f) == 1 {
		err.Code = first.Code
	}
	return err.listing(*f)
}

// FieldErrorsOf returns the details of an [Error] with their reasons, or nil for any other error.
func FieldErrorsOf(err error) (all FieldErrors) {
	e, ok := errors.AsType[*Error](err)
	if !ok {
		return nil
	}
	for _, detail := range e.Details {
		found := FieldError{Detail: detail, Reason: cmp.Or(e.reasons[detail], plainReason(detail))}
		if wording, ok := e.DetailWordings[detail]; ok {
			found.wording = &wording
		}
		all = append(all, found)
	}
	return all
}

// About returns a copy whose details attribute the error to one field.
func (e *Error) About(field string, reason Reason) *Error {
	var one FieldErrors
	one.Check(field, Because(reason, e))
	return e.listing(one)
}

// Complete adds the other invalid fields that check finds to an error that already names some, and keeps its status
// and code. Any other error, or nil, is returned unchanged without calling check.
func Complete(err error, check func() FieldErrors) error {
	refusal, ok := errors.AsType[*Error](err)
	if !ok || len(refusal.Details) == 0 {
		return err
	}
	all := FieldErrorsOf(refusal)
	for _, found := range check() {
		if !all.Has(found.Field) {
			all = append(all, found)
		}
	}
	if len(all) == len(refusal.Details) {
		return err
	}
	return refusal.listing(all)
}

// listing returns a copy with these details, and a message that joins all of theirs.
func (e *Error) listing(all FieldErrors) *Error {
	c, messages := *e, make([]string, len(all))
	c.Details, c.reasons, c.DetailWordings = all.Problems(), map[Detail]Reason{}, map[Detail]catalogue.Wording{}
	for i, bad := range all {
		if messages[i], c.reasons[bad.Detail] = bad.Message, bad.Reason; bad.wording != nil {
			c.DetailWordings[bad.Detail] = *bad.wording
		}
	}
	if c.Message = strings.Join(messages, "; "); e.Wording.ID != "" && e.Wording.For == e.Message {
		c.Wording.For = c.Message
	}
	return &c
}
