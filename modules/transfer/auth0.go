package transfer

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math/bits"
	"slices"
	"strconv"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

func readAuth0(d *draft, row rowfile.Row) {
	if custom := gjson.Get(row.JSON, "custom_password_hash"); custom.IsObject() {
		d.hash = auth0Hash(custom)
	}
	factors := gjson.Get(row.JSON, "mfa_factors")
	for _, secret := range factors.Get("#.totp.secret").Array() {
		d.setFactor(secret.Str)
	}
	if len(factors.Get("#.totp").Array()) == 0 && len(factors.Array()) > 0 {
		d.unusable = append(d.unusable, "the user's second factor is by text message or mail, which cannot come along")
	} else if !factors.Exists() && gjson.Get(row.JSON, "multifactor.0").Exists() {
		d.unusable = append(d.unusable, "the user's second factor is not in the file")
	}
}

func auth0Hash(custom gjson.Result) string {
	number := func(name, usual string) string { return cmp.Or(custom.Get(name).String(), usual) }
	switch algorithm := custom.Get("algorithm").Str; {
	case cmp.Or(custom.Get("password.encoding").Str, "utf8") != "utf8":
	case algorithm == "scrypt":
		n, _ := strconv.ParseUint(number("cost", "16384"), 10, 64) // Zero is refused below.
		if bits.OnesCount64(n) == 1 {
			return phc("scrypt", fmt.Sprintf("ln=%d,r=%s,p=%s", bits.TrailingZeros64(n), number("blockSize", "8"), number("parallelization", "1")),
				inBase64(custom.Get("salt")), inBase64(custom.Get("hash")))
		}
	case slices.Contains([]string{"bcrypt", "argon2", "pbkdf2"}, algorithm) && custom.Get("salt.value").Str == "":
		return cmp.Or(custom.Get("hash.value").Str, "unknown")
	}
	return "unknown"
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
