// Package transfer moves users in from other systems, and out again:
// "user import" and "user export".
//
// An import reads its file twice. The first reading changes nothing. It settles
// what only the whole file can tell, such as the order of days and months, and
// stops where that needs an answer. The second stores users in batches, each in
// one transaction with everything that belongs to them. A user who is there
// already is left alone, so an import that was cut off can simply be run again.
//
// Every foreign format becomes the same fields, by the usual names of its columns
// and a dialect for what is peculiar to it. A column that no field takes, and that
// looks as if it restricts an account, stops the first reading (doubts.go).
//
// Each module then moves its own part of an account, and one that needs a module
// which the binary lacks is refused.
package transfer
