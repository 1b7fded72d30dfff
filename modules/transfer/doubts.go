package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/user"
)

// doubts collects the columns that, if ignored, might leave an account less restricted than it was.
type doubts struct {
	// open counts the users whom nothing restricts in each aspect.
	open    map[aspect]int
	columns map[string]*doubt
	omitted omission
}

// omission tracks a column such as enabled through a JSON file, whose writer may omit it wherever it is false.
type omission struct {
	column string
	// line is the first line in which an active user lacks the column.
	line    int
	isFalse bool
}

func (o *omission) note(d *draft) {
	if len(d.cells[fieldActive]) == 0 && d.Status == string(user.Active) {
		o.line = cmp.Or(o.line, d.line)
	}
	for _, c := range d.cells[fieldActive] {
		o.column, o.isFalse = c.column, o.isFalse || suspicion{when: whenFalse}.restricts(c.text)
	}
}

type doubt struct {
	suspicion
	// line is the first line in which the column restricts an otherwise open account. calm counts the users whom it does not restrict.
	line, calm, lastRow int
}

func (all *doubts) note(d *draft) {
	if all.open == nil {
		all.open, all.columns = map[aspect]int{}, map[string]*doubt{}
	}
	all.omitted.note(d)
	// A second factor and a required change still count once a suspended user is let in again.
	open := [...]bool{
		access: d.Status == string(user.Active), secondFactor: d.Factor == nil && !d.lostFactor,
		verification: !d.saysVerified && !d.NoEmail && d.options.verified, passwordChange: !d.MustChangePassword,
	}
	for about, is := range open {
		if is {
			all.open[aspect(about)]++
		}
	}
	for _, c := range d.doubts {
		if !open[c.suspicion.about] {
			continue
		}
		name, restricts := columnOf(c.column), c.suspicion.restricts(c.text)
		found := all.columns[name]
		if found == nil {
			// Past the limit there is still room for one that stops the import.
			if len(all.columns) >= 2*maxColumns || len(all.columns) >= maxColumns && !restricts {
				continue
			}
			found = &doubt{suspicion: c.suspicion}
			all.columns[name] = found
		}
		if restricts && found.line == 0 {
			found.suspicion, found.line = c.suspicion, d.line
		} else if !restricts && found.lastRow != d.serial {
			found.calm, found.lastRow = found.calm+1, d.serial
		}
	}
}

// settle stops the import if there are any such columns. Columns about verification count only if --verified applies.
func (all *doubts) settle(assumeVerified bool) error {
	var found []string
	if o := all.omitted; o.column != "" && o.line > 0 && !o.isFalse {
		found = append(found, fmt.Sprintf("the column %.100q is never false, and line %d lacks it, which may mean false, so give --map %s to make such users inactive, or --map %s",
			o.column, o.line, quoted(o.column+"="+string(fieldActive)), quoted(o.column+"=ignore")))
	}
	for _, name := range slices.Sorted(maps.Keys(all.columns)) {
		d := all.columns[name]
		// In JSON, "approved" may be left out where it is false.
		absent := d.when == whenUnset && d.calm < all.open[d.about] && d.about != secondFactor
		if d.line == 0 && !absent || d.about == verification && !assumeVerified {
			continue
		}
		where := "which some users lack"
		if d.line > 0 {
			where = fmt.Sprint("in line ", d.line)
		}
		what, fields := d.advice()
		var choices []string
		for _, f := range append(fields, "ignore") {
			choices = append(choices, "--map "+quoted(name+"="+string(f)))
		}
		found = append(found, fmt.Sprintf("the column %.100q, %s, is not read and may %s, so give %s", name, where, what, strings.Join(choices, " or ")))
	}
	if len(found) == 0 {
		return nil
	}
	return errors.New(strings.Join(found[:min(len(found), 20)], "; "))
}

// advice returns what a column may do, and the fields as which it could be read.
func (s suspicion) advice() (what string, fields []field) {
	choose := func(set, unset field) []field {
		switch s.when {
		case whenSet:
			return []field{set}
		case whenUnset, whenFalse:
			return []field{unset}
		}
		return []field{fieldStatus, set, unset}
	}
	switch s.about {
	case secondFactor:
		return "hold a second factor", []field{fieldTOTP, fieldMFA}
	case verification:
		return "say that an email address is not verified", choose(fieldUnverified, fieldVerified)
	case passwordChange:
		if s.when == whenUnset {
			return "require a new password", []field{fieldActive}
		}
		return "require a new password", []field{fieldMustChange}
	}
	return "shut a user out", choose(fieldDisabled, fieldActive)
}

var plainWord = regexp.MustCompile(`^[\w.=:/-]+$`)

// quoted writes an argument as a shell takes it.
func quoted(argument string) string {
	if plainWord.MatchString(argument) {
		return argument
	}
	return fmt.Sprintf("'%.200s'", strings.ReplaceAll(argument, "'", `'\''`))
}
