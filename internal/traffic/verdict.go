package traffic

import (
	"errors"

	"github.com/latchkey/latchkey/modules/kit"
)

// Verdict is what an error says about the credential that a request came with.
type Verdict uint8

const (
	// WrongGuess is a wrong password, code or key. It counts against the caller's failed attempts.
	WrongGuess Verdict = 1 << iota
	// RefusedToken is a Bearer token that was sent and is not valid.
	RefusedToken
	// ForeignToken is a token that Latchkey has not issued.
	ForeignToken
)

// verdicts is keyed by error code, so that an application's own error with one of
// those codes is treated the same. It is written only while packages are initialised.
var verdicts = map[string]Verdict{kit.ErrTokenInvalid.Code: RefusedToken, kit.ErrTokenExpired.Code: RefusedToken}

// Means gives a verdict to the code of an error, and returns the error. Call it only to declare a package's variable.
func Means(v Verdict, refusal *kit.Error) *kit.Error {
	verdicts[refusal.Code] |= v
	return refusal
}

// Of reports whether v is the verdict of err.
func (v Verdict) Of(err error) bool {
	refusal, ok := errors.AsType[*kit.Error](err)
	return ok && verdicts[refusal.Code]&v != 0
}
