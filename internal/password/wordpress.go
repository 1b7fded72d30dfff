package password

import (
	"crypto/hmac"
	"crypto/md5" //nolint:gosec // phpass has made hashes with it.
	"crypto/sha512"
	"crypto/subtle"
	"encoding/base64"
	"regexp"
	"slices"
	"strings"
)

const (
	phpassAlphabet = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	// The cost is the logarithm of the number of rounds. WordPress writes 13, and passlib 19.
	minPHPassCost, maxPHPassCost = 7, 19
)

var (
	phpassForm     = regexp.MustCompile(`^\$[PH]\$([./0-9A-Za-z])([^$]{8})([./0-9A-Za-z]{22})$`)
	phpassEncoding = base64.NewEncoding(phpassAlphabet).WithPadding(base64.NoPadding)
)

// phpassOf reads the hash of WordPress before 6.8, and of phpBB.
func phpassOf(hash string) (stored, error) {
	match := phpassForm.FindStringSubmatch(hash)
	if match == nil {
		return stored{}, errDamaged
	}
	cost, salt, key := strings.Index(phpassAlphabet, match[1]), match[2], []byte(match[3])
	switch {
	case cost < minPHPassCost:
		return stored{}, errDamaged
	case cost > maxPHPassCost:
		return tooCostly("524,288 rounds for phpass")
	}
	return asWordPress(func(password []byte) bool {
		sum := md5.Sum(append([]byte(salt), password...)) //nolint:gosec // The format.
		block := slices.Concat(sum[:], password)
		for range 1 << cost {
			sum = md5.Sum(block) //nolint:gosec // The format.
			copy(block, sum[:])
		}
		// phpass's base64 starts from the low bits, which is the usual one read backwards.
		padded := append(sum[:], 0, 0)
		slices.Reverse(padded)
		text := phpassEncoding.AppendEncode(nil, padded)
		slices.Reverse(text)
		return subtle.ConstantTimeCompare(text[:len(key)], key) == 1
	}), nil
}

// wordPressBcryptOf reads the hash of WordPress 6.8, which is bcrypt of a keyed SHA-384.
func wordPressBcryptOf(hash string) (stored, error) {
	inner, err := bcryptOf(strings.TrimPrefix(hash, "$wp"))
	if err != nil {
		return stored{}, err
	}
	return asWordPress(func(password []byte) bool {
		mac := hmac.New(sha512.New384, []byte("wp-sha384"))
		mac.Write(password)
		return inner.check(base64.StdEncoding.AppendEncode(nil, mac.Sum(nil)))
	}), nil
}

var phpSlashes = strings.NewReplacer(`\`, `\\`, `'`, `\'`, `"`, `\"`)

// asWordPress also tries a password as WordPress's forms pass it on: trimmed, and with a backslash before each quote.
func asWordPress(check func(password []byte) bool) stored {
	return stored{check: func(password []byte) bool {
		posted := phpSlashes.Replace(strings.Trim(string(password), " \t\r\n\v"))
		return check(password) || posted != string(password) && check([]byte(posted))
	}}
}
