package transfer

import (
	"cmp"
	"encoding/base32"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
	"github.com/latchkey/latchkey/modules/user"
)

// peculiarities holds, for each format, what the names of its columns do not tell.
var peculiarities = map[string]struct {
	// columns are those that read takes care of, or that mean something else here.
	columns []string
	read    func(*draft, rowfile.Row)
}{
	"keycloak": {[]string{"credentials", "totp"}, readKeycloak},
	"auth0":    {[]string{"custom_password_hash", "mfa_factors", "multifactor", "tenant"}, readAuth0},
	"firebase": {append([]string{"passwordHash", "salt"}, firebaseProviders...), readFirebase},
	// Its role is the database's, and its confirmed_at may be a telephone's.
	"supabase": {[]string{"role", "confirmed_at"}, nil},
}

// draft is a foreign row on its way to being a user.
type draft struct {
	*portable.User
	cells
	options         *options
	dates           *rowfile.Dates
	line            int
	now             time.Time
	hash            string
	problems, notes []string
	// roleNames holds, for the whole file, the name that each role's key was made from.
	roleNames map[string]string
	// unusable lists the credentials that cannot come along.
	unusable []string
	// halt stops the whole import.
	halt error
}

func (d *draft) fault(c cell, err error) {
	if err != nil {
		d.problems = append(d.problems, c.column+" "+err.Error())
	}
}

func (d *draft) text(f field) string { return d.best(f).text }

func (d *draft) truth(c cell) bool {
	value, err := rowfile.Bool(c.text)
	d.fault(c, err)
	return value
}

// time returns nil for an empty cell, and for what databases write for none.
func (d *draft) time(c cell) *time.Time {
	if c.text == "" || c.text == "0" || strings.HasPrefix(c.text, "0000-00-00") || strings.HasPrefix(c.text, "0001-01-01") {
		return nil
	}
	t, err := d.dates.Read(c.text, d.line)
	d.fault(c, err)
	return &t
}

// since reads a column that some tables fill with a date and others with true or false.
func (d *draft) since(c cell) *time.Time {
	switch value, err := rowfile.Bool(c.text); {
	case err != nil:
		if _, notDate := d.dates.Read(c.text, d.line); c.text != "" && notDate != nil && !strings.HasPrefix(c.text, "000") {
			d.fault(c, err)
			return nil
		}
		return d.time(c)
	case value:
		return &d.now
	}
	return nil
}

// What spreadsheets and data frames make of a number.
var (
	roundedNumber = regexp.MustCompile(`^\d[.,]\d+E\+\d+$`)
	wholeNumber   = regexp.MustCompile(`^(\d+)\.0+$`)
)

func (d *draft) readFields() {
	u := d.User
	u.ID, u.Email, u.Username, u.AvatarURL = d.text(fieldID), d.text(fieldEmail), d.text(fieldUsername), d.text(fieldAvatar)
	u.DisplayName, u.FirstName, u.LastName = d.text(fieldName), d.text(fieldFirstName), d.text(fieldLastName)
	if ident.IsEmail(u.Username) { // Many systems sign in by an address that they call the username.
		if u.Email != "" && ident.Key(u.Email) != ident.Key(u.Username) {
			d.notes = append(d.notes, "the username is another address than email, and only email will sign in")
		}
		u.Email, u.Username = cmp.Or(u.Email, u.Username), ""
	}
	if u.Email == "" {
		d.problems = append(d.problems, "email is missing, and every user needs one")
	}
	if roundedNumber.MatchString(u.ID) {
		d.fault(d.best(fieldID), errors.New("has been rounded by a spreadsheet; export it again as text"))
	}
	u.ID = wholeNumber.ReplaceAllString(u.ID, "$1")
	if u.ID != "" && !strings.HasPrefix(u.ID, d.options.idPrefix) {
		u.ID = d.options.idPrefix + u.ID
	}
	if portable.IsClientSubject(u.ID) {
		d.fault(d.best(fieldID), errors.New("starts with client:, as only the subject of a client's own token may; put something before it with --id-prefix"))
	}
	u.CreatedAt = *cmp.Or(d.time(d.best(fieldCreated)), &d.now)
	u.UpdatedAt = *cmp.Or(d.time(d.best(fieldUpdated)), &u.CreatedAt)
	u.LastLoginAt, u.EmailVerifiedAt = d.time(d.best(fieldLastLogin)), d.since(d.best(fieldVerifiedAt))
	if said := d.best(fieldVerified); said.text != "" {
		if at := d.since(said); at == nil || u.EmailVerifiedAt == nil {
			u.EmailVerifiedAt = at
		}
	}
	u.Metadata, u.AppMetadata = d.object(fieldMetadata), d.object(fieldAppMetadata)
	d.hash = d.text(fieldHash)
	d.readStatus()
	d.readRoles()
	d.readFactor()
	d.readIdentities()
}

var statuses = map[string]user.Status{
	"": user.Active, "active": user.Active, "enabled": user.Active, "inactive": user.Inactive, "disabled": user.Inactive, "deactivated": user.Inactive,
	"suspended": user.Suspended, "blocked": user.Suspended, "banned": user.Suspended, "locked": user.Suspended,
}

// readStatus shuts a user out if any column does.
func (d *draft) readStatus() {
	said := d.best(fieldStatus)
	status, known := statuses[strings.ToLower(said.text)]
	if !known {
		d.fault(said, fmt.Errorf("is %s and not active, inactive or suspended; for true and false give --map %s=active or =disabled", rowfile.Shown(said.text), said.column))
	}
	for _, c := range slices.Concat(d.cells[fieldActive], d.cells[fieldDisabled]) {
		if d.truth(c) == (c.field == fieldDisabled) && status != user.Suspended {
			status = user.Inactive
		}
	}
	// A shorter ban is a lock after wrong passwords, and would become one for ever.
	if ban := d.best(fieldBannedUntil); ban.text == "infinity" {
		status = user.Suspended
	} else if until := d.time(ban); until != nil && until.After(d.now.Add(time.Hour)) {
		status = user.Suspended
	}
	d.Status = string(cmp.Or(status, user.Inactive))
}

func (d *draft) object(f field) (object kit.Object) {
	members := map[string]json.RawMessage{}
	for _, c := range slices.Backward(d.cells[f]) {
		if c.key != "" {
			members[c.key], _ = json.Marshal(c.text) // A string always encodes.
		} else if c.text != "[]" { // PHP's empty object.
			d.fault(c, object.UnmarshalJSON([]byte(c.text)))
		}
	}
	if len(members) == 0 {
		return object
	}
	_ = json.Unmarshal([]byte(object), &members) // It is empty, or has been checked or reported.
	merged, _ := json.Marshal(members)
	return kit.Object(merged)
}

func (d *draft) readFactor() {
	said, secret := d.best(fieldMFA), d.text(fieldTOTP)
	switch on := said.text == "" && secret != "" || said.text != "" && d.truth(said); {
	case on && secret == "":
		d.unusable = append(d.unusable, said.column+" is true, and the file has no totp_secret")
	case on:
		d.setFactor(secret)
	}
}

// setFactor takes a secret in base32, as people write it.
func (d *draft) setFactor(secret string) {
	secret = strings.ToUpper(strings.NewReplacer(" ", "", "-", "", "=", "").Replace(secret))
	switch key, err := bareBase32.DecodeString(secret); {
	case err != nil || len(key) < 10 || bareBase32.EncodedLen(len(key)) != len(secret):
		d.unusable = append(d.unusable, "the TOTP secret is not base32, so it may be encrypted")
	case d.Factor != nil:
		d.unusable = append(d.unusable, "the user has a second authenticator, and only one can come along")
	default:
		d.Factor, d.MFAEnabled = &portable.Factor{Secret: secret}, true
	}
}

var bareBase32 = base32.StdEncoding.WithPadding(base32.NoPadding)

func (d *draft) readIdentities() {
	said := d.best(fieldIdentities)
	if said.text != "" && (!gjson.Valid(said.text) || !gjson.Parse(said.text).IsArray()) {
		d.fault(said, errors.New(`must be a JSON list of objects with "provider" and "subject"`))
		return
	}
	for _, item := range gjson.Parse(said.text).Array() {
		first := func(names ...string) (text string) {
			for _, name := range names {
				text = cmp.Or(text, item.Get(name).String())
			}
			return text
		}
		provider := first("provider", "providerId", "identityProvider")
		// In Supabase's identities, user_id is its own and provider_id or id is the provider's.
		d.addIdentity(provider, first("subject", "rawId", "provider_id", "identity_data.sub", "userId", "user_id", "id"))
	}
}

func (d *draft) addIdentity(provider, subject string) {
	provider = strings.ReplaceAll(strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(provider), ".com"), "-oauth2"), ".", "_")
	if slices.Contains([]string{"auth0", "password", "email", "phone", "sms"}, provider) || slices.Contains(d.Providers, provider) {
		return
	}
	d.Providers, d.Identities = append(d.Providers, provider), append(d.Identities, portable.Identity{Provider: provider, Subject: subject, CreatedAt: d.now})
}

func (d *draft) readHash() {
	if d.hash == "" || strings.HasPrefix(d.hash, "!") { // Django's mark for a user who has no password.
		return
	}
	stored, err := password.Import(d.hash)
	if err != nil {
		d.unusable = append(d.unusable, "the password hash "+err.Error())
		return
	}
	d.PasswordHash = stored
}

// phc writes a hash whose parts a format keeps apart.
func phc(kind, parameters, salt, key string) string {
	return "$" + kind + "$" + parameters + "$" + salt + "$" + key
}
