package transfer

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// address is one entry in a user's list of email addresses.
type address struct {
	text, id string
	primary  bool
	// verified is as the file spells it, and empty if it does not say.
	verified string
}

// addresses reads a JSON list of email addresses or of objects, or email addresses separated by bars, commas or spaces.
func (d *draft) addresses(f field) (all []address) {
	for _, c := range d.cells[f] {
		if !isNested(c.text) || !gjson.Valid(c.text) {
			for text := range strings.FieldsFuncSeq(c.text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`|,;{}[]"`, r) }) {
				all = append(all, address{text: text})
			}
			continue
		}
		for _, item := range gjson.Parse(c.text).Array() {
			said := member(item, "verified", "isverified", "emailverified", "confirmed", "verifiedat", "confirmedat", "verification", "status")
			a := address{
				text: cmp.Or(member(item, "emailaddress", "email", "address", "value").Str, item.Str), id: member(item, "id").String(),
				primary:  member(item, "primary", "isprimary").Bool() || strings.EqualFold(member(item, "type").Str, "primary"),
				verified: cmp.Or(member(said, "status").Str, said.String()),
			}
			if a.verified == "" && emptyVerification.MatchString(item.Raw) {
				a.verified = "false"
			}
			all = append(all, a)
		}
	}
	return all
}

var emptyVerification = regexp.MustCompile(`(?i)"[^"]*(verif|confirm)[^"]*"\s*:`)

func (d *draft) readAddress() {
	u, listed := d.User, d.addresses(fieldAddresses)
	u.Email, u.Username = d.text(fieldEmail), d.text(fieldUsername)
	if i := slices.IndexFunc(listed, func(a address) bool { return a.primary || a.id != "" && a.id == d.primaryAddressID }); i >= 0 {
		u.Email = cmp.Or(u.Email, listed[i].text)
	}
	if others := slices.Concat(listed, d.addresses(fieldVerifiedList), d.addresses(fieldUnverifiedList)); len(others) > 0 {
		u.Email = cmp.Or(u.Email, others[0].text)
	}
	if ident.IsEmail(u.Username) { // Many systems sign in with an email address that they call the username.
		if u.Email != "" && ident.Key(u.Email) != ident.Key(u.Username) {
			d.notes = append(d.notes, "the username is an email address that differs from email, and only email will sign in")
		}
		u.Email, u.Username = cmp.Or(u.Email, u.Username), ""
	}
}

// vouch records one statement in the file about the email address. A nil time means that it is not verified, which outweighs any other statement.
func (d *draft) vouch(at *time.Time) {
	d.saysVerified, d.unverified, d.EmailVerifiedAt = true, d.unverified || at == nil, cmp.Or(d.EmailVerifiedAt, at)
}

func (d *draft) vouchIf(verified bool) {
	if verified {
		d.vouch(&d.now)
	} else {
		d.vouch(nil)
	}
}

func (d *draft) readVerification() {
	for _, c := range slices.Concat(d.cells[fieldVerifiedAt], d.cells[fieldVerified]) {
		if at := d.since(c); at != nil || c.field == fieldVerified || !isNoDate(c.text) {
			d.vouch(at)
		}
	}
	if len(d.cells[fieldUnverified]) > 0 {
		d.vouchIf(!d.anySet(fieldUnverified))
	}
	own := func(a address) bool { return ident.Key(a.text) == ident.Key(d.Email) }
	for _, a := range d.addresses(fieldAddresses) {
		if own(a) && a.verified != "" {
			truth, _ := rowfile.Bool(a.verified)
			_, notDate := new(rowfile.Dates).Read(a.verified, d.line)
			d.vouchIf(truth || notDate == nil && !isNoDate(a.verified) || slices.Contains([]string{"verified", "confirmed", "completed"}, strings.ToLower(a.verified)))
		}
	}
	if list := d.addresses(fieldVerifiedList); len(list) > 0 {
		d.vouchIf(slices.ContainsFunc(list, own))
	}
	if slices.ContainsFunc(d.addresses(fieldUnverifiedList), own) {
		d.vouch(nil)
	}
}

// settleAddress runs after the whole row has been read. If assume is true, an email address counts as verified unless the row says otherwise.
func (d *draft) settleAddress(assume bool) {
	if d.Email == "" {
		d.makeUpAddress()
	}
	switch {
	case d.unverified, d.NoEmail:
		d.EmailVerifiedAt = nil
	case assume && !d.saysVerified:
		d.EmailVerifiedAt = &d.now
	}
	// In the other system too, someone may have registered an email address that is not theirs.
	d.Unclaimed = d.EmailVerifiedAt == nil && !d.NoEmail
	d.Unvouched = d.Unclaimed && len(d.Identities) > 0
}

var plainMailbox = lazy.Regexp(`^[a-z0-9_+-]{1,64}(\.[a-z0-9_+-]{1,64}){0,5}$`)

func (d *draft) makeUpAddress() {
	name := ident.Key(d.Username)
	if name == "" && len(d.Identities) > 0 {
		name = "id " + d.Identities[0].Provider + " " + d.Identities[0].Subject
	}
	switch {
	case name == "":
		d.problems = append(d.problems, "email is missing, and so is any username or provider by which the user could sign in")
	case d.options.emailDomain == "":
		d.problems = append(d.problems, "email is missing (--email-domain makes up a placeholder email address)")
	default:
		if !plainMailbox().MatchString(name) || len(name) > 64 {
			name = fmt.Sprintf("user-%.10x", sha256.Sum256([]byte(name)))
		}
		d.Email, d.NoEmail = name+"@"+d.options.emailDomain, true
	}
}

// underInvalid returns a domain that can never exist.
func underInvalid(domain string) (string, error) {
	domain = strings.Trim(strings.ToLower(strings.TrimSpace(domain)), "@.")
	if !ident.IsUnder(domain, "invalid") {
		domain += ".invalid"
	}
	if _, err := ident.Email("user@" + domain); err != nil || len(domain) > 100 {
		return "", fmt.Errorf("--email-domain takes a name such as shop.invalid, not %.120q", domain)
	}
	return domain, nil
}
