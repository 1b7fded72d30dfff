package transfer

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strconv"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

func readAuth0(d *draft, row rowfile.Row) {
	if custom := gjson.Get(row.JSON, "custom_password_hash"); custom.IsObject() {
		if hash, unsupported := auth0Hash(custom); unsupported != "" {
			d.hash, d.unusable = "", append(d.unusable, "the password hash "+unsupported+", which is not supported")
		} else {
			d.hash = hash
		}
	}
	factors := gjson.Parse(d.valueOf(row, "mfafactors"))
	for _, secret := range factors.Get("#.totp.secret").Array() {
		d.setFactor(secret.Str)
	}
	if len(factors.Get("#.totp").Array()) == 0 && len(factors.Array()) > 0 {
		d.loseFactor("the user's second factor is by text message or mail, which cannot come along")
	} else if len(namesIn(d.valueOf(row, "multifactor"))) > 0 {
		d.otherFactor = "the user's second factor is not in the file"
	}
}

// auth0Hash returns the hash, or a description of its kind if it is not supported.
func auth0Hash(custom gjson.Result) (hash, unsupported string) {
	number := func(name, usual string) string { return cmp.Or(custom.Get(name).String(), usual) }
	algorithm := custom.Get("algorithm").Str
	switch {
	case cmp.Or(custom.Get("password.encoding").Str, "utf8") != "utf8":
		return "", "is of a password in another encoding than UTF-8"
	case algorithm == "scrypt":
		n, _ := strconv.ParseUint(number("cost", "16384"), 10, 64) // Zero is refused below.
		if bits.OnesCount64(n) == 1 {
			return phc("scrypt", fmt.Sprintf("ln=%d,r=%s,p=%s", bits.TrailingZeros64(n), number("blockSize", "8"), number("parallelization", "1")),
				inBase64(custom.Get("salt")), inBase64(custom.Get("hash"))), ""
		}
	case slices.Contains([]string{"bcrypt", "argon2", "pbkdf2"}, algorithm) && custom.Get("salt.value").Str == "":
		return cmp.Or(custom.Get("hash.value").Str, "unknown"), ""
	case algorithm == "bcrypt":
		return "", "is bcrypt with a salt of its own"
	}
	return "", "is " + algorithmName(algorithm)
}

var plainAlgorithm = regexp.MustCompile(`^[\w-]{1,30}$`)

// algorithmName repeats what a file calls a hash's kind, if that is a name.
func algorithmName(text string) string {
	if plainAlgorithm.MatchString(text) {
		return text
	}
	return "of an unknown kind"
}

func inBase64(part gjson.Result) string {
	text := part.Get("value").Str
	data := []byte(text)
	switch part.Get("encoding").Str {
	case "base64":
		return text
	case "hex":
		var err error
		if data, err = hex.DecodeString(text); err != nil {
			return "?"
		}
	}
	return base64.RawStdEncoding.EncodeToString(data)
}
