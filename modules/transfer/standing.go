package transfer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
	"github.com/latchkey/latchkey/modules/user"
)

// standing is what a status says of an account. The zero value restricts nothing.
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
		said, known := statuses[simplify(c.text)]
		if !known {
			d.fault(c, fmt.Errorf("is %s and not active, inactive or suspended; for true and false give --map %s=active or =disabled", rowfile.Shown(c.text), c.column))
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

func (d *draft) anySet(f field) bool {
	return slices.ContainsFunc(d.cells[f], func(c cell) bool { return d.since(c) != nil })
}

func (d *draft) readBan(c cell) {
	if c.text == "infinity" {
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
