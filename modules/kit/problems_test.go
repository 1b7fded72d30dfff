package kit_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/latchkey/latchkey/modules/kit"
)

// A conversion compiles only while Detail has exactly these fields, as an unkeyed literal does.
type releasedDetail struct{ Field, Code, Message string }

func TestProblemsKeepTheirReleasedShape(t *testing.T) {
	problems := kit.Problems{kit.Detail(releasedDetail{"age", "TOO_YOUNG", "Too young"})}
	problems.Add("name", "is required")
	problems.Check("link", kit.ErrTokenUsed)
	refusal, _ := errors.AsType[*kit.Error](problems.Err())
	if !slices.Equal(refusal.Details, problems) || problems[2] != (kit.Detail{Field: "link", Code: "TOKEN_USED", Message: kit.ErrTokenUsed.Message}) {
		t.Errorf("got %v from %v", refusal.Details, problems)
	}

	byHand := &kit.Error{Status: 400, Code: "OWN", Details: problems}
	for _, err := range []error{refusal, byHand} {
		var reasons []kit.Reason
		for _, bad := range kit.FieldErrorsOf(err) {
			reasons = append(reasons, bad.Reason)
		}
		if want := []kit.Reason{kit.ReasonInvalid, kit.ReasonRequired, kit.ReasonInvalid}; !slices.Equal(reasons, want) {
			t.Errorf("got %v, want %v", reasons, want)
		}
	}
}
