package transfer

// field is what a column is read as.
type field string

const (
	fieldID             field = "id"
	fieldTenant         field = "tenant_id"
	fieldEmail          field = "email"
	fieldAddresses      field = "email_addresses"
	fieldVerified       field = "email_verified"
	fieldUnverified     field = "email_unverified"
	fieldVerifiedAt     field = "email_verified_at"
	fieldVerifiedList   field = "verified_email_addresses"
	fieldUnverifiedList field = "unverified_email_addresses"
	fieldUsername       field = "username"
	fieldName           field = "display_name"
	fieldFirstName      field = "first_name"
	fieldLastName       field = "last_name"
	fieldAvatar         field = "avatar_url"
	fieldLocale         field = "locale"
	fieldHash           field = "password_hash"
	fieldMustChange     field = "must_change_password"
	fieldRoles          field = "roles"
	fieldStatus         field = "status"
	fieldActive         field = "active"
	fieldDisabled       field = "disabled"
	fieldAccountControl field = "user_account_control"
	fieldBannedUntil    field = "banned_until"
	fieldDeleted        field = "deleted_at"
	fieldCreated        field = "created_at"
	fieldUpdated        field = "updated_at"
	fieldLastLogin      field = "last_login_at"
	fieldMetadata       field = "metadata"
	fieldAppMetadata    field = "app_metadata"
	fieldTOTP           field = "totp_secret"
	fieldMFA            field = "mfa_enabled"
	fieldIdentities     field = "identities"
)

// usualNames lists the other column names that each field is read from, in the form that simplify returns. If a
// row has several, any of them can restrict the account. Otherwise the first one here that is not empty wins.
var usualNames = map[field]string{
	fieldID: "userid localid uid uuid pk", fieldTenant: "tenant",
	fieldEmail:        "emailaddress mail useremail primaryemail primaryemailaddress",
	fieldAddresses:    "emails verifiableaddresses credentialsemails",
	fieldVerified:     "verified isverified emailconfirmed isemailverified confirmed isconfirmed isemailconfirmed verifiedemail",
	fieldUnverified:   "unverified isunverified unconfirmed isunconfirmed",
	fieldVerifiedAt:   "emailconfirmedat verifiedat confirmedat",
	fieldVerifiedList: "verifiedemails", fieldUnverifiedList: "unverifiedemails",
	fieldUsername: "login userlogin loginname", fieldName: "name fullname nickname nameformatted namefullname",
	fieldFirstName: "givenname forename namefirst namegivenname", fieldLastName: "familyname surname namelast namefamilyname",
	fieldAvatar:     "avatar picture photourl imageurl profileimageurl",
	fieldLocale:     "language lang preferredlanguage",
	fieldHash:       "encryptedpassword hashedpassword passworddigest password hash userpass",
	fieldMustChange: "forcepasswordchange forcechangepassword requirepasswordchange passwordchangerequired passwordexpired",
	fieldRoles:      "realmroles role authorities authority", fieldStatus: "", fieldAccountControl: "",
	fieldActive: "isactive enabled isenabled accountnonlocked accountnonexpired accountenabled activated isactivated",
	fieldDisabled: "isdisabled disabledat blocked isblocked blockedat banned isbanned bannedat suspended issuspended suspendedat locked islocked lockedat " +
		"accountlocked deactivated isdeactivated deactivatedat inactive isinactive archived isarchived archivedat",
	fieldBannedUntil: "lockoutend lockoutenddateutc lockeduntil suspendeduntil blockeduntil", fieldDeleted: "deleted isdeleted discardedat",
	fieldCreated: "created createdtimestamp datejoined createdon createddate insertedat registeredat userregistered",
	fieldUpdated: "updated modifiedat lastmodified", fieldLastLogin: "lastlogin lastsigninat lastsignedinat",
	fieldMetadata: "usermetadata rawusermetadata attributes", fieldAppMetadata: "rawappmetadata customattributes",
	fieldTOTP: "otpsecret mfasecret twofactorsecret authenticatorkey google2fasecret encryptedotpsecret",
	fieldMFA: "twofactorenabled totpenabled totp otprequiredforlogin multifactor " +
		"cognitomfaenabled mfaoptions usermfasettinglist",
	fieldIdentities: "provideruserinfo federatedidentities",
}

// profiles are the objects whose members are read by their usual names, as in profile.email.
var profiles = []string{"profile", "user", "account", "traits", "properties", "fields", "data", "attributes", "userattributes"}

// notInProfiles are not read from there, because users can often edit their own, or the name means something else.
var notInProfiles = []field{fieldID, fieldTenant, fieldRoles, fieldStatus, fieldMetadata, fieldAppMetadata, fieldIdentities}
