package kit

import (
	"errors"
	"strings"
)

// Reason is a stable name for what is wrong with a field.
type Reason string

// The reasons that Latchkey gives. A module may have its own.
const (
	ReasonRequired   Reason = "required"    // missing or empty
	ReasonInvalid    Reason = "invalid"     // of the wrong type or form, or anything that has no other reason
	ReasonTooShort   Reason = "too_short"   // a text or a list
	ReasonTooLong    Reason = "too_long"    // a text, a list or an object
	ReasonTooSmall   Reason = "too_small"   // a number
	ReasonTooLarge   Reason = "too_large"   // a number
	ReasonTaken      Reason = "taken"       // must be unique, and is in use
	ReasonUnknown    Reason = "unknown"     // names something that does not exist
	ReasonNotAllowed Reason = "not_allowed" // well formed, but not allowed in this request
	ReasonMismatch   Reason = "mismatch"    // differs from the field that it confirms
	ReasonUnchanged  Reason = "unchanged"   // must differ from the current value
	ReasonTooSimple  Reason = "too_simple"  // a password that lacks a class of characters
	ReasonTooCommon  Reason = "too_common"  // a password that many people use
	ReasonTooSimilar Reason = "too_similar" // a password made of the user's names, or the application's
)

// Because returns err with a reason for [FieldErrors.Check] to record, or nil if err is nil.
func Because(reason Reason, err error) error {
	if err == nil {
		return nil
	}
	return &reasoned{err, reason}
}

type reasoned struct {
	error
	reason Reason
}

func (r *reasoned) Unwrap() error { return r.error }

// sharedReasons maps the message ids of validation rules that several modules share to their reasons.
var sharedReasons = map[string]Reason{
	"problem.too_many_characters":  ReasonTooLong,
	"problem.too_many_permissions": ReasonTooLong,
	"problem.password.too_long":    ReasonTooLong,
	"problem.password.too_short":   ReasonTooShort,
	"problem.password.classes":     ReasonTooSimple,
	"problem.password.too_common":  ReasonTooCommon,
	"problem.password.too_close":   ReasonTooSimilar,
}

func reasonOf(err error, found FieldError) Reason {
	if given, ok := errors.AsType[*reasoned](err); ok {
		return given.reason
	}
	if found.wording != nil && sharedReasons[found.wording.ID] != "" {
		return sharedReasons[found.wording.ID]
	}
	return plainReason(found.Detail)
}

// plainReason derives the reason of a detail that has no explicit one.
func plainReason(detail Detail) Reason {
	if strings.HasPrefix(detail.Message, detail.Field+" is required") {
		return ReasonRequired
	}
	return ReasonInvalid
}
