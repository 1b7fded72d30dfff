package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
	"github.com/latchkey/latchkey/modules/user"
)

// standing is what a status says about an account. The zero value restricts nothing.
type standing struct {
	shut                   user.Status
	unverified, mustChange bool
}

// statuses has the usual words, and Okta's and Cognito's, as simplify leaves them.
var statuses = map[string]standing{
	"active": {}, "enabled": {}, "confirmed": {}, "externalprovider": {},
	"inactive": {shut: user.Inactive}, "disabled": {shut: user.Inactive}, "deactivated": {shut: user.Inactive},
	"archived": {shut: user.Inactive}, "deprovisioned": {shut: user.Inactive}, "staged": {shut: user.Inactive},
	"suspended": {shut: user.Suspended}, "blocked": {shut: user.Suspended}, "banned": {shut: user.Suspended},
	"locked": {shut: user.Suspended}, "lockedout": {shut: user.Suspended}, "compromised": {shut: user.Suspended},
	"unconfirmed": {unverified: true}, "unverified": {unverified: true}, "provisioned": {unverified: true},
	"passwordexpired": {mustChange: true}, "recovery": {mustChange: true}, "forcechangepassword": {mustChange: true}, "resetrequired": {mustChange: true},
}

// statusesOf reads --status, by the file's values in lower case.
func statusesOf(choices []string) (map[string]standing, error) {
	chosen := map[string]standing{}
	for _, choice := range choices {
		at := strings.LastIndex(choice, "=")
		meaning, known := statuses[simplify(choice[at+1:])]
		if at < 1 || !known {
			return nil, fmt.Errorf("--status takes VALUE=STATUS, where STATUS is active, inactive, suspended or unverified, not %q", choice)
		}
		chosen[strings.ToLower(strings.TrimSpace(choice[:at]))] = meaning
	}
	return chosen, nil
}

func (d *draft) shut(status user.Status) {
	if d.Status != string(user.Suspended) {
		d.Status = cmp.Or(string(status), d.Status)
	}
}

var dateColumn = regexp.MustCompile(`(?:[a-z](?:At|On)|(?i:[\W_](?:at|on)|date|time))$`)

// readStanding restricts an account if any column does.
func (d *draft) readStanding() {
	d.Status = string(user.Active)
	for _, c := range d.cells[fieldStatus] {
		said, known := d.options.statuses[strings.ToLower(c.text)]
		if !known {
			said, known = statuses[simplify(c.text)]
		}
		if !known {
			d.fault(c, fmt.Errorf("is %s and not active, inactive or suspended; say what it means, as with --status VALUE=inactive, "+
				"or for true and false give --map %s=active or =disabled", rowfile.Shown(c.text), c.column))
		}
		d.shut(said.shut)
		d.unverified, d.MustChangePassword = d.unverified || said.unverified, d.MustChangePassword || said.mustChange
	}
	for _, c := range d.cells[fieldActive] {
		if c.text == "" && !dateColumn.MatchString(c.column) {
			_, err := rowfile.Bool(c.text)
			d.fault(c, err)
		} else if since := d.since(c); since == nil || since.After(d.now) {
			d.shut(user.Inactive)
		}
	}
	d.readMappedActive()
	for _, c := range d.cells[fieldAccountControl] {
		d.readAccountControl(c)
	}
	if d.anySet(fieldDisabled) {
		d.shut(user.Inactive)
	}
	for _, c := range d.cells[fieldBannedUntil] {
		d.readBan(c)
	}
	if d.MustChangePassword = d.anySet(fieldMustChange) || d.MustChangePassword; d.anySet(fieldDeleted) {
		d.leftOut = markedDeleted
	}
}

// readMappedActive deactivates a user who lacks a column that the operator has mapped to active.
func (d *draft) readMappedActive() {
	for _, name := range d.mapped {
		has := slices.ContainsFunc(d.cells[fieldActive], func(c cell) bool { return simplify(c.column) == simplify(name) })
		if !has && d.targetOf(name).field == fieldActive {
			d.shut(user.Inactive)
			d.notes = append(d.notes, name+" is missing, so the user is inactive")
		}
	}
}

// The flags of Active Directory's userAccountControl.
const accountDisabled, accountLocked, passwordExpired = 0x2, 0x10, 0x800000

func (d *draft) readAccountControl(c cell) {
	flags, err := strconv.ParseUint(wholeNumber.ReplaceAllString(c.text, "$1"), 0, 32)
	if err != nil {
		d.fault(c, errors.New("is not a number"))
	}
	if flags&(accountDisabled|accountLocked) != 0 {
		d.shut(user.Inactive)
	}
	d.MustChangePassword = d.MustChangePassword || flags&passwordExpired != 0
}

func (d *draft) anySet(f field) bool {
	return slices.ContainsFunc(d.cells[f], func(c cell) bool { return d.since(c) != nil })
}

func (d *draft) readBan(c cell) {
	// A number of seconds close to the year 9999 means a permanent ban, and would otherwise be read as milliseconds in the 1970s.
	if n, _ := strconv.ParseFloat(c.text, 64); c.text == "infinity" || n >= 1e11 && n < 2.6e11 {
		d.shut(user.Suspended)
		return
	}
	switch until := d.time(c); {
	case until == nil || !until.After(d.now):
	case until.After(d.now.Add(time.Hour)):
		d.shut(user.Suspended)
	default: // This is a lock after wrong passwords, and would become one for ever.
		d.notes = append(d.notes, c.column+" ends within the hour, so the user comes without that lock")
	}
}
