package kit

// Detail says what is wrong with one field. Programs build it with unkeyed literals, so it can
// never gain a field. Use [FieldErrorsOf] to get the reason.
type Detail struct {
	Field   string `json:"field"`
	Code    string `json:"code"`
	Message string `json:"message"`
}

// Problems collects what is wrong with a request, so that one response can name every invalid field.
// [FieldErrors] does the same, and also keeps each problem's reason and wording.
type Problems []Detail

// Add records that field is not valid. The text completes a sentence that
// starts with the field's name.
func (p *Problems) Add(field, text string) {
	*p = append(*p, Detail{Field: field, Code: ErrValidation.Code, Message: field + " " + text})
}

// Check records err against field, unless it is nil. An [Error] keeps its own
// code and message; the text of any other is used as Add uses it.
func (p *Problems) Check(field string, err error) {
	var found FieldErrors
	found.Check(field, err)
	*p = append(*p, found.Problems()...)
}

// Err returns nil, or a 400 that lists the problems. A single problem gives the
// error its own code.
func (p *Problems) Err() error {
	found := p.FieldErrors()
	return found.Err()
}

// FieldErrors converts the problems. Each gets the reason required if its text starts with "is required", and invalid otherwise.
func (p *Problems) FieldErrors() (found FieldErrors) {
	for _, detail := range *p {
		found = append(found, FieldError{Detail: detail, Reason: plainReason(detail)})
	}
	return found
}

// Invalid returns the error for one bad field, with text as [Problems.Add] takes it.
func Invalid(field, text string) error {
	var p Problems
	p.Add(field, text)
	return p.Err()
}
