package jobs

import "time"

type permanentError struct{ error }

func (e permanentError) Unwrap() error { return e.error }

// Permanent marks a failure that trying again would not mend.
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

// Noted is returned in place of nil by work that has done something other than deliver its job.
// The job is Sent, and its Record keeps the note: a word such as "printed".
func Noted(note string) error { return noted(note) }
