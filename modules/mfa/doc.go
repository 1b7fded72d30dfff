// Package mfa is the second factor: an authenticator app's codes, and backup codes.
//
// When a user with a factor has proved the first one, by whatever way, auth hands
// the proof to this module. It checks a code that came along, or keeps the proof
// behind a challenge token until one does, and then gives it back to auth.
//
// Every code is judged inside auth's CheckCode, which counts the wrong ones and
// holds the user, so that of parallel uses of one code only the first is right.
package mfa
