package transfer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

func readKeycloak(d *draft, row rowfile.Row) {
	// Every Keycloak user holds these, and they mean nothing elsewhere.
	d.Roles = slices.DeleteFunc(d.Roles, func(a portable.Assignment) bool {
		return strings.HasPrefix(a.Role, "default-roles-") || a.Role == "offline_access" || a.Role == "uma_authorization"
	})
	var otherFactor string
	if gjson.Get(row.JSON, "totp").Bool() {
		otherFactor = "totp is true, and the file has no secret for it"
	}
	for _, credential := range gjson.Get(row.JSON, "credentials").Array() {
		// Old exports have these flat, and new ones as JSON inside strings.
		secret, data := credential, credential
		if inner := credential.Get("secretData"); inner.Exists() {
			secret, data = gjson.Parse(inner.String()), gjson.Parse(credential.Get("credentialData").String())
		}
		value := cmp.Or(secret.Get("hashedSaltedValue").Str, secret.Get("value").Str)
		switch kind := credential.Get("type").Str; kind {
		case "password":
			d.hash = keycloakHash(value, secret.Get("salt").Str, data)
		case "otp", "totp", "hotp":
			d.keycloakFactor(cmp.Or(data.Get("subType").Str, kind), value, data)
		case "webauthn":
			otherFactor = "the user's second factor is a security key, which cannot come along"
		}
	}
	if otherFactor != "" && d.Factor == nil && len(d.unusable) == 0 {
		d.unusable = append(d.unusable, otherFactor)
	}
}

func keycloakHash(value, salt string, data gjson.Result) string {
	algorithm, rounds := data.Get("algorithm").Str, data.Get("hashIterations").String()
	parameter := func(name string) string { return data.Get("additionalParameters." + name + ".0").String() }
	switch {
	case algorithm == "argon2":
		version := map[string]string{"1.3": "19", "": "19"}[parameter("version")]
		return phc("argon2"+cmp.Or(parameter("type"), "id"), fmt.Sprintf("v=%s$m=%s,t=%s,p=%s", version, parameter("memory"), rounds, parameter("parallelism")), salt, value)
	case algorithm == "bcrypt" && value != "": // A common extension.
		return value
	case strings.HasPrefix(algorithm, "pbkdf2"):
		return phc(algorithm, "i="+rounds, salt, value)
	}
	return "unknown" // A credential with no algorithm holds the password itself.
}

func (d *draft) keycloakFactor(kind, value string, data gjson.Result) {
	is := func(name, usual string) bool { return cmp.Or(data.Get(name).String(), usual) == usual }
	switch {
	case kind == "hotp" || !is("digits", "6") || !is("period", "30") || !is("algorithm", "HmacSHA1"):
		d.unusable = append(d.unusable, "the authenticator is not TOTP with SHA-1, six digits and 30 seconds")
	case strings.EqualFold(data.Get("secretEncoding").Str, "base32"):
		d.setFactor(value)
	default: // The secret is the text's own bytes.
		d.setFactor(bareBase32.EncodeToString([]byte(value)))
	}
}
