package custody

import "github.com/latchkey/latchkey/modules/database"

// MailedCodes applies the password lockout to guesses at an emailed code. The auth module provides it.
type MailedCodes interface {
	// Attempt asks judge about a guess at the code for an email address, unless its account is locked, and counts the result.
	// An email address with no account costs the same work and locks in the same way, and judge then gets an empty id. Guesses
	// at one account are checked one at a time. judge must write nothing, and an error from it does not count as a guess.
	Attempt(tx *database.Tx, address string, judge func(userID string) (right bool, err error)) error
}
