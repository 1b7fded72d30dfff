package password

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

var (
	errUnknownKind = errors.New("is of an unknown kind")
	errDamaged     = errors.New("is damaged or cut short")
)

const maxHashLength = 2048

var springPrefix = regexp.MustCompile(`^\{(bcrypt|argon2(@\w+)?)\}`)

// parse recognizes a hash's kind by its form.
func parse(hash string) (stored, error) {
	if len(hash) > maxHashLength || strings.ContainsFunc(hash, unicode.IsControl) {
		return stored{}, errUnknownKind
	}
	hash = springPrefix.ReplaceAllString(hash, "")
	name, rest, named := strings.Cut(hash, "$")
	switch {
	case !named:
		return parseASPNET(hash)
	case name == "":
		return parsePHC(hash)
	case strings.Contains(name, ":"):
		return parseWerkzeug(strings.Split(name, ":"), rest)
	}
	return parseDjango(name, rest)
}

// decode takes base64 in any alphabet, passlib's too, padded or not. It returns nil for anything else.
func decode(text string) []byte {
	data, err := base64.RawStdEncoding.DecodeString(alphabets.Replace(strings.TrimRight(text, "=")))
	if err != nil {
		return nil
	}
	return data
}

var alphabets = strings.NewReplacer(".", "+", "-", "+", "_", "/")

// number returns 0, which is never a valid cost, for anything but a positive number.
func number(text string) int64 {
	n, _ := strconv.ParseInt(text, 10, 33) // One too large comes back as the largest.
	return max(n, 0)
}

// parsePHC reads $kind$name=value,...$salt$key, with a version before the parameters for Argon2.
func parsePHC(hash string) (stored, error) {
	parts := strings.Split(hash, "$")[1:]
	kind := parts[0]
	if strings.HasPrefix(kind, "2") {
		return bcryptOf(hash)
	}
	switch kind {
	case "P", "H":
		return phpassOf(hash)
	case "wp":
		return wordPressBcryptOf(hash)
	}
	if !slices.Contains(strings.Fields("argon2i argon2id pbkdf2 pbkdf2-sha1 pbkdf2-sha256 pbkdf2-sha512 scrypt fbscrypt firescrypt"), kind) {
		return stored{}, errUnknownKind
	}
	if strings.HasPrefix(kind, "argon2") && len(parts) > 3 {
		if parts[1] != "v=19" {
			return stored{}, errors.New("is of an Argon2 version before 1.3, which is not supported")
		}
		parts = parts[1:]
	}
	if len(parts) != 4 && (kind != "firescrypt" || len(parts) != 6) {
		return stored{}, errDamaged
	}
	p := map[string]string{}
	for pair := range strings.SplitSeq(parts[1], ",") {
		name, value, _ := strings.Cut(pair, "=")
		p[name] = value
	}
	salt, key := decode(parts[2]), decode(parts[3])
	switch kind {
	case "argon2i", "argon2id":
		return argonOf(kind, number(p["m"]), number(p["t"]), number(p["p"]), salt, key)
	case "scrypt":
		// passlib's ln is the logarithm of N, and Kratos's is N itself.
		n := number(p["ln"])
		if n < 32 {
			n = 1 << n
		}
		return scryptOf(n, number(p["r"]), number(p["p"]), salt, key)
	case "fbscrypt":
		return firebaseOf(number(p["n"]), number(p["r"]), number(p["p"]), salt, decode(p["ss"]), decode(p["sk"]), key)
	case "firescrypt":
		parts = append(parts, "", "")
		return firebaseOf(number(p["ln"]), number(p["r"]), number(p["p"]), salt, decode(parts[4]), decode(parts[5]), key)
	}
	if p["l"] != "" && number(p["l"]) != int64(len(key)) {
		return stored{}, errDamaged
	}
	// passlib writes the bare number of rounds.
	return pbkdf2Of(cmp.Or(strings.TrimPrefix(kind[len("pbkdf2"):], "-"), "sha1"), number(cmp.Or(p["i"], parts[1])), salt, key)
}

// parseDjango uses salts as plain text, without decoding them.
func parseDjango(name, rest string) (stored, error) {
	parts := strings.Split(rest, "$")
	switch digest, isPBKDF2 := strings.CutPrefix(name, "pbkdf2_"); {
	case isPBKDF2 && len(parts) == 3:
		if digests[digest] != nil && len(decode(parts[2])) != digests[digest]().Size() {
			return stored{}, errDamaged
		}
		return pbkdf2Of(digest, number(parts[0]), []byte(parts[1]), decode(parts[2]))
	case name == "scrypt" && len(parts) == 5:
		return scryptOf(number(parts[0]), number(parts[2]), number(parts[3]), []byte(parts[1]), decode(parts[4]))
	case name == "argon2":
		return parsePHC("$" + rest)
	case name == "bcrypt":
		return bcryptOf(rest)
	case name == "bcrypt_sha256":
		inner, err := bcryptOf(rest)
		return stored{check: func(password []byte) bool { return inner.check(fmt.Appendf(nil, "%x", sha256.Sum256(password))) }}, err
	case isPBKDF2, name == "scrypt":
		return stored{}, errDamaged
	}
	return stored{}, errUnknownKind
}

// parseWerkzeug reads Flask's method:parameters$salt$key, with the key in hex.
func parseWerkzeug(method []string, rest string) (stored, error) {
	salt, keyText, _ := strings.Cut(rest, "$")
	key, err := hex.DecodeString(keyText)
	switch {
	case err != nil:
	case method[0] == "pbkdf2" && len(method) == 3:
		return pbkdf2Of(method[1], number(method[2]), []byte(salt), key)
	case method[0] == "scrypt" && len(method) == 4:
		return scryptOf(number(method[1]), number(method[2]), number(method[3]), []byte(salt), key)
	}
	return stored{}, errUnknownKind
}

func parseASPNET(hash string) (stored, error) {
	const v2Salt, v2Key, v3Header = 16, 32, 13
	data, err := base64.StdEncoding.DecodeString(hash)
	switch {
	case err != nil:
	case len(data) == 1+v2Salt+v2Key && data[0] == 0:
		return pbkdf2Of("sha1", 1000, data[1:1+v2Salt], data[1+v2Salt:])
	case len(data) > v3Header && data[0] == 1:
		field := func(i int) int64 { return int64(binary.BigEndian.Uint32(data[1+4*i:])) }
		if rest := data[v3Header:]; field(0) <= 2 && field(2) <= int64(len(rest)) {
			return pbkdf2Of([]string{"sha1", "sha256", "sha512"}[field(0)], field(1), rest[:field(2)], rest[field(2):])
		}
	}
	return stored{}, errUnknownKind
}
