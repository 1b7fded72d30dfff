package transfer

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
	"github.com/latchkey/latchkey/modules/user"
)

// dialect is what is specific to a format, beyond the usual column names.
type dialect struct {
	// handled lists the columns that read takes care of, or that mean nothing here.
	handled string
	// columns are read as other fields than usual. With no field, only their members are read.
	columns map[string]field
	read    func(*draft, rowfile.Row)
	// caveat is printed at each import.
	caveat string
}

// dialects has the formats of other systems. Any other is a plain table.
var dialects = map[string]dialect{
	"keycloak": {
		handled: "createdTimestamp credentials totp groups clientRoles applicationRoles requiredActions serviceAccountClientId disableableCredentialTypes notBefore access",
		read:    readKeycloak,
	},
	"auth0": {handled: "custom_password_hash mfa_factors multifactor multifactor_last_modified tenant", read: readAuth0},
	"firebase": {
		handled: "passwordHash salt mfaInfo " + strings.Join(slices.Concat(firebaseProviders, laterFirebaseProviders), " "), read: readFirebase,
		caveat: "Only the JSON of a recent Firebase CLI says who has a second factor. From any other export, such users come without it",
	},
	// Supabase's role is a database role, and its confirmed_at may be about a phone number.
	"supabase": {handled: "role confirmed_at", read: readSupabase},
	"django":   {handled: "model groups is_superuser", read: readDjango},
	"wordpress": {
		handled: "user_status user_activation_key", read: readWordPress,
		columns: map[string]field{
			"spam": fieldDisabled, "wp_capabilities": fieldRoles, "meta.wp_capabilities": fieldRoles, "meta.first_name": fieldFirstName, "meta.last_name": fieldLastName,
		},
	},
	"clerk": {
		handled: "password_hasher primary_email_address_id delete_self_enabled mfa_enabled_at mfa_disabled_at",
		columns: map[string]field{"unsafe_metadata": fieldMetadata, "public_metadata": fieldAppMetadata, "external_accounts": fieldIdentities}, read: readClerk,
	},
	// Okta's status says everything that its activated column does.
	"okta": {
		handled: "activated _links", columns: map[string]field{"user.status": fieldStatus, "lastUpdated": fieldUpdated},
		caveat: "Okta's list of users leaves second factors out, so anybody who had one comes without it",
	},
	"cognito": {
		columns: map[string]field{
			"UserStatus": fieldStatus, "cognito:user_status": fieldStatus, "cognito:username": fieldUsername, "Attributes": "",
			"UserCreateDate": fieldCreated, "UserLastModifiedDate": fieldUpdated,
			"sub": fieldID, "Attributes.sub": fieldID, "UserAttributes.sub": fieldID, "Attributes.identities": fieldIdentities, "UserAttributes.identities": fieldIdentities,
		},
		caveat: "Cognito's list of users leaves authenticator apps out, so anybody who had one comes without it",
	},
}

// Without a confirmed_at, neither the email address nor a phone number has been confirmed.
func readSupabase(d *draft, row rowfile.Row) {
	listed := slices.ContainsFunc(row.Names, func(name string) bool { return simplify(name) == "confirmedat" && !d.isMapped(name) })
	if listed && !d.saysVerified && isNoDate(d.valueOf(row, "confirmedat")) {
		d.vouch(nil)
	}
}

// WordPress leaves user_status at 0, except for spam and where a plugin holds an account back.
func readWordPress(d *draft, row rowfile.Row) {
	if status := d.valueOf(row, "userstatus"); !slices.Contains([]string{"", "0", "0.0"}, status) {
		d.shut(user.Inactive)
	}
}

func readClerk(d *draft, row rowfile.Row) {
	// Unlike Django's hash of the same form, this one has its salt in base64.
	if parts := strings.Split(d.hash, "$"); d.valueOf(row, "passwordhasher") == "pbkdf2_sha256" && len(parts) == 4 {
		d.hash = phc("pbkdf2-sha256", "i="+parts[1], parts[2], parts[3])
	}
}

// telltales are the columns that only one format has.
var telltales = map[string]string{
	"latchkeyexport":   "latchkey",
	"createdtimestamp": "keycloak", "realmroles": "keycloak", "federatedidentities": "keycloak", "serviceaccountclientid": "keycloak", "requiredactions": "keycloak",
	"localid":            "firebase",
	"custompasswordhash": "auth0", "mfafactors": "auth0", "connection": "auth0", "passwordsetdate": "auth0", "usermetadata": "auth0",
	"rawusermetadata": "supabase", "rawappmetadata": "supabase", "emailconfirmedat": "supabase", "aud": "supabase",
	"issuperuser":    "django",
	"userregistered": "wordpress", "usernicename": "wordpress",
	"verifiedemailaddresses": "clerk", "primaryemailaddressid": "clerk", "unsafemetadata": "clerk",
	"cognitousername": "cognito", "usercreatedate": "cognito",
	"statuschanged": "okta",
}

// formatOf returns the format that a row's columns give away, or "".
func formatOf(row rowfile.Row) string {
	var names []string
	for _, name := range row.Names {
		names = append(names, simplify(name))
	}
	has := func(name string) bool { return slices.Contains(names, name) }
	get := func(path string) gjson.Result { return gjson.Get(row.JSON, path) }
	switch {
	case isRealm(row), get("credentials").IsArray():
		return "keycloak"
	case get("model").Type == gjson.String && get("fields").IsObject():
		return "django"
	case get("_*.$oid").Exists() && has("passwordhash"):
		return "auth0"
	case has("userstatus") && (has("attributes") || has("userattributes")), get(`Attributes.#(Name=="sub")`).Exists():
		return "cognito"
	case get("profile").IsObject() && strings.HasPrefix(get("id").Str, "00u"):
		return "okta"
	case has("userpass") && has("userlogin"):
		return "wordpress"
	}
	for _, name := range names {
		// These four never come as CSV with a header that gives them away.
		if format := telltales[name]; format != "" && (row.JSON != "" || !slices.Contains([]string{"latchkey", "keycloak", "firebase", "auth0"}, format)) &&
			(format != "okta" || has("profile") || has("profilelogin")) {
			return format
		}
	}
	return ""
}
