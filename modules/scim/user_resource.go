package scim

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// resourceOf merges an account over the other attributes that its directory has sent.
func (x *exchange) resourceOf(a account, groups []membership) object {
	r, err := parseObject([]byte(a.Attributes))
	if err != nil {
		r = object{}
	}
	schemas := []any{userSchema}
	for _, name := range slices.Sorted(maps.Keys(r)) {
		if strings.HasPrefix(strings.ToLower(name), "urn:") {
			schemas = append(schemas, name)
		}
	}
	name := ensure(r, "name")
	name.put("givenName", a.FirstName)
	name.put("familyName", a.LastName)
	if r.put("name", name); len(name) == 0 {
		delete(r, "name")
	}
	// The directory's own list is kept as long as it yields the account's email address.
	emails := asList(r.get("emails"))
	if ident.Mailbox(x.addressIn(emails)) != ident.Mailbox(a.Email) {
		emails = []any{object{"value": a.Email, "type": "work", "primary": true}}
	}
	in := []any{}
	for _, g := range groups {
		if g.UserID == a.ID {
			in = append(in, object{"value": g.GroupID, "display": g.Name, "$ref": x.location("Group", g.GroupID)})
		}
	}
	for attribute, value := range (object{
		"schemas": schemas, "id": a.ID, "externalId": a.ExternalID, "userName": cmp.Or(a.UserName, a.Email), "displayName": a.DisplayName,
		"emails": emails, "active": a.Status == user.Active, "groups": in, "meta": x.meta("User", a.ID, a.CreatedAt, a.changedAt()),
	}) {
		r.put(attribute, value)
	}
	return r
}

// addressIn returns a list's primary email address, or else the work one, or else the first, or "". One at the token's domains comes before all others.
func (r reach) addressIn(emails []any) (address string) {
	best := -1
	for _, item := range emails {
		email, _ := asObject(item)
		rank := 0
		for _, merit := range []bool{r.covers(email.text("value")), isPrimary(item), strings.EqualFold(email.text("type"), "work")} {
			if rank *= 2; merit {
				rank++
			}
		}
		if email.text("value") != "" && rank > best {
			address, best = email.text("value"), rank
		}
	}
	return address
}

// wish is what a directory wants a user to be.
type wish struct {
	userName, externalID string
	// address is empty where the resource has none.
	address string
	profile user.Profile
	// active is nil where the resource does not say.
	active *bool
	// rest is kept only to be read back.
	rest kit.Object
}

// activeIn returns nil where the resource does not say.
func activeIn(r object) (*bool, error) {
	active, ok := truthOf(r.get("active"))
	if r.get("active") == nil {
		return nil, nil
	} else if !ok {
		return nil, because(errValue, "active must be true or false")
	}
	return &active, nil
}

func (x *exchange) wishOf(r object) (w wish, err error) {
	read := func(from object, name string) string {
		text, bad := from.name(name)
		err = cmp.Or(err, bad)
		return text
	}
	w.active, err = activeIn(r)
	name := r.object("name")
	w.userName, w.externalID, w.address = read(r, "userName"), read(r, "externalId"), x.addressIn(asList(r.get("emails")))
	w.profile = user.Profile{FirstName: new(read(name, "givenName")), LastName: new(read(name, "familyName")), DisplayName: new(read(r, "displayName"))}
	if w.address == "" && ident.MailDomain(w.userName) != "" {
		w.address = w.userName
	}
	if err == nil && ident.Clean(w.userName) == "" {
		err = because(errValue, "userName is required")
	}
	rest := maps.Clone(r)
	// Okta sends a password with each new user. It must not be stored, under any schema's name.
	maps.DeleteFunc(rest, func(attribute string, _ any) bool {
		return slices.Contains(ownAttributes, withoutCoreSchema(strings.ToLower(attribute))) || strings.EqualFold(attribute, userSchema)
	})
	for _, item := range asList(rest.get("emails")) {
		if email, _ := asObject(item); email.has("primary") {
			email.set("primary", isPrimary(item))
		}
	}
	// Entra sends a manager as an id, an object or a list of one. A filter looks for this one form.
	if enterprise := rest.object(enterpriseSchema); enterprise.has("manager") {
		ids, _ := idsIn(enterprise.get("manager"))
		if enterprise.set("manager", nil); len(ids) > 0 {
			enterprise["manager"] = object{"value": ids[0]}
		}
	}
	encoded, bad := json.Marshal(rest)
	if w.rest = kit.Object(encoded); err == nil && cmp.Or(bad, w.rest.Check(), checkNames(rest), bind.CheckJSON(encoded)) != nil {
		err = because(errValue, "The user's other attributes are larger than 16 KiB, too many, or nested too deeply")
	}
	return w, err
}

// ownAttributes come from the account, or are ignored.
var ownAttributes = strings.Fields("schemas id meta username externalid displayname active groups password")
