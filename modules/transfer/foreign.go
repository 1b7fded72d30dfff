package transfer

import (
	"cmp"
	"encoding/base32"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
	"github.com/latchkey/latchkey/modules/user"
)

// draft is a row from another system that is being converted to a user.
type draft struct {
	*portable.User
	reading
	source  *source
	options *options
	dates   *rowfile.Dates
	// serial tells apart the rows of one line.
	line, serial int
	now          time.Time
	// plain is a password that the file holds in plain text.
	hash, plain      string
	primaryAddressID string
	roleNames        []string
	// saysVerified is true where the row says either way.
	saysVerified, unverified bool
	leftOut                  string
	problems, notes          []string
	// unusable lists the credentials that cannot be imported, and lostFactor is true if one is a second factor.
	unusable   []string
	lostFactor bool
	// otherFactor says why a second factor cannot be imported. It matters only if no other factor can be.
	otherFactor string
	// mayLink is true in a binary that has providers.
	mayLink bool
	// halt stops the whole import.
	halt error
}

func (d *draft) fault(c cell, err error) {
	if err != nil {
		d.problems = append(d.problems, c.column+" "+err.Error())
	}
}

func (d *draft) best(f field) cell { return d.cells.best(f) }

func (d *draft) text(f field) string { return d.best(f).text }

func (d *draft) truth(c cell) bool {
	value, err := rowfile.Bool(c.text)
	d.fault(c, err)
	return value
}

// isNoDate is true for an empty cell, and for what databases write for none.
func isNoDate(text string) bool {
	return text == "" || text == "0" || strings.HasPrefix(text, "0000-00-00") || strings.HasPrefix(text, "0001-01-01")
}

func (d *draft) time(c cell) *time.Time {
	if isNoDate(c.text) {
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
		if _, notDate := d.dates.Read(c.text, d.line); notDate != nil && !isNoDate(c.text) {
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
	u.ID, u.TenantID = d.text(fieldID), cmp.Or(d.text(fieldTenant), kit.DefaultTenant)
	u.DisplayName, u.FirstName, u.LastName = d.text(fieldName), d.text(fieldFirstName), d.text(fieldLastName)
	if u.AvatarURL = d.text(fieldAvatar); u.AvatarURL != "" && (user.Profile{AvatarURL: &u.AvatarURL}).Usable().AvatarURL == nil {
		u.AvatarURL, d.notes = "", append(d.notes, d.best(fieldAvatar).column+" is not an http or https URL, so the user comes without an avatar")
	}
	if u.Locale = d.text(fieldLocale); (user.Profile{Locale: &u.Locale}).Usable().Locale == nil {
		u.Locale, d.notes = "", append(d.notes, d.best(fieldLocale).column+" is not a language tag such as de or pt-BR, so the user comes without a locale")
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
	u.LastLoginAt = d.time(d.best(fieldLastLogin))
	u.Metadata, u.AppMetadata = d.object(fieldMetadata), d.object(fieldAppMetadata)
	d.hash = d.text(fieldHash)
	d.readRoles()
	d.readAddress()
	d.readVerification()
	d.readStanding()
	d.readFactor()
	d.readIdentities()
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
	said, secret := d.cells[fieldMFA], d.text(fieldTOTP)
	on := slices.IndexFunc(said, func(c cell) bool {
		if isNested(c.text) { // A list of factors.
			return len(strings.Trim(c.text, "[]{} \t\r\n")) > 0
		}
		if c.mapped { // It may be a masked secret, or the name of a method.
			return suspicion{about: secondFactor, when: whenSet}.restricts(c.text)
		}
		return d.since(c) != nil
	})
	switch {
	case on >= 0 && secret == "":
		d.otherFactor = said[on].column + " says that the user has a second factor, and the file has no totp_secret"
	case on >= 0, len(said) == 0 && secret != "":
		d.setFactor(secret)
	}
}

func (d *draft) loseFactor(why string) { d.unusable, d.lostFactor = append(d.unusable, why), true }

// setFactor takes a secret in base32, as people write it.
func (d *draft) setFactor(secret string) {
	secret = strings.ToUpper(strings.NewReplacer(" ", "", "-", "", "=", "").Replace(secret))
	switch key, err := bareBase32.DecodeString(secret); {
	case err != nil || bareBase32.EncodedLen(len(key)) != len(secret):
		d.loseFactor("the TOTP secret is not base32, so it may be encrypted")
	case len(key) < 10:
		d.loseFactor("the TOTP secret is shorter than 16 characters")
	case d.Factor != nil:
		d.loseFactor("the user has a second authenticator, and only one can come along")
	default:
		d.Factor, d.MFAEnabled = &portable.Factor{Secret: secret}, true
	}
}

var bareBase32 = base32.StdEncoding.WithPadding(base32.NoPadding)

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
