package transfer

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// ownedRow is a row of one of Django's other models that says something of an account.
type ownedRow struct {
	model  string
	fields gjson.Result
}

const addressModel, identityModel = "account.emailaddress", "socialaccount.socialaccount"

var (
	// deviceModel matches the second factors of django-otp, django-two-factor-auth, allauth, trench and their like.
	deviceModel = regexp.MustCompile(`mfa|2fa|(^|[._])[th]?otp|totp|two_?factor|webauthn|u2f|fido|yubi|authenticator|^phonenumber\.\w*device$`)
	// profileModel matches those that extend an account. The status of a user's order or article says nothing of the user.
	profileModel = regexp.MustCompile(`\.(\w*(profile|user|suspension|lockout)|\w*(banned|blocked|blacklist)\w*|member|(user)?(ban|block|lock)|` +
		`(user\w*|account|profile|member)?(account|info|details?|settings?|security|status))$`)
	// thingModel matches those among both that are not about a person, such as a blacklisted token or a blocked IP address.
	thingModel = regexp.MustCompile(`(token|service|(banned|blocked|blacklist(ed)?)(ip|ipaddress|host|domain|url|word))$`)
)

func isProfile(model string) bool {
	return profileModel.MatchString(model) && !deviceModel.MatchString(model) && !strings.Contains(model, ".historical")
}

func isInUse(device gjson.Result) bool {
	return flag(device, "confirmed", true) && flag(device, "is_active", true) && flag(device, "enabled", true)
}

// ownerOf returns the reference to the user whose account a row is about, or "".
func ownerOf(model string, fields gjson.Result) string {
	isDevice := deviceModel.MatchString(model)
	switch key := member(fields, "user", "owner"); {
	case fields.Get("password").Exists(), !isDevice && !isProfile(model) && model != addressModel && model != identityModel:
	case key.Exists():
		return referenceTo(key)
	case isDevice && fields.Get("username").Str != "":
		return "name " + fields.Get("username").Str
	}
	return ""
}

// seemsToRestrict judges a row with no owner. The key of its user may have any name, or be the row's pk.
func (d *dump) seemsToRestrict(model string, fields gjson.Result) bool {
	switch {
	case fields.Get("password").Exists(), thingModel.MatchString(model), strings.Contains(model, ".historical"):
	case fields.Get("user").Exists(): // It is null, so the row is nobody's.
	case deviceModel.MatchString(model):
		return isInUse(fields) && !member(fields, "device", "credential").Exists() // Such a row is part of another.
	case isProfile(model):
		for name, value := range fields.ForEach {
			column := strings.ReplaceAll(model, ".", "_") + "." + name.Str
			s, known := d.suspicions[column]
			if !known {
				s = suspect(column)
				d.suspicions[column] = s
			}
			if s.about != 0 && s.restricts(value.String()) {
				return true
			}
		}
	}
	return false
}

// ownedBy returns the other models' rows for a row of the user model, whose fields are already columns.
func (d *dump) ownedBy(user rowfile.Row, c *columns) (rows []ownedRow) {
	owners := []string{gjson.Get(user.JSON, "pk").String()}
	for i, name := range user.Names {
		// The natural key of Django's own model is the username, which may be somebody else's email address.
		f := c.targetOf(name).field
		if (f == fieldUsername || f == fieldEmail && d.userModel != "auth.user") && !slices.Contains(owners, "name "+user.Values[i]) {
			owners = append(owners, "name "+user.Values[i])
		}
	}
	for _, owner := range owners {
		found := d.owned[owner]
		if len(found) == 0 {
			continue
		}
		who := fmt.Sprintf("%q", owners)
		if first := d.claimed[owner]; first != "" && first != who {
			d.contested = owner
			continue
		}
		rows, d.claimed[owner] = append(rows, found...), who
	}
	return rows
}

// checkOwners runs after the first pass. If mayDrop is true it returns remarks about the rows that are left out, and otherwise an error about them.
func (d *dump) checkOwners(mayDrop bool) (remarks []string, _ error) {
	if d.contested != "" {
		return nil, fmt.Errorf("rows of other models belong to a user, and %.70q could be either of two users; dump again without --natural-foreign",
			strings.TrimPrefix(d.contested, "name "))
	}
	for _, kind := range []struct {
		models       map[string]bool
		lack, advice string
	}{
		{d.unclaimed(), "name no user in the file", "dump again without --natural-foreign"},
		{d.ownerless, "do not say whose", "give each a field user with its user's id, leave them out with dumpdata --exclude"},
	} {
		if len(kind.models) == 0 {
			continue
		}
		found := fmt.Sprintf("rows of %.300s may restrict an account, and %s", strings.Join(slices.Sorted(maps.Keys(kind.models)), ", "), kind.lack)
		if !mayDrop {
			return nil, fmt.Errorf("%s; %s, or give --drop-unusable to go on without them", found, kind.advice)
		}
		remarks = append(remarks, "Some "+found+"; they are left out")
	}
	return remarks, nil
}

// unclaimed returns the models with a row whose user was not found. Its natural key may be one that is not understood.
func (d *dump) unclaimed() map[string]bool {
	models := map[string]bool{}
	for owner, rows := range d.owned {
		for _, row := range rows {
			if d.claimed[owner] == "" && row.model != identityModel && (!deviceModel.MatchString(row.model) || isInUse(row.fields)) {
				models[row.model] = true
			}
		}
	}
	return models
}
