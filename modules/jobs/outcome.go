package jobs

import "time"

type permanentError struct{ error }

func (e permanentError) Unwrap() error { return e.error }

// Permanent marks a failure that retrying would not fix.
func Permanent(err error) error { return permanentError{err} }

type delayedError struct {
	error
	wait time.Duration
}

func (e delayedError) Unwrap() error { return e.error }

// RetryAfter marks a failure after which the next attempt waits at least as long as wait,
// or 12 hours if that is shorter.
func RetryAfter(err error, wait time.Duration) error { return delayedError{err, wait} }

type noted string

func (n noted) Error() string { return string(n) }

// Noted is returned instead of nil by work that has finished without delivering its job. The job's status becomes
// Sent, and its Record keeps the note, which is a word such as "printed".
func Noted(note string) error { return noted(note) }
