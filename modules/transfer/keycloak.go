package transfer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
	"github.com/latchkey/latchkey/modules/user"
)

func readKeycloak(d *draft, row rowfile.Row) {
	credentials := gjson.Get(row.JSON, "credentials").Array()
	realm := d.source.realm
	if realm.noteServiceAccount(row) {
		d.leftOut = serviceAccount
		return
	}
	d.keycloakCreated(d.valueOf(row, "createdtimestamp"))
	if realm.verifiesEmail && !d.saysVerified && !d.isMapped("emailVerified") {
		d.vouch(nil)
	}
	if realm.disabled {
		d.shut(user.Inactive)
	} else if realm.name != "" && len(d.cells[fieldActive]) == 0 && !d.isMapped("enabled") {
		d.shut(user.Inactive)
		d.notes = append(d.notes, "enabled is missing, which Keycloak takes for false, so the user is inactive")
	}
	if tag := gjson.Get(row.JSON, "attributes.locale.0").Str; d.Locale == "" && (user.Profile{Locale: &tag}).Usable().Locale != nil {
		d.Locale = tag
	}
	d.keycloakRoles(row)
	if gjson.Get(row.JSON, "totp").Bool() {
		d.otherFactor = "totp is true, and the file has no secret for it"
	}
	for _, credential := range credentials {
		d.keycloakCredential(credential)
	}
	for _, action := range namesIn(d.valueOf(row, "requiredactions")) {
		switch name := strings.ToUpper(action); {
		case name == "CONFIGURE_TOTP" && d.options.requiresFactors:
			d.NeedsFactor = true
		case name == "UPDATE_PASSWORD":
			d.MustChangePassword = true
		case name == "VERIFY_EMAIL":
			d.vouch(nil)
		default:
			d.notes = append(d.notes, fmt.Sprintf("Keycloak required %.50s of the user, and Latchkey will not", action))
		}
	}
}

// keycloakCreated also accepts the very small timestamps that hand-written realms have.
func (d *draft) keycloakCreated(text string) {
	at := new(time.Time)
	if n, _ := strconv.ParseInt(text, 10, 64); n > 0 && n < 1e8 {
		*at = time.UnixMilli(n).UTC()
	} else if at = d.time(cell{column: "createdTimestamp", text: text}); at == nil {
		return
	}
	if d.CreatedAt = *at; len(d.cells[fieldUpdated]) == 0 {
		d.UpdatedAt = *at
	}
}

func (d *draft) keycloakRoles(row rowfile.Row) {
	realm := d.source.realm
	held := rolesFrom(gjson.Result{}, gjson.Parse(cmp.Or(d.valueOf(row, "clientroles"), d.valueOf(row, "applicationroles"))))
	for _, name := range d.roleNames {
		held = append(held, realmRole{name: name})
	}
	d.roleNames = nil
	for _, role := range realm.effective(held, textsOf(gjson.Parse(d.valueOf(row, "groups")))) {
		// If a role is not imported, its holders still need the second factor that the flow requires of that role.
		if role.namedIn(realm.demand.roles) && role.name != realm.defaultRole && realm.comesAs(role, d.options.roles) == "" {
			d.NeedsFactor = true
		}
		name := role.client + "/" + role.name
		switch {
		case realm.isBuiltIn(role):
		case role.client == "":
			d.roleNames = append(d.roleNames, role.name)
		case slices.ContainsFunc(d.options.roles, func(choice string) bool { return strings.HasPrefix(choice, name+"=") }):
			d.roleNames = append(d.roleNames, name)
		case len(realm.lostRoles) < maxColumns:
			realm.lostRoles[name] = true
		}
	}
}

func (d *draft) keycloakCredential(credential gjson.Result) {
	// Old exports have these flat, and new ones as JSON inside strings.
	secret, data := credential, credential
	inner := credential.Get("secretData")
	if inner.Type != gjson.Null {
		secret, data = gjson.Parse(inner.String()), gjson.Parse(credential.Get("credentialData").String())
	}
	value := cmp.Or(secret.Get("hashedSaltedValue").Str, secret.Get("value").String())
	switch kind := strings.ToLower(cmp.Or(credential.Get("type").Str, "password")); kind {
	case "password":
		d.MustChangePassword = d.MustChangePassword || credential.Get("temporary").Bool()
		switch plain := credential.Get("value").String(); {
		case plain == "" || inner.Type != gjson.Null || credential.Get("salt").Str != "" || credential.Get("algorithm").Str != "":
			d.keycloakHash(value, secret.Get("salt").Str, data)
			if life := d.source.realm.passwordLife; life > 0 && d.now.Sub(time.UnixMilli(credential.Get("createdDate").Int())) > life {
				d.MustChangePassword = true
			}
		case notGiven.MatchString(plain):
			d.unusable = append(d.unusable, "the password is masked, or is a variable for Keycloak to fill in")
		default:
			d.plain = plain
		}
	case "otp", "totp", "hotp":
		d.keycloakFactor(cmp.Or(data.Get("subType").Str, kind), value, data)
	case "password-history":
	case "webauthn":
		d.otherFactor = "the user's second factor is a security key, which cannot come along"
	case "webauthn-passwordless", "kerberos":
		d.notes = append(d.notes, "the user's "+kind+" credential cannot come along")
	default: // Extensions add codes by email or text message, and security questions.
		d.otherFactor = fmt.Sprintf("the user's credential of the type %.50q may be a second factor, and cannot come along", kind)
	}
}

func (d *draft) keycloakHash(value, salt string, data gjson.Result) {
	algorithm, rounds := data.Get("algorithm").Str, data.Get("hashIterations").String()
	parameter := func(name string) string { return data.Get("additionalParameters." + name + ".0").String() }
	switch {
	case value == "":
		d.unusable = append(d.unusable, "the password hash is not in the file; export with kc.sh, since Keycloak's console and API leave it out")
	case algorithm == "argon2":
		version := map[string]string{"1.3": "19", "": "19"}[parameter("version")]
		d.hash = phc("argon2"+cmp.Or(parameter("type"), "id"), fmt.Sprintf("v=%s$m=%s,t=%s,p=%s", version, parameter("memory"), rounds, parameter("parallelism")), salt, value)
	case algorithm == "bcrypt": // A common extension.
		d.hash = value
	case strings.HasPrefix(algorithm, "pbkdf2"):
		d.hash = phc(algorithm, "i="+rounds, salt, value)
	default:
		d.unusable = append(d.unusable, "the password hash is "+algorithmName(algorithm)+", which is not supported")
	}
}

func (d *draft) keycloakFactor(kind, value string, data gjson.Result) {
	is := func(name, usual string) bool { return cmp.Or(data.Get(name).String(), usual) == usual }
	switch {
	case kind == "hotp" || !is("digits", "6") || !is("period", "30") || !is("algorithm", "HmacSHA1"):
		d.loseFactor("the authenticator is not TOTP with SHA-1, six digits and 30 seconds")
	case strings.EqualFold(data.Get("secretEncoding").Str, "base32"):
		d.setFactor(value)
	default: // The secret is the text's own bytes.
		d.setFactor(bareBase32.EncodeToString([]byte(value)))
	}
}
