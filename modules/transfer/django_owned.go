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
)

func isProfile(model string) bool {
	return profileModel.MatchString(model) && !deviceModel.MatchString(model) && !strings.Contains(model, ".historical")
}

func isInUse(device gjson.Result) bool {
	return flag(device, "confirmed", true) && flag(device, "is_active", true) && flag(device, "enabled", true)
}

// ownerOf returns the reference to the user of whose account a row says something, or "".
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

// ownedBy takes a row of the user model, with its fields as columns.
func (d *dump) ownedBy(user rowfile.Row, c *columns) (rows []ownedRow) {
	owners := []string{gjson.Get(user.JSON, "pk").String()}
	for i, name := range user.Names {
		if f := c.targetOf(name).field; (f == fieldUsername || f == fieldEmail) && !slices.Contains(owners, "name "+user.Values[i]) {
			owners = append(owners, "name "+user.Values[i])
		}
	}
	for _, owner := range owners {
		if found := d.owned[owner]; len(found) > 0 {
			rows, d.claimed[owner] = append(rows, found...), true
		}
	}
	return rows
}

// checkClaimed comes after the first reading. A row with no user may be that of one whose natural key is not understood.
func (d *dump) checkClaimed() error {
	models := map[string]bool{}
	for owner, rows := range d.owned {
		for _, row := range rows {
			if !d.claimed[owner] && row.model != identityModel && (!deviceModel.MatchString(row.model) || isInUse(row.fields)) {
				models[row.model] = true
			}
		}
	}
	if len(models) == 0 {
		return nil
	}
	return fmt.Errorf("rows of %.300s may restrict an account, and name no user in the file", strings.Join(slices.Sorted(maps.Keys(models)), ", "))
}
